import { readTextSync } from '../file-text.js'
import { parseDiscreetly } from '../json-error.js'
import type { Parser } from './types.js'

const parsers = new Map<string, Parser['parse']>([['*', JSON.parse]])

export function addParser(given: Parser | Parser[]): void {
  for (const parser of [given].flat()) {
    if (!parser) throw new Error('Invalid parser')
    if (!parser.extension) throw new Error('Missing parser.extension')
    if (!parser.parse) throw new Error('Missing parser.parse function')
    if (typeof parser.parse !== 'function') throw new Error('Invalid parser.parse function')
    for (const extension of [parser.extension].flat()) {
      if (typeof extension !== 'string') throw new Error('Invalid parser.extension')
      parsers.set(extension, parser.parse)
    }
  }
}

/** A file's text, and what the parser for its extension makes of it. */
export function readFile(file: string): { text: string; values: unknown } {
  const extension = file.split('.').slice(1).pop() ?? ''
  const text = readTextSync(file)
  return { text, values: parseDiscreetly(text, parsers.get(extension) ?? parsers.get('*')) }
}
