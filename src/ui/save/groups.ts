// What the edits of single settings mean for the groups around them.
import { at, isUnset } from '../../internal.js'
import { fieldAt } from '../../schema/field.js'
import { applyEdits, type Edit } from '../../tree/edit.js'
import { type Segment, startsWith } from '../../tree/path.js'
import { childOf, entriesOf, type Tree, valueAt } from '../../tree/tree.js'
import { heldBy } from '../model/targets.js'
import { removal, UNSET } from './edits.js'
import type { Saving } from './secrets.js'

type Destination = Omit<Saving, 'setting'>

export function fitToGroups(edits: readonly Edit[], destination: Destination): readonly Edit[] {
  return refillUnset(dropEmptied(edits, destination), destination)
}

/** Where the edits leave nothing of an optional group, the group goes too, or its required keys would be missed. */
function dropEmptied(edits: readonly Edit[], destination: Destination): readonly Edit[] {
  const { setup } = destination.wanted
  const groups = edits.flatMap(({ path, value }) => {
    const group = path.slice(0, -1)
    const field = fieldAt(setup.schema?.root, group)
    const mayGo = field?.kind === 'group' && field.options.optional && group.length > destination.target.at.length
    return mayGo && typeof group.at(-1) !== 'number' && (value === undefined || value === UNSET) ? [group] : []
  })
  const after = groups.length > 0 && applyEdits(at(destination.wanted, []).input as Tree, edits.map(withoutMarker))
  return groups
    .filter((group) => entriesOf(valueAt(after, group)).length === 0)
    .reduce((all, group) => replaced(all, removal(group, destination)), edits)
}

/** `$unset` has to stand alone, so a group or map that it hides is written whole, and goes on hiding what is beneath. */
function refillUnset(edits: readonly Edit[], { target, wanted }: Destination): readonly Edit[] {
  const isUnsetAt = (path: readonly Segment[]) =>
    isUnset(childOf(heldBy(target, wanted, path.slice(0, -1)), path.at(-1) as Segment))
  return edits.reduce((all, { path }) => {
    const length = path.findIndex((_key, depth) => depth > 0 && isUnsetAt(path.slice(0, depth)))
    if (length < 0) return all
    const group = path.slice(0, length)
    const inside = edits
      .filter((edit) => startsWith(edit.path, group))
      .map((edit) => withoutMarker({ ...edit, path: edit.path.slice(length) }))
    return replaced(all, {
      path: group,
      value: { $replace: applyEdits((at(wanted, group).default ?? {}) as Tree, inside) },
    })
  }, edits)
}

function replaced(edits: readonly Edit[], whole: Edit): Edit[] {
  return [...edits.filter(({ path }) => !startsWith(path, whole.path)), whole]
}

function withoutMarker(edit: Edit): Edit {
  return edit.value === UNSET ? { ...edit, value: undefined } : edit
}
