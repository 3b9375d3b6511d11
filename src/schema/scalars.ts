import type { Field, FieldKind } from './field.js'
import { KINDS } from './kinds.js'

export { isDate, isRegExp, toBoolean, toNumber } from './readers.js'

/** The kinds whose values are strings. */
export const STRING_KINDS = { has: (kind: FieldKind): boolean => KINDS[kind].type === 'string' }

/** A value as the type of a scalar field, or `undefined` if it is none. Text is converted and never guessed at. */
export function readScalar(field: Pick<Field, 'kind' | 'choices'>, value: unknown): unknown {
  return KINDS[field.kind].read(value, field)
}
