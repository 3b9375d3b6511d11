import { parseJson } from '../tree/json.js'
import { isTree } from '../tree/tree.js'
import type { Field } from './field.js'
import { toBoolean, toNumber } from './readers.js'
import * as speltNumbers from './spelt-numbers.js'

/**
 * Gives text the shape that merging needs: a list or tree where the field is one. Where no type is declared, it takes
 * the type of `like`, the value beneath it, if it fits exactly. Anything else stays text.
 */
export function shapeText(text: string, field: Field | undefined, like?: unknown): unknown {
  const kind = field?.kind ?? 'any'
  // A union's other text is left for its schema, which knows the branches.
  if (field?.variants) return opensAs(text, field.variants) ? fromJson(text, field) : text
  if (kind === 'list' || (kind === 'any' && Array.isArray(like))) {
    const likeItem = kind === 'any' ? (like as unknown[])[0] : undefined
    // `[::1]:80` is an address.
    if (/^\s*(\[(?![\da-f]*:)|\{\s*")/i.test(text)) return fromJson(text, field)
    return splitList(text).map((item) => shapeText(item, undefined, likeItem))
  }
  if (kind === 'group' || kind === 'map' || (kind === 'any' && isTree(like))) {
    return /^\s*\{/.test(text) ? fromJson(text, field) : text
  }
  if (kind !== 'any') return text
  if (typeof like === 'boolean') return toBoolean(text) ?? text
  if (typeof like !== 'number' && typeof like !== 'bigint') return text
  if (/^(-?(0|[1-9]\d*)|0o[0-7]+)$/.test(text))
    return (typeof like === 'number' ? toNumber(text) : undefined) ?? BigInt(text)
  return typeof like === 'number' && /^-?(0|[1-9]\d*)\.\d+$/.test(text) ? Number(text) : text
}

function opensAs(text: string, variants: readonly Field[]): boolean {
  const bracket = text.trimStart()[0]
  return variants.some(
    ({ kind }) => (kind === 'list' ? '[' : kind === 'group' || kind === 'map' ? '{' : '') === bracket,
  )
}

export function splitList(text: string): string[] {
  return text
    .split(',')
    .map((item) => item.trim())
    .filter((item) => item !== '')
}

function fromJson(text: string, field: Field | undefined): unknown {
  try {
    const value = parseJson(text)
    if (!field) return value
    return speltNumbers.keepSpelling(value, text, field, parseJson)
  } catch {
    // It stays text, which a field that wants a list or tree refuses in its own words.
    return text
  }
}
