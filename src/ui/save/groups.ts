// What the edits of single settings mean for the groups around them.
import type { Snapshot } from '../../internal.js'
import { at, isUnset } from '../../internal.js'
import { fieldAt } from '../../schema/field.js'
import { applyEdits, type Edit } from '../../tree/edit.js'
import { type Segment, startsWith } from '../../tree/path.js'
import { childOf, entriesOf, type Tree, valueAt } from '../../tree/tree.js'
import { heldBy } from '../model/targets.js'
import type { Batch } from './batches.js'
import { createRemoval, SWITCHED_ON, UNSET } from './edits.js'
import type { Destination } from './secrets.js'

export function fitToGroups({ edits, target, unset }: Batch, wanted: Snapshot): readonly Edit[] {
  const destination = { target, wanted }
  return refillUnset(dropEmptied(settleSwitches(edits), unset, destination), destination)
}

/** A group that goes takes the edits inside it along. One that is switched on needs no edit of its own beside theirs. */
function settleSwitches(edits: readonly Edit[]): readonly Edit[] {
  const isInside = (inner: Edit, outer: Edit) =>
    inner.path.length > outer.path.length && startsWith(inner.path, outer.path)
  const removals = edits.filter(isRemoval)
  const kept = edits.filter((edit) => !removals.some((outer) => isInside(edit, outer)))
  const additions = kept.filter(isSwitchedOn)
  return kept.filter((edit) => {
    if (isRemoval(edit)) return !additions.some((outer) => isInside(edit, outer))
    return !isSwitchedOn(edit) || !kept.some((inner) => !isRemoval(inner) && isInside(inner, edit))
  })
}

/**
 * Where emptied inputs leave nothing of an optional group, the group goes too, or its required keys would be missed.
 * Keys that are only `unset` leave it switched on.
 */
function dropEmptied(edits: readonly Edit[], unset: Batch['unset'], destination: Destination): readonly Edit[] {
  const { wanted, target } = destination
  const groups = edits.flatMap(({ path, value }) => {
    const group = path.slice(0, -1)
    const field = fieldAt(wanted.setup.schema?.root, group)
    const mayGo = field?.kind === 'group' && field.options.optional && group.length > target.at.length
    const isEmptied = (value === undefined || value === UNSET) && !unset.includes(path)
    return mayGo && isEmptied && typeof group.at(-1) !== 'number' ? [group] : []
  })
  const after = groups.length > 0 && applyEdits(at(wanted, []).input as Tree, edits.map(withoutMarker))
  return groups
    .filter((group) => entriesOf(valueAt(after, group)).length === 0)
    .reduce((all, group) => replaceInside(all, createRemoval(group, destination)), edits)
}

/** `$unset` has to stand alone, so a group or map that it hides is written whole, and goes on hiding what is beneath. */
function refillUnset(edits: readonly Edit[], { target, wanted }: Destination): readonly Edit[] {
  const isUnsetAt = (path: readonly Segment[]) =>
    isUnset(childOf(heldBy(target, path.slice(0, -1)), path.at(-1) as Segment))
  return edits.reduce((all, edit) => {
    const { path } = edit
    const around = path.map((_key, depth) => path.slice(0, depth + 1)).slice(0, isSwitchedOn(edit) ? undefined : -1)
    const group = around.find(isUnsetAt)
    if (!group) return all
    const inside = edits
      .filter((other) => other.path.length > group.length && startsWith(other.path, group))
      .map((other) => withoutMarker({ ...other, path: other.path.slice(group.length) }))
    const value = { $replace: applyEdits((at(wanted, group).default ?? {}) as Tree, inside) }
    return replaceInside(all, { path: group, value })
  }, edits)
}

function isRemoval({ value }: Edit): boolean {
  return value === undefined || value === null || value === UNSET
}

function isSwitchedOn({ value }: Edit): boolean {
  return value === SWITCHED_ON
}

function replaceInside(edits: readonly Edit[], whole: Edit): Edit[] {
  return [...edits.filter(({ path }) => !startsWith(path, whole.path)), whole]
}

function withoutMarker(edit: Edit): Edit {
  return edit.value === UNSET ? { ...edit, value: undefined } : edit
}
