import { entriesOf } from '../tree/tree.js'

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g

/**
 * Parses a service's answer, or gives nothing: the parser's own message would quote the secret. A number that
 * JavaScript would round or respell is kept as text, since it may be a PIN or an account's id.
 */
export function parseAnswer(text: string): unknown {
  const keepDigits = (token: string) => (token[0] === '"' || String(Number(token)) === token ? token : `"${token}"`)
  try {
    return JSON.parse(text.replace(STRING_OR_NUMBER, keepDigits))
  } catch {
    return undefined
  }
}

/** Whether a value, or JSON that a text in it spells, has `$replace`, `$append` or `$unset` as a key. */
export function holdsMarker(value: unknown): boolean {
  if (typeof value === 'string') return /^\s*[[{]/.test(value) && holdsMarker(parseAnswer(value))
  return entriesOf(value).some(([key, part]) => /\$(?:replace|append|unset)$/.test(String(key)) || holdsMarker(part))
}
