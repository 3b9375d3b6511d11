// The tree that `set` holds, and what can be done to it. No function here changes what it is given.
import { combine } from '../merge/combine.js'
import { Replace } from '../merge/markers.js'
import { defaultFor, groupDefaultAt } from '../schema/defaults.js'
import { type Field, fieldAt } from '../schema/field.js'
import type { Edit } from '../tree/edit.js'
import { markerOf } from '../tree/markers.js'
import type { Segment } from '../tree/path.js'
import { isTree, valueAt, withValue } from '../tree/tree.js'

const AS_SET = { patchesLists: true }

/** With a value in the place of whatever is held at its key. `undefined` takes the key out. */
export function withSet(overrides: unknown, { path, value }: Edit): unknown {
  return combine(overrides, withValue(undefined, path, new Replace(value)), AS_SET)
}

/** With a tree laid over what is held at its key. */
export function withMerged(overrides: unknown, { path, value }: Edit): unknown {
  const isEmpty = isTree(value) && Object.keys(value).length === 0
  return isEmpty ? overrides : combine(overrides, withValue(undefined, path, value), AS_SET)
}

/**
 * Where the edits build on a key that `$unset` has put back to its default, with that default written out in the
 * marker's place, since no file could hold the two together when they are saved.
 */
export function withDefaultsFor(overrides: unknown, edits: readonly Edit[], root: Field | undefined): unknown {
  let tree = overrides
  for (const { path, value } of edits.filter((edit) => edit.value !== undefined)) {
    const isAppended = markerOf(value) === '$append'
    for (let length = 1; length < path.length + Number(isAppended); length++) {
      const outer = path.slice(0, length)
      if (valueAt(tree, [...outer, '$unset']) !== true) continue
      const fallback = defaultFor(fieldAt(root, outer), groupDefaultAt(root, outer))
      const isItsEnd = isAppended && length === path.length
      if (fallback !== undefined) tree = withValue(tree, outer, { $replace: fallback })
      else if (isItsEnd)
        tree = withValue(tree, outer, { $replace: Array.isArray(valueAt(value, ['$append'])) ? [] : '' })
    }
  }
  return tree
}

/** Without the keys that a source has now. Inside a list or marker, which hides the source, the value changes instead. */
export function withoutSaved(overrides: unknown, edits: readonly Edit[]): unknown {
  return edits.reduce((tree, { path, value }) => {
    const isHidden = path.some((_key, depth) => isWhole(valueAt(tree, path.slice(0, depth))))
    return withSet(tree, { path, value: isHidden ? value : undefined })
  }, overrides)
}

/** One edit for each value in a tree. A list or a marker is one value. */
export function listEdits(value: unknown, path: readonly Segment[]): Edit[] {
  if (!isTree(value) || markerOf(value)) return [{ path, value }]
  return Object.entries(value).flatMap(([key, child]) => listEdits(child, [...path, key]))
}

/** One edit for each value that is held at or below a key. */
export function listHeld(overrides: unknown, at: readonly Segment[]): Edit[] {
  return listEdits(valueAt(overrides, at), at).filter(({ value }) => value !== undefined)
}

function isWhole(value: unknown): boolean {
  return Array.isArray(value) || markerOf(value) !== undefined
}
