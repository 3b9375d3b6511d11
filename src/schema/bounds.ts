import { isTree } from '../tree/tree.js'
import type { Field } from './field.js'
import { readScalar } from './kinds.js'

/** Whether a converted value meets its field's `min`, `max` and `pattern`. */
export function isWithinBounds(field: Field, value: unknown): boolean {
  const { min, max, pattern } = field.options
  // `search` ignores the `lastIndex` that a global expression keeps between calls.
  if (pattern !== undefined && typeof value === 'string' && value.search(pattern) < 0) return false
  if (min === undefined && max === undefined) return true
  const size = sizeOf(value)
  return !(min !== undefined && size < boundOf(field, min)) && !(max !== undefined && size > boundOf(field, max))
}

function sizeOf(value: unknown): number {
  if (typeof value === 'string') return [...value].length
  if (Array.isArray(value)) return value.length
  return isTree(value) ? Object.keys(value).length : (value as number)
}

function boundOf(field: Field, bound: unknown): number {
  return (typeof bound === 'string' ? readScalar(field, bound) : bound) as number
}
