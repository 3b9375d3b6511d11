import type { Setup } from '../definition/setup.js'
import { ConfigError, failure } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import { limitIssue } from '../report/limits.js'
import { type Field, fieldAt } from '../schema/field.js'
import { canonicalPath, findSpelling } from '../schema/spelling.js'
import type { Edit } from '../tree/edit.js'
import { markerOf } from '../tree/markers.js'
import { excessOf } from '../tree/measure.js'
import { formatPath, type Segment } from '../tree/path.js'
import { isTree, own, put, type Tree } from '../tree/tree.js'

/** A copy of what a caller gave for a key, with every key spelt as the schema does. Refuses what is circular or vast. */
export function toEdit(given: readonly Segment[], value: unknown, setup: Setup, warnings: Issue[]): Edit {
  const { schema, limits, name } = setup
  const excess = excessOf(value, limits)
  if (excess) throw new ConfigError([limitIssue(excess, limits, undefined, 'the value is circular, or')], { name })
  const path = canonicalPath(schema?.root, given)
  return { path, value: respell(value, fieldAt(schema?.root, path), path, warnings) }
}

/** Throws unless a caller's argument is a plain object. */
export function requireTree(value: unknown, what: string): Tree {
  if (isTree(value)) return value
  throw failure({ code: 'invalid', message: `${what} must be a plain object` })
}

export function warnOfTwoSpellings(path: readonly Segment[], warnings: Issue[]): void {
  const message = 'is given twice, in two spellings, and the later one counts'
  warnings.push({ code: 'ambiguous', path: formatPath(path), message, hint: 'Keep one of them' })
}

function respell(value: unknown, field: Field | undefined, path: readonly Segment[], warnings: Issue[]): unknown {
  if (Array.isArray(value))
    return Array.from(value, (item, index) => respell(item, field?.item, [...path, index], warnings))
  if (!isTree(value)) return value
  const marker = markerOf(value)
  const tree: Tree = {}
  for (const [key, child] of Object.entries(value)) {
    const keys = (field && findSpelling(key, field)) ?? [key]
    const inner =
      key === marker
        ? respell(child, field, path, warnings)
        : respell(child, fieldAt(field, keys), [...path, ...keys], warnings)
    place(tree, keys, inner, path, warnings)
  }
  return tree
}

/** A flat key and a group of the same name end up in one tree. */
function place(
  tree: Tree,
  [key = '', ...rest]: readonly Segment[],
  value: unknown,
  at: readonly Segment[],
  warnings: Issue[],
): void {
  const existing = own(tree, key)
  const isJoined = rest.length > 0 || (isTree(existing) && isTree(value))
  const group = isTree(existing) ? existing : {}
  if (existing !== undefined && !(isJoined && isTree(existing))) warnOfTwoSpellings([...at, key], warnings)
  if (rest.length > 0) place(group, rest, value, [...at, key], warnings)
  else if (isJoined)
    for (const [name, child] of Object.entries(value as Tree)) place(group, [name], child, [...at, key], warnings)
  put(tree, key, isJoined ? group : value)
}
