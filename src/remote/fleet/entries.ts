// A stored entry as people read it.
import { MASK } from '../../report/masked.js'
import type { SourceEntry, SourcePath } from '../../sources/fleet.js'
import type { Layer } from '../../sources/source.js'
import { markerOf, spellsMarker } from '../../tree/markers.js'
import { pathId } from '../../tree/path.js'
import type { StoredChange } from './format.js'
import type { Entry } from './journal.js'
import { type LeafChange, withoutEmptiedGroups } from './leaves.js'
import { openJson } from './secrecy.js'

export function showEntry(
  { revision, at, by, message, changes }: Entry,
  toKey: (path: SourcePath) => SourcePath,
  { text }: Layer,
): SourceEntry {
  const open = (value: unknown) =>
    (text && typeof value === 'string' && spellsMarker(value) && openJson(value)) || value
  const byKey = new Map<string, LeafChange>()
  for (const change of withoutEmptiedGroups(changes.map(maskSecret)).map(withMarkerInValue)) {
    // A value that gains or loses a marker is stored as one change that removes it and one that adds it.
    const path = toKey(change.path)
    const { previous = open(change.previous), next = open(change.next) } = byKey.get(pathId(path)) ?? {}
    byKey.set(pathId(path), { path, previous, next })
  }
  return { revision, at: new Date(at), ...(by && { by }), ...(message && { message }), changes: [...byKey.values()] }
}

function maskSecret({ path, previous, next, secret }: StoredChange): LeafChange {
  return secret ? { path, previous: previous && MASK, next: next && MASK } : { path, previous, next }
}

/** `zones.$append: [a]` becomes `zones: { $append: [a] }`, as it was written. */
function withMarkerInValue(change: LeafChange): LeafChange {
  const marker = markerOf({ [String(change.path.at(-1))]: true })
  if (!marker) return change
  const mark = (value: unknown) => (value === undefined || value === MASK ? value : { [marker]: value })
  return { path: change.path.slice(0, -1), previous: mark(change.previous), next: mark(change.next) }
}
