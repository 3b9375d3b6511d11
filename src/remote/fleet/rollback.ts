import { failure } from '../../report/error.js'
import type { Origin } from '../../report/issue.js'
import type { SourcePath } from '../../sources/fleet.js'
import { isEqual } from '../../tree/diff.js'
import type { Edit } from '../../tree/edit.js'
import { overlaps, pathId } from '../../tree/path.js'
import { type Tree, valueAt } from '../../tree/tree.js'
import type { Base, Receipt } from '../write.js'
import type { Journal } from './journal.js'
import { compareLeaves, type LeafChange, listLeaves, planUndo, withoutEmptiedGroups } from './leaves.js'

/** The edits that undo every entry after a revision, and the secrets that they cannot restore. */
export function planRollback(
  journal: Journal,
  current: Tree,
  revision: number,
  { origin, seesSecrets }: { origin: Origin; seesSecrets: boolean },
): { edits: Edit[]; kept: SourcePath[] } {
  const later = journal.entries.filter((entry) => entry.revision > revision)
  if (revision !== (later.at(-1)?.replaced ?? journal.revision)) throw noSuchRevision(revision, journal, origin)
  // Of several changes to one key the oldest comes last, and so decides.
  const changes = later.flatMap((entry) => entry.changes)
  // Nothing tells whether another tool has changed a secret in a document.
  const isBlind = !seesSecrets && later.some(({ id }) => id === undefined)
  const secrets = [...changes, ...(isBlind ? journal.latest.values() : [])].filter(({ secret }) => secret)
  const kept = new Map(secrets.map(({ path }) => [pathId(path), path]))
  const undone = changes.filter(({ path }) => !kept.has(pathId(path))) as LeafChange[]
  return { edits: planUndo(current, undone), kept: [...kept.values()] }
}

/** What a save has changed. */
export function changesOf({ before, after }: Receipt): LeafChange[] {
  return compareLeaves(listLeaves(before), listLeaves(after))
}

/** The keys of a save that have been written since. With a history, even one that has its saved value again. */
export function findOverwritten(receipt: Receipt, { layer, journal }: Base): SourcePath[] {
  const later = journal?.entries.filter(({ revision }) => revision > Number(receipt.revision)) ?? []
  const touched = later.flatMap(({ changes }) => withoutEmptiedGroups(changes as LeafChange[]))
  return withoutEmptiedGroups(changesOf(receipt))
    .filter(
      ({ path, next }) =>
        !isEqual(valueAt(layer.values, path), next) || touched.some((one) => overlaps(one.path, path)),
    )
    .map(({ path }) => path)
}

function noSuchRevision(revision: number, { entries }: Journal, origin: Origin): Error {
  const known = entries.map((entry) => entry.revision)
  const listed = known.length > 8 ? `${known.slice(0, 7).join(', ')} ... ${known.at(-1)}` : known.join(', ')
  const hint = known.length > 0 ? `it has ${listed}` : 'it is empty so far'
  return failure({ code: 'source', message: `the history has no revision ${revision}`, origin, hint })
}
