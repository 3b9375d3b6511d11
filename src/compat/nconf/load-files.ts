import type { Tree } from '../../tree/tree.js'
import { readText, readTextSync } from '../file-text.js'
import { parseDiscreetly } from '../json-error.js'
import { combine } from './combine.js'
import { formats } from './formats.js'
import type { Callback, FileList, IFormat } from './types.js'

/** Reads files and merges them. A later one wins. */
export function loadFilesSync(list?: FileList | null): Tree | undefined {
  if (!list) return undefined
  const { files, format } = spell(list)
  return combine(files.map((file) => parseText(readTextSync(file), format)))
}

export function loadFiles(list: FileList | null | undefined, callback: Callback): void {
  if (!list) {
    callback(null, {})
    return
  }
  const { files, format } = spell(list)
  Promise.all(files.map(async (file) => parseText(await readText(file), format)))
    .then((trees) => combine(trees))
    .then(...settle(callback))
}

export function parseText(text: string, format: IFormat): unknown {
  return parseDiscreetly(text, (content) => format.parse(content))
}

/** Handlers for `then` that call back outside the promise, so that what the callback throws is an ordinary exception. */
export function settle(callback: Callback): [(value: unknown) => void, (error: Error) => void] {
  return [
    (value) => (value === undefined ? process.nextTick(callback, null) : process.nextTick(callback, null, value)),
    (error) => process.nextTick(callback, error),
  ]
}

function spell(list: FileList): { files: readonly string[]; format: IFormat } {
  const { files, format } = (Array.isArray(list) ? { files: list } : list) as Extract<FileList, { files: unknown }>
  if (!Array.isArray(files)) throw new TypeError('Expected a list of files, or { files, format }')
  return { files, format: format || formats.json }
}
