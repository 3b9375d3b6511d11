import type { Dirent, Stats } from 'node:fs'
import { decode } from '../../formats/index.js'
import { builtin } from '../../platform/builtin.js'
import { ConfigError, failure } from '../../report/error.js'
import type { Origin } from '../../report/issue.js'
import { limitIssue } from '../../report/limits.js'
import type { FileContext } from '../host.js'
import { displayPath } from './paths.js'

const fs = builtin('node:fs')

/** A Worker or an edge function may have none. */
export const hasFiles = typeof fs.statSync === 'function'

export type { FileContext }

/** A file's bytes, or nothing if it is not there. Any other failure is a `ConfigError`. */
export function readBytes(path: string, context: FileContext): Uint8Array | undefined {
  const stats = statOf(path, context)
  if (!stats) return undefined
  let descriptor: number | undefined
  try {
    descriptor = fs.openSync(path, 'r')
    return readAll(descriptor, stats.size, originOfFile(path, context), context)
  } catch (error) {
    return nothingIfMissing(error, path, context)
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor)
  }
}

/** The text of a file that holds one value, less its final line end. */
export function readSecretFile(path: string, context: FileContext): string {
  const bytes = readBytes(path, context)
  if (!bytes) throw missing(path, context)
  return textOfValue(bytes, originOfFile(path, context))
}

export function textOfValue(bytes: Uint8Array, origin: Origin): string {
  return decode(bytes, { origin }).text.replace(/\r?\n$/, '')
}

// A process has one standard input, and it can be read only once.
let standardInput: Uint8Array | undefined

export function readStandardInput(context: FileContext): Uint8Array {
  standardInput ??= readAll(0, 0, { source: 'standard input' }, context)
  return standardInput
}

/** What a path leads to, links followed, or nothing if it is not there. */
export function statOf(path: string, context: FileContext): Stats | undefined {
  if (!hasFiles) {
    const hint = 'give the values as variables, or import them and use fromObject'
    throw failure({ code: 'source', message: `${path} cannot be read, since this runtime has no file system`, hint })
  }
  context.dependOn(path)
  try {
    return fs.statSync(path, { throwIfNoEntry: false })
  } catch (error) {
    return nothingIfMissing(error, path, context)
  }
}

/** Those of some files in one folder that may be there. One listing costs less than a look at each. */
export function likelyAmong(files: readonly string[], context: FileContext): readonly string[] {
  for (const file of files) context.dependOn(file)
  const folder = builtin('node:path').dirname(files[0] ?? '')
  try {
    const names = fs.statSync(folder, { throwIfNoEntry: false }) ? fs.readdirSync(folder) : []
    // The file system may ignore letter case.
    const listed = new Set(names.map((name) => name.toLowerCase()))
    return files.filter((file) => listed.has(file.slice(folder.length + 1).toLowerCase()))
  } catch {
    // A look at each tells what is wrong, if anything is.
    return files
  }
}

/** A folder's entries in order of name, or nothing if it is not there. */
export function listFolder(path: string, context: FileContext): Dirent[] | undefined {
  const stats = statOf(path, context)
  if (!stats) return undefined
  if (!stats.isDirectory()) {
    throw failure({ code: 'source', message: `${displayPath(path, context.cwd)} is a file, where a folder should be` })
  }
  try {
    return fs.readdirSync(path, { withFileTypes: true }).sort((one, other) => (one.name < other.name ? -1 : 1))
  } catch (error) {
    return nothingIfMissing(error, path, context)
  }
}

export function missing(path: string, { cwd }: FileContext, hint = 'create it, or correct the path'): ConfigError {
  const file = displayPath(path, cwd)
  return failure({ code: 'source', message: `${file} does not exist${file === path ? '' : ` in ${cwd}`}`, hint })
}

export function originOfFile(path: string, { cwd }: FileContext): Origin {
  const file = displayPath(path, cwd)
  return { source: file, file }
}

// Pipes and devices tell no size and may never end, so the limit is kept while reading.
function readAll(descriptor: number, expected: number, origin: Origin, { limits }: FileContext): Uint8Array {
  let buffer = Buffer.allocUnsafe(expected > limits.size ? 0 : (expected || 4095) + 1)
  let length = 0
  while (expected <= limits.size && length <= limits.size) {
    if (length === buffer.length) buffer = Buffer.concat([buffer], Math.min(length * 2, limits.size + 1))
    const count = readSome(descriptor, buffer, length)
    if (count === 0) return buffer.subarray(0, length)
    length += count
  }
  throw new ConfigError([limitIssue('size', limits, origin)])
}

function readSome(descriptor: number, buffer: Uint8Array, offset: number): number {
  for (;;) {
    try {
      return fs.readSync(descriptor, buffer, offset, buffer.length - offset, null)
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException
      if (code === 'EOF') return 0
      if (code !== 'EAGAIN') throw error
      // Standard input may be a pipe that does not block.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5)
    }
  }
}

const CAUSES: Record<string, [cause: string, hint: string]> = {
  EISDIR: [
    'is a folder, where a file should be',
    'name a file in it; Docker makes a folder when it mounts a file that is missing',
  ],
  EACCES: [
    'cannot be read: permission denied',
    'let the user that runs this process read it, and enter the folders above it',
  ],
  ELOOP: ['cannot be read: its symbolic links form a loop', 'point the link at a real file'],
}

function nothingIfMissing(error: unknown, path: string, { cwd }: FileContext): undefined {
  const { code } = error as NodeJS.ErrnoException
  if (code === 'ENOENT' || code === 'ENOTDIR') return undefined
  if (code === undefined) throw error
  const [cause, hint] = CAUSES[code] ?? [`cannot be read: ${code}`]
  throw failure({ code: 'source', message: `${displayPath(path, cwd)} ${cause}`, ...(hint && { hint }) })
}
