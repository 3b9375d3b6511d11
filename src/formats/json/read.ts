import { parseJson } from '../../tree/json.js'
import type { Dialect, Input, Parsed } from '../syntax.js'
import * as parser from './parse.js'
import * as scanner from './scan.js'

/** Reads with `JSON.parse`, then again without comments and trailing commas, and only then with the full parser. */
export function readJson(input: Input, dialect: Dialect = 'json'): Parsed {
  const outline = () => parser.outlineJson(input, dialect)
  try {
    // A value takes two characters at least, so only a longer text can hold too many. The scan counts them first.
    if (input.text.length <= 2 * input.limits.values) return { values: parseJson(input.text), outline }
  } catch {}
  const { code } = scanner.scan(input)
  try {
    return { values: parseJson(code), outline }
  } catch {
    return parser.readFully(input, dialect)
  }
}
