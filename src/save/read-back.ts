// What becomes of saved keys when their source is read again.

import { at } from '../inspect/at.js'
import type { LoadedLayer, NormalizedLayer } from '../layers/layer.js'
import { originIn } from '../layers/places.js'
import type { Resolution, Snapshot } from '../layers/resolution.js'
import { createResolution } from '../layers/resolution.js'
import type { Issue } from '../report/issue.js'
import { formatOrigin } from '../report/text.js'
import { listEdits } from '../runtime/override-tree.js'
import type { Runtime } from '../runtime/runtime.js'
import type { SourceState } from '../runtime/source-state.js'
import type { Edit } from '../tree/edit.js'
import { formatPath, overlaps, type Segment, startsWith, toSegments } from '../tree/path.js'
import { entriesOf, isTree, toIndex, valueAt } from '../tree/tree.js'

/** The edits that an edited layer does not show: an empty variable is unset, and a key may have two spellings. */
export function findLostEdits(resolution: Resolution, edited: NormalizedLayer, given: readonly Edit[]): Issue[] {
  const upToEdited = createResolution(
    resolution.setup,
    resolution.layers.slice(0, resolution.layers.indexOf(edited) + 1),
  )
  // A tree becomes a variable for each of its values.
  const edits = edited.binding ? given.flatMap(({ path, value }) => listEdits(value, path)) : given
  return edits.flatMap(({ path, value }, index): Issue[] => {
    const isThere = at(createResolution(resolution.setup, [edited]), path).entries.some(
      (entry) => entry.path.length === path.length,
    )
    // The next item takes the place of one that is removed, and `null` or an empty group may mean nothing.
    const isAsMeant =
      value === undefined
        ? !isThere || Array.isArray(at(upToEdited, path.slice(0, -1)).input)
        : isThere || typeof value === 'object' || (value === '' && at(resolution, path).inputOrDefault === '')
    if (isAsMeant || edits.slice(index + 1).some((later) => overlaps(later.path, path))) return []
    return [{ code: 'conflict', path: formatPath(path), ...whyLost(value, edited.loaded.name) }]
  })
}

function whyLost(value: unknown, source: string): Pick<Issue, 'message' | 'hint'> {
  const hint = 'edit the source by hand'
  if (value === undefined)
    return { message: `cannot be removed from ${source}: another key or variable there sets it too`, hint }
  if (value !== '') return { message: `cannot be saved to ${source}: it would not be read back`, hint }
  return {
    message: `cannot be saved to ${source}: an empty variable counts as unset`,
    hint: 'remove the key, or let its field allowEmpty',
  }
}

/** The saved values that a source of text would give back as text, though they are none. */
export function findLostTypes(meant: Snapshot, read: Snapshot, edited: LoadedLayer, edits: readonly Edit[]): Issue[] {
  const compare = (value: unknown, path: readonly Segment[]): Issue[] => {
    if (typeof value === 'string' || value === undefined) return []
    if (typeof valueAt(read.values, path) !== 'string')
      return entriesOf(value).flatMap(([key, child]) => compare(child, [...path, key]))
    if (at(read, path).winner?.layer.loaded !== edited) return []
    const message = `cannot be saved to ${edited.name}, which holds only text: its field would not turn that back into ${Array.isArray(value) ? 'a list' : `a ${typeof value}`}`
    return [{ code: 'conflict', path: formatPath(path), message, hint: 'give it as text, or give its field one type' }]
  }
  return edits.flatMap(({ path }) => compare(valueAt(meant.values, path), path))
}

/** An encrypted value is bound to its index, so it does not open once an item before it has been removed. */
export function explainShift(issue: Issue, edits: readonly Edit[]): Issue {
  const isBefore = ({ path, value }: Edit) =>
    value === undefined &&
    toIndex(path.at(-1) ?? '') !== undefined &&
    startsWith(toSegments(issue.path), path.slice(0, -1))
  const removal = issue.code === 'decrypt' && edits.find(isBefore)
  if (!removal) return issue
  const message = 'cannot be removed: the items after it hold encrypted values, which open only in their own places'
  return { code: 'conflict', path: formatPath(removal.path), message, hint: 'save the whole list' }
}

/** A warning for each saved value that a higher source hides. */
export function findShadowed(
  { sources, wanted }: Runtime,
  state: SourceState,
  edits: readonly Edit[],
  name: string,
): Issue[] {
  if (!wanted) return []
  const higher = sources.slice(sources.indexOf(state) + 1).flatMap(({ inUse }) => inUse.layers)
  const layers = wanted.layers.filter(({ loaded }) => !loaded.isOverride)
  const saved = edits.flatMap(({ path, value }) => (value === undefined ? [] : listEdits(value, path)))
  return saved.flatMap(({ path, value }): Issue[] => {
    const [top] = at(createResolution(wanted.setup, layers), path).entries
    // What `$unset` hides is meant to be hidden.
    if (top?.isHidden && isTree(value) && '$unset' in value) return []
    if (!top || (!top.isHidden && !higher.includes(top.layer.loaded))) return []
    // A list or `$replace` hides a key without having it.
    const origin = top.isHidden ? undefined : originIn(top.layer, top.path)
    const message = `was saved to ${name}, but ${origin ? formatOrigin(origin) : 'a higher source'} hides it`
    return [{ code: 'shadowed', path: formatPath(path), message, ...(origin && { origin }) }]
  })
}
