// Every index in one save means the list as it was, though removing an item moves those after it.

import { at } from '../inspect/at.js'
import type { Resolution } from '../layers/resolution.js'
import type { Edit } from '../tree/edit.js'
import { overlaps, startsWith } from '../tree/path.js'
import { toIndex } from '../tree/tree.js'

/** The edits with the removals of items after all else, the last item first. */
export function itemsRemovedLast(edits: readonly Edit[]): Edit[] {
  const removals = new Set(
    edits.filter(
      (edit, index) =>
        removedIndex(edit) !== undefined &&
        !edits.slice(index + 1).some((later) => later.value !== undefined && overlaps(later.path, edit.path)),
    ),
  )
  const lastFirst = (one: Edit, other: Edit) =>
    other.path.length - one.path.length || Number(removedIndex(other)) - Number(removedIndex(one))
  return [...edits.filter((edit) => !removals.has(edit)), ...[...removals].sort(lastFirst)]
}

/** Each edit with the path that its key has once the later ones have removed their items from what is there before. */
export function whereEditsLand(edits: readonly Edit[], before: Resolution): Edit[] {
  const removals = [...edits.entries()].filter(
    ([, edit]) => removedIndex(edit) !== undefined && Array.isArray(at(before, edit.path.slice(0, -1)).input),
  )
  return edits.map(({ path, value }, index) => {
    const landed = [...path]
    for (const [position, removal] of removals) {
      const depth = removal.path.length - 1
      const isAfter = startsWith(path, removal.path.slice(0, -1)) && Number(path[depth]) > Number(removedIndex(removal))
      if (position > index && isAfter) landed[depth] = Number(landed[depth]) - 1
    }
    return { path: landed, value }
  })
}

function removedIndex({ path, value }: Edit): number | undefined {
  return value === undefined ? toIndex(path.at(-1) ?? '') : undefined
}
