import { mapLeaves, valueAt } from '../tree/tree.js'
import { type Field, fieldAt } from './field.js'
import { isTextKind } from './kinds.js'

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g

/** The value of some JSON text, in which each number that a string field takes is as written: `4.10`, not `4.1`. */
export function keepSpelling(value: unknown, json: string, field: Field, read: (json: string) => unknown): unknown {
  const isLost = (token: string) => token[0] !== '"' && String(Number(token)) !== token
  const quoted = json.replace(STRING_OR_NUMBER, (token) => (isLost(token) ? `"${token}"` : token))
  if (quoted === json) return value
  const spelt = read(quoted)
  return mapLeaves(value, (leaf, path) =>
    isTextKind(fieldAt(field, path)?.kind ?? 'any') ? valueAt(spelt, path) : leaf,
  )
}
