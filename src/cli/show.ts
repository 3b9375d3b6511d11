// Values and origins as people see them.
import type { Origin } from '../report/issue.js'
import { MASK } from '../report/masked.js'
import { formatOrigin, printable } from '../report/text.js'
import { isDate } from '../schema/readers.js'
import { isTree } from '../tree/tree.js'
import type { Styles } from './terminal.js'

/** A masked value on one line. Strings have quotes, so that `"8080"` and `8080` differ. */
export function showValue(value: unknown): string {
  if (value === undefined) return '(not set)'
  if (value === MASK) return MASK
  if (Array.isArray(value)) return `[${value.map(showValue).join(', ')}]`
  if (isTree(value)) {
    const members = Object.entries(value).map(([key, member]) => `${printable(key)}: ${showValue(member)}`)
    return members.length > 0 ? `{ ${members.join(', ')} }` : '{}'
  }
  if (isDate(value)) return value.toJSON()
  if (typeof value === 'function') return '[Function]'
  if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`
  return printable(typeof value === 'string' ? JSON.stringify(value) : String(value))
}

/** An origin, in a colour that tells flags, variables, files and defaults apart. */
export function showOrigin(origin: Origin | undefined, { dim, cyan, magenta, yellow }: Styles): string {
  if (!origin) return ''
  const paint = origin.flag ? yellow : origin.variable ? magenta : origin.source === 'default' ? dim : cyan
  return paint(formatOrigin(origin))
}
