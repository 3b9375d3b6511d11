// The options `hidden` and `readOnly`, which hold for all that lies inside a field too.
import { childField, type Field, fieldsAlong } from '../../schema/field.js'
import { type Segment, toSegments } from '../../tree/path.js'
import { entriesOf, isTree } from '../../tree/tree.js'
import type { Json } from '../protocol.js'

/** Whether the page may not change a field. */
export function isRestricted({ options }: Field): boolean {
  return Boolean(options.hidden || options.readOnly)
}

export function isHiddenAt(root: Field | undefined, path: readonly Segment[]): boolean {
  return fieldsAlong(root, path).some(({ options }) => options.hidden)
}

/** An issue that does not quote the value of a hidden key. */
export function concealHidden<Found extends { path: string; message: string }>(
  issue: Found,
  root: Field | undefined,
): Found {
  if (!isHiddenAt(root, toSegments(issue.path))) return issue
  return { ...issue, message: issue.message.replace(/, got .*/s, '') }
}

/** Whether such a field lies anywhere inside this one. */
export function hasRestricted(field: Field | undefined, entered = new Set<object>()): boolean {
  const parts = field?.fields ?? field?.item
  // A schema may refer to itself.
  if (!parts || entered.has(parts)) return false
  entered.add(parts)
  const children = [...Object.values(field?.fields ?? {}), ...(field?.item ? [field.item] : [])]
  return children.some((child) => isRestricted(child) || hasRestricted(child, entered))
}

/** The parts of a value that the page may not change. */
export function listRestricted(field: Field | undefined, value: unknown, path: readonly Segment[]): RestrictedPart[] {
  if (!field || value === undefined || value === null) return []
  if (isRestricted(field)) return [{ field, value, path }]
  return entriesOf(value).flatMap(([key, child]) => listRestricted(fieldInside(field, key), child, [...path, key]))
}

interface RestrictedPart {
  field: Field
  value: unknown
  path: readonly Segment[]
}

/** A value that is only looked at, without its hidden parts. */
export function dropHidden(field: Field | undefined, value: Json): Json {
  if (!field || (!Array.isArray(value) && !isTree(value))) return value
  const kept = entriesOf(value).flatMap(([key, child]) => {
    const inner = fieldInside(field, key)
    return inner?.options.hidden ? [] : [[key, dropHidden(inner, child as Json)] as const]
  })
  return Array.isArray(value) ? kept.map(([, child]) => child) : Object.fromEntries(kept)
}

/** A history shows values as they were written, so one may be wrapped in a marker. */
function fieldInside(field: Field, key: Segment): Field | undefined {
  return key === '$append' || key === '$replace' ? field : childField(field, key)
}
