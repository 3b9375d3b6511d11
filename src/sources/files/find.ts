import { formatOfName, knownExtensions } from '../../formats/index.js'
import { builtin } from '../../platform/builtin.js'
import type { SourceContext } from '../source.js'
import * as failures from './failures.js'
import * as ignored from './ignored.js'
import { foldersUpFrom, resolvePath } from './paths.js'
import { listNames, lookAt, statOf } from './read.js'

const MODULE_EXTENSIONS = ['js', 'mjs', 'cjs']

/** What other tools read as configuration. TypeScript is read only by its whole name, since not every runtime can. */
export const FOREIGN_EXTENSIONS = 'ts mts cts properties xml hjson hcl jsonnet coffee cson conf cfg'.split(' ')

export interface FindOptions {
  format?: string
  search?: boolean
  /** The path is never a file's whole name, even where it seems to have an extension (`config/eu.prod`). */
  isStem?: boolean
  /** Gives no warnings of what it passes over, for a look that is not the load itself. */
  isQuiet?: boolean
}

/** The file that a path means. With no extension each known one is tried; with `search`, each folder upward. */
export function findFile(path: string, options: FindOptions, given: SourceContext): string | undefined {
  const context: SourceContext = options.isQuiet ? Object.create(given, { warn: { value() {} } }) : given
  for (const folder of options.search ? foldersUpFrom(context.cwd) : [context.cwd]) {
    const found = findAt(resolvePath(folder, path), options, context)
    if (found) return found
  }
  return undefined
}

/** The format that a file's name tells, with `module` for JavaScript and TypeScript. */
export function formatOfFile(path: string, { parsers }: Pick<SourceContext, 'parsers'>): string | undefined {
  return formatOfName(path, parsers) ?? (isModule(path) ? 'module' : undefined)
}

export function isModule(path: string): boolean {
  // TypeScript's extensions are JavaScript's, with a t.
  return MODULE_EXTENSIONS.includes(path.slice(path.lastIndexOf('.') + 1).replace('ts', 'js')) && path.includes('.')
}

/** Whether a name without an extension finds a file that has this one. */
export function isFoundByStem(extension: string, { parsers }: SourceContext): boolean {
  return knownExtensions(parsers).includes(extension) || MODULE_EXTENSIONS.includes(extension)
}

function findAt(path: string, { format, isStem }: FindOptions, context: SourceContext): string | undefined {
  const exact = isStem ? undefined : lookFor(path, context)
  if (exact && !exact.isDirectory()) return path
  if (isStem || (format ?? formatOfFile(path, context)) === undefined)
    return findByStem(path, isStem, context) ?? (exact && path)
  // `.env` is also what people call a Python virtual environment.
  if (exact) return statOf(`${path}/pyvenv.cfg`, context) ? undefined : path
  for (const other of listNearNames(path))
    if (statOf(other, context)) ignored.warnOfFile(other, 'name', context, builtin('node:path').basename(path))
  return undefined
}

/** What a missing file may have been called by mistake. Notepad adds `.txt`, which Windows then hides. */
function listNearNames(path: string): string[] {
  const names = [`${path}.txt`]
  if (path.endsWith('.yaml')) names.push(`${path.slice(0, -4)}yml`)
  if (path.endsWith('.yml')) names.push(`${path.slice(0, -3)}yaml`)
  // `.env.production.local` is easily turned round.
  const profileAt = path.lastIndexOf('.env.') + '.env.'.length
  const profile = path.includes('.env.') && path.endsWith('.local') && path.slice(profileAt, -'.local'.length)
  if (profile) names.push(`${path.slice(0, profileAt)}local.${profile}`)
  return names
}

/** One listing of the folder costs less than a look for each extension. */
function findByStem(path: string, isSurveyed: boolean | undefined, context: SourceContext): string | undefined {
  const { basename, dirname, join } = builtin('node:path')
  const extensions = new Set([...knownExtensions(context.parsers), ...MODULE_EXTENSIONS])
  const stem = `${basename(path)}.`
  const wanted: string[] = []
  for (const extension of extensions) {
    wanted.push(stem + extension)
    context.dependOn(`${path}.${extension}`)
  }
  const names = listNames(dirname(path), wanted)
  // The file system may ignore letter case.
  const lowered = `/${names.join('/').toLowerCase()}/`
  const found: string[] = []
  for (const name of wanted) {
    if (!lowered.includes(`/${name.toLowerCase()}/`)) continue
    const file = join(dirname(path), name)
    if (lookFor(file, context)) found.push(file)
    else if (!names.includes(name)) {
      const spelt = names.find((each) => each.toLowerCase() === name.toLowerCase()) as string
      ignored.warnOfFile(join(dirname(path), spelt), 'name', context, name)
    }
  }
  if (found.length > 1) throw failures.sameStem(found, context.cwd)
  for (const extension of found.length > 0 || isSurveyed ? [] : FOREIGN_EXTENSIONS) {
    if (names.includes(stem + extension)) ignored.warnOfFile(`${path}.${extension}`, 'format', context)
  }
  return found[0]
}

/** What is at a path, with a warning if it is a link that leads nowhere. */
export function lookFor(
  path: string,
  context: SourceContext,
): { isDirectory(): boolean; isFile(): boolean } | undefined {
  const stats = lookAt(path, context)
  if (!stats?.isSymbolicLink()) return stats
  ignored.warnOfFile(path, 'link', context)
  return undefined
}
