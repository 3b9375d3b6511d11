import { MASK } from '../../report/masked.js'
import { type Input, isHidden, type Json } from '../protocol.js'
import type { Words } from '../words/english.js'
import { splitAmount } from './units.js'

/** The page's words, in the language of the layout. Until that has come, only a failure can be told. */
export let words = { offline: 'The connection is lost. Trying again…', denied: 'You have no access.' } as Words

export function setWords(next: Words): void {
  words = next
}

export const DOTS = '••••••••'

/** A value on one line, in the words that its input uses. */
export function describe(value: Json | undefined, input?: Input, most = 160): string {
  if (value === null || value === undefined) return words.notSet
  if (isHidden(value)) return value.text ?? DOTS
  if (value === MASK || (input?.widget === 'password' && value !== '')) return DOTS
  const choice = input?.choices?.find((candidate) => isSame(candidate.value, value))
  if (choice) return choice.label
  if (typeof value === 'boolean') return value ? words.on : words.off
  if (typeof value === 'number') return splitAmount(value, input?.kind)?.join('') ?? String(value)
  if (typeof value === 'string') return value || words.blank
  const nested = (child: Json, inner?: Input) =>
    hasParts(child) ? `(${describe(child, inner, most)})` : describe(child, inner)
  const parts = Array.isArray(value)
    ? value.map((item) => nested(item, input?.item))
    : Object.entries(value).flatMap(([key, child]) => {
        const member = memberAt(input, key)
        // A member that the page may not show comes as a stand-in, and has no input.
        if (input?.members && !member && isHidden(child)) return []
        return `${member?.label ?? key}: ${nested(child, member ?? input?.item)}`
      })
  const text = parts.join(', ') || words.blank
  return text.length > most ? `${text.slice(0, most - 1)}…` : text
}

export function memberAt(input: Input | undefined, key: string | number): Input | undefined {
  return input?.members?.find((member) => member.key === key)
}

export function hasParts(value: Json | undefined): value is Json[] | Record<string, Json> {
  return typeof value === 'object' && value !== null && !isHidden(value)
}

export function formatTime(time: string): string {
  return new Date(time).toLocaleString(document.documentElement.lang, { dateStyle: 'medium', timeStyle: 'medium' })
}

/** Whether two values are the same, given that a number which is being typed is still text. */
export function isSame(one: Json | undefined, other: Json | undefined): boolean {
  if (typeof one !== 'object' || typeof other !== 'object' || !one || !other)
    return one === other || ([one, other].some((value) => typeof value === 'number') && String(one) === String(other))
  const [left, right] = [Object.entries(one), other as Record<string, Json>]
  return (
    Array.isArray(one) === Array.isArray(other) &&
    left.length === Object.keys(other).length &&
    left.every(([key, child]) => Object.hasOwn(other, key) && isSame(child, right[key]))
  )
}

/** Text that is not JSON yet stands in a draft as `{ $typed: text }`, so that it is neither lost nor saved. */
export function isUnreadable(value: Json): boolean {
  return typeof value === 'object' && value !== null && ('$typed' in value || Object.values(value).some(isUnreadable))
}
