import { ConfigError, isConfigError } from '../../report/error.js'
import type { Issue } from '../../report/issue.js'
import { namesIn } from '../../schema/field.js'
import { formatPath, pathId } from '../../tree/path.js'
import { after, all, isPending, type Soon } from '../list.js'
import type { Layer, SourceContext } from '../source.js'
import { FOREIGN_EXTENSIONS, formatOfFile } from './find.js'
import type { FolderOptions } from './folders.js'
import { matcherOf } from './glob.js'
import * as ignored from './ignored.js'
import { fileLayer } from './layer.js'
import { readBytes } from './read.js'
import { filesBelow } from './walk.js'

/** A layer for each file of a known format. `a.json` lies beneath `a/b.json`. */
export function loadFolder(dir: string, options: FolderOptions, context: SourceContext): Soon<Layer[] | undefined> {
  const isWanted = matcherOf(namesIn(options.glob))
  const files = filesBelow(dir, options, context)
    ?.filter(({ names }) => isWanted(names.join('/')))
    .filter(({ path }, _index, all) => options.format ?? isReadable(path, all, context))
    .sort((one, other) => one.names.length - other.names.length)
  const taken = new Map<string, string>()
  const issues: Issue[] = []
  // One bad file must not hide the next.
  const note = (error: unknown): Layer[] => {
    if (!isConfigError(error)) throw error
    issues.push(...error.issues)
    return []
  }
  const loading = files?.map(({ path, names }): Soon<Layer[]> => {
    const at = names.with(-1, names.at(-1)?.replace(/\.[^.]+$/, '') ?? '')
    const rival = taken.get(pathId(at))
    taken.set(pathId(at), names.join('/'))
    if (rival) {
      const message = `is given by both ${rival} and ${names.join('/')} in ${dir}`
      issues.push({ code: 'ambiguous', path: formatPath(at), message, hint: 'keep one of them' })
    }
    try {
      const layer = fileLayer(path, readBytes(path, context) ?? new Uint8Array(), options, context)
      const placed = after(layer, (loaded): Layer[] => [{ ...loaded, at }])
      return isPending(placed) ? placed.catch(note) : placed
    } catch (error) {
      return note(error)
    }
  })
  return (
    loading &&
    after(all(loading), (layers) => {
      if (issues.length > 0) throw new ConfigError(issues)
      return layers.flat()
    })
  )
}

/** Whether a file's name tells a format. One that holds settings in another tool's format draws a warning. */
function isReadable(path: string, all: readonly { path: string }[], context: SourceContext): boolean {
  const extension = path.slice(path.lastIndexOf('.') + 1)
  const format = formatOfFile(path, context)
  const isForeign = FOREIGN_EXTENSIONS.includes(extension) && (format === undefined || format === 'module')
  if (!isForeign) return format !== undefined
  const compiled = path.replace(/ts$/, 'js')
  const isCode = extension.endsWith('ts') && (/\.d\.\w+$/.test(path) || all.some((file) => file.path === compiled))
  if (!isCode) ignored.warnOfFile(path, 'format', context)
  return false
}
