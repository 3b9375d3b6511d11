import { builtin } from '../../platform/builtin.js'
import type { SourceContext } from '../source.js'
import { resolvePath } from './paths.js'
import { listFolder, missing, statOf } from './read.js'

const { join } = builtin('node:path')
const { realpathSync } = builtin('node:fs')

interface FoundFile {
  path: string
  /** The names on the way from the folder, the file's last. */
  names: string[]
}

/** The files below a folder, in order of name. Links are followed and dot entries skipped. */
export function filesBelow(
  dir: string,
  optional: boolean | undefined,
  context: SourceContext,
): FoundFile[] | undefined {
  const root = resolvePath(context.cwd, dir)
  if (statOf(root, context)) return walk(root, [], [], context)
  if (optional || context.optional) return undefined
  throw missing(root, context)
}

function walk(folder: string, names: string[], entered: string[], context: SourceContext): FoundFile[] {
  const entries = listFolder(folder, context) ?? []
  const real = realpathSync(folder)
  // A link may lead back to a folder above.
  if (entered.includes(real)) return []
  return entries.flatMap(({ name }) => {
    const path = join(folder, name)
    const stats = name.startsWith('.') ? undefined : statOf(path, context)
    if (stats?.isDirectory()) return walk(path, [...names, name], [...entered, real], context)
    return stats?.isFile() ? [{ path, names: [...names, name] }] : []
  })
}
