import { builtin } from '../../platform/builtin.js'
import type { SourceContext } from '../source.js'
import { lookFor } from './find.js'
import { foldersUpFrom, resolvePath } from './paths.js'
import { listFolder, missing } from './read.js'

const { join } = builtin('node:path')
const { realpathSync } = builtin('node:fs')

interface FoundFile {
  path: string
  /** The names on the way from the folder, the file's last. */
  names: string[]
}

interface WalkOptions {
  optional?: boolean
  /** Looks in `cwd` and then in each folder above it. */
  search?: boolean
  /** Leaves out an entry, and all below it, by its path from the folder. */
  skip?: RegExp
}

/** The files below a folder, in order of name. Links are followed and dot entries skipped. */
export function filesBelow(dir: string, options: WalkOptions, context: SourceContext): FoundFile[] | undefined {
  for (const folder of options.search ? foldersUpFrom(context.cwd) : [context.cwd]) {
    const root = resolvePath(folder, dir)
    const stats = lookFor(root, context)
    if (stats && (stats.isDirectory() || !options.search)) return walk(root, [], [])
  }
  if (options.optional || context.optional) return undefined
  throw missing(resolvePath(context.cwd, dir), context)

  function walk(folder: string, names: string[], entered: string[]): FoundFile[] {
    const entries = listFolder(folder, context) ?? []
    const real = realpathSync(folder)
    // A link may lead back to a folder above.
    if (entered.includes(real)) return []
    return entries.flatMap(({ name }) => {
      const [path, below] = [join(folder, name), [...names, name]]
      // Only root may enter the folder that a volume keeps for repairs.
      if (name.startsWith('.') || name === 'lost+found' || options.skip?.test(below.join('/'))) return []
      const stats = lookFor(path, context)
      if (stats?.isDirectory()) return walk(path, below, [...entered, real])
      return stats?.isFile() ? [{ path, names: below }] : []
    })
  }
}
