import type { Dirent, Stats } from 'node:fs'
import { decode } from '../../formats/index.js'
import { builtin } from '../../platform/builtin.js'
import { ConfigError, failure } from '../../report/error.js'
import type { Origin } from '../../report/issue.js'
import { limitIssue } from '../../report/limits.js'
import type { FileContext } from '../host.js'
import * as failures from './failures.js'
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
  const stats = lookAt(path, context)
  return stats?.isSymbolicLink() ? undefined : stats
}

/** The same, but a link that leads nowhere is given as itself. */
export function lookAt(path: string, context: FileContext): Stats | undefined {
  if (!hasFiles) throw failures.noFileSystem(path)
  context.dependOn(path)
  try {
    const own = fs.lstatSync(path, { throwIfNoEntry: false })
    return (own?.isSymbolicLink() && fs.statSync(path, { throwIfNoEntry: false })) || own
  } catch (error) {
    return nothingIfMissing(error, path, context)
  }
}

/** The names in a folder. `unlisted` stands for them if it cannot be listed, since its files may still be readable. */
export function listNames(folder: string, unlisted: string[] = []): string[] {
  try {
    return fs.lstatSync(folder, { throwIfNoEntry: false }) ? fs.readdirSync(folder) : []
  } catch {
    return unlisted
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

export function missing(path: string, { cwd }: FileContext, hint?: string): ConfigError {
  return failures.notThere(path, cwd, hint)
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

function nothingIfMissing(error: unknown, path: string, { cwd }: FileContext): undefined {
  const { code } = error as NodeJS.ErrnoException
  if (code === 'ENOENT' || code === 'ENOTDIR') return undefined
  throw code === undefined ? error : failures.unreadable(path, code, cwd)
}
