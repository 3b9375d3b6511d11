import type { Field, FieldKind } from './field.js'
import { hintFor } from './hints.js'
import { isTextKind, KINDS } from './kinds.js'
import { isDate } from './readers.js'

/** What a field wanted in place of a value that it refused, and how to write that. */
export function expectationOf(field: Field, given: unknown): { expected: string; hint?: string } {
  const expected = describeField(field)
  if (given === null) return { expected, hint: 'give it a value, or remove the key' }
  if (
    (field.kind === 'int' || field.kind === 'number') &&
    typeof given !== 'object' &&
    /^-?\d{16,}$/.test(String(given))
  ) {
    return { expected, hint: 'it is too large to hold exactly; use a bigint or string field' }
  }
  const hint = hintFor(field, given)
  return { expected, ...(hint && { hint }) }
}

/** What a field takes, in words: `an integer of at least 1`. */
export function describeField({ kind, choices = [], variants, options }: Field): string {
  if (variants) return variants.map(describeField).join(', or ')
  if (kind === 'enum' && choices.length === 1) return JSON.stringify(choices[0])
  if (kind === 'enum') return `one of ${choices.map((choice) => JSON.stringify(choice)).join(', ')}`
  const { min = kind === 'port' ? 0 : undefined, max = kind === 'port' ? 65_535 : undefined, pattern } = options
  const matching = pattern === undefined ? '' : ` that matches ${new RegExp(pattern)}`
  return KINDS[kind].noun + describeRange(kind, min, max) + matching
}

function describeRange(kind: FieldKind, min: unknown, max: unknown): string {
  const [least, most] = [min, max].map((bound) => (isDate(bound) ? bound.toISOString() : bound))
  const noun = isTextKind(kind) ? 'character' : kind === 'list' ? 'item' : kind === 'map' ? 'key' : undefined
  const last = most ?? least
  const bare = typeof last === 'number' && KINDS[kind].unit ? ` ${KINDS[kind].unit}` : undefined
  const unit = noun ? ` ${noun}${last === 1 ? '' : 's'}` : (bare ?? '')
  if (least !== undefined && most !== undefined) return ` ${noun ? 'of' : 'from'} ${least} to ${most}${unit}`
  if (least !== undefined) return kind === 'date' ? ` not before ${least}` : ` of at least ${least}${unit}`
  if (most !== undefined) return kind === 'date' ? ` not after ${most}` : ` of at most ${most}${unit}`
  return ''
}
