import { builtin } from '../../platform/builtin.js'
import { failure } from '../../report/error.js'

const paths = builtin('node:path')

/** An absolute path, with `~` as the home folder. */
export function resolvePath(from: string, path: string): string {
  // A runtime with no files has no folder to start from.
  if (!paths.resolve) return path
  if (path[0] !== '~' || !['', '/', paths.sep].includes(path.charAt(1))) return paths.resolve(from, path)
  return paths.join(builtin('node:os').homedir(), path.slice(1))
}

/** A path as people see it: from `cwd` if it lies inside, and else absolute. */
export function displayPath(path: string, cwd: string): string {
  const inside = cwd.endsWith(paths.sep) ? undefined : cwd + paths.sep
  return inside && path.startsWith(inside) ? path.slice(inside.length) : path
}

/** A folder and each one above it, nearest first. */
export function foldersUpFrom(folder: string): string[] {
  const parent = paths.dirname(folder)
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)]
}

/** The path that a source was given. An empty one, as from a variable that is not set, would mean the working folder. */
export function pathOf(given: string | URL, caller: string, what: 'file' | 'folder'): string {
  if (typeof given === 'string' && given !== '') return given
  if (given instanceof URL) return builtin('node:url').fileURLToPath(given)
  const hint = what === 'folder' ? "'.' is the working folder" : 'where it may be unset, write path && fromFile(path)'
  throw failure({ code: 'source', message: `${caller} needs the path of a ${what}`, hint })
}
