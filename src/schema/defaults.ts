// The one place that finds a default.
import type { Segment } from '../tree/path.js'
import { childOf } from '../tree/tree.js'
import { childField, type Field, fieldsAlong } from './field.js'
import * as texts from './text.js'

/** A key's default: what the default of the group, map or list around it gives it, else its field's own. */
export function defaultFor(field: Field | undefined, inherited: unknown): unknown {
  return inherited === undefined ? field?.options.default : inherited
}

/** What a key is when no layer says anything. */
export function defaultAt(root: Field | undefined, path: readonly Segment[]): unknown {
  return defaultFor(fieldsAlong(root, path)[path.length], inheritedAt(root, path))
}

/**
 * What the groups around a key give it. The defaults of maps, lists and unions are about entries, items and branches
 * that may not be there, so they are left out: this is what `$unset` goes back to, and what documents describe.
 */
export function groupDefaultAt(root: Field | undefined, path: readonly Segment[]): unknown {
  const along = fieldsAlong(root, path)
  const isFixed = (key: Segment, depth: number) =>
    Object.hasOwn(along[depth]?.fields ?? {}, key) && !along[depth]?.tags?.length
  const start = path.findLastIndex((key, depth) => !isFixed(key, depth)) + 1
  return inheritedAt(along[start], path.slice(start))
}

/** Whether a load fails if no source has this declared key. */
export function isRequired(root: Field | undefined, path: readonly Segment[]): boolean {
  return defaultAt(root, path) === undefined && !fieldsAlong(root, path).some(({ options }) => options.optional)
}

/** Another library's default for a list or group may be text, which has to be opened before anything merges into it. */
export function shapeDefault(fallback: unknown, field: Field | undefined): unknown {
  return typeof fallback === 'string' ? texts.shapeText(fallback, field) : fallback
}

function inheritedAt(root: Field | undefined, path: readonly Segment[]): unknown {
  let field = root
  let inherited: unknown
  for (const key of path) {
    inherited = childOf(defaultFor(field, inherited), key)
    field = childField(field, key)
  }
  return inherited
}
