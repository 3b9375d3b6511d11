import { DEFAULT_LIMITS } from '../../report/limits.js'
import type { Dialect, Input, Parsed } from '../syntax.js'
import * as full from './read.js'
import * as scan from './scan.js'

/** Reads with `JSON.parse` where that gives the right answer, and else with the full parser. */
export function readJson(input: Input, dialect: Dialect): Parsed {
  const { text, limits } = input
  // A value takes two characters at least, so only a text this long can hold too many. They could fill the heap.
  let values = text.length > 2 * limits.values ? undefined : parseNatively(text)
  if (values === undefined) values = parseNatively(scan.scan(input).code)
  if (values === undefined) return full.readFully(input, dialect)
  return { values, outline: () => full.outlineJson(input, dialect) }
}

/** Strict JSON, with integers too large for a double as bigints. What it throws never quotes the text. */
export function parseJson(text: string): unknown {
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch {
    throw new SyntaxError('the text is not valid JSON')
  }
  if (!mayHoldBigInteger(text)) return value
  return full.readFully({ text, limits: DEFAULT_LIMITS, origin: { source: 'JSON' } }, 'json').values
}

function parseNatively(text: string): unknown {
  try {
    return mayHoldBigInteger(text) ? undefined : JSON.parse(text)
  } catch {
    return undefined
  }
}

function mayHoldBigInteger(text: string): boolean {
  // The first is written out because that form is searched in strides. The second passes over digits in most strings.
  return /\d\d\d\d\d\d\d\d\d\d\d\d\d\d\d\d/.test(text) && /(?<![\w".+])\d{16,}(?![\w".])/.test(text)
}
