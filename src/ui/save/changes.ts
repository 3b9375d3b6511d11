import { failure } from '../../report/error.js'
import type { Issue } from '../../report/issue.js'
import { isEqual } from '../../tree/diff.js'
import type { Edit } from '../../tree/edit.js'
import { isTree, own, valueAt } from '../../tree/tree.js'
import { HttpError } from '../http/respond.js'
import type { Picture } from '../model/model.js'
import type { Node } from '../model/outline.js'
import { findTarget, type Target } from '../model/targets.js'
import type { Entry, SaveRequest } from '../protocol.js'
import { type Batch, listIssues } from './batches.js'
import { clear, createReset, planEdits, SWITCHED_ON } from './edits.js'
import { fitToGroups } from './groups.js'
import { guardRestricted } from './guard.js'
import type { Storing } from './stored.js'
import { dropOtherBranches, leaveBranch } from './unions.js'

export type Change = SaveRequest['changes'][number]

export function readChanges(body: unknown): Change[] {
  const changes = valueAt(body, ['changes'])
  const isChange = (change: unknown) =>
    isTree(change) &&
    typeof change.path === 'string' &&
    typeof change.stamp === 'string' &&
    ['value' in change, change.reset === true, change.unset === true].filter(Boolean).length === 1
  if (!Array.isArray(changes) || !changes.every(isChange))
    throw new HttpError(
      400,
      'expected { changes: [{ path, stamp, value }] }, with unset: true or reset: true in place of a value',
    )
  if (new Set(changes.map(({ path }) => path)).size < changes.length)
    throw new HttpError(400, 'a setting is changed twice')
  return changes
}

/** The edits for each source, and the issues of the changes that have none. */
export function planBatches(changes: readonly Change[], picture: Picture): { batches: Batch[]; issues: Issue[] } {
  const batches = new Map<Target, Batch>()
  const issues: Issue[] = []
  for (const change of changes) {
    try {
      addChange(batches, change, picture)
    } catch (error) {
      issues.push(...listIssues(error))
    }
  }
  const fitted = [...batches.values()].map((batch) => ({ ...batch, edits: fitToGroups(batch, picture.wanted) }))
  return { batches: fitted, issues }
}

function addChange(batches: Map<Target, Batch>, change: Change, { outline, entries, targets, wanted }: Picture): void {
  const refuse = (code: Issue['code'], message: string) => failure({ code, path: change.path, message })
  const node = outline.settings.get(change.path) ?? outline.switches.get(change.path)
  const entry = own(entries, change.path)
  if (!node || !entry) throw refuse('unknown', 'matches no setting')
  const { path, field, isInferred, members } = node
  const target = findTarget(targets, wanted, path)
  if (node.isReadOnly) throw refuse('sealed', 'is read-only')
  if (entry.locked?.by === 'seal') throw refuse('sealed', 'is sealed by the application')
  if (!target) throw refuse('source', 'has no source to be saved to')
  if (entry.locked) throw refuse('shadowed', `is fixed by ${entry.locked.origin ?? 'the application'}`)
  if (change.stamp !== entry.stamp) throw refuse('conflict', 'was changed by someone else meanwhile')

  // The source does not hold what is shown, so no part of that can be left unwritten.
  const isRestored = Boolean(entry.isRefused && 'value' in change && isEqual(change.value, entry.value))
  const storing = { setting: path, wanted, target, isInferred }
  const edits = planChange(change, node, entry, isRestored, storing)
  if (edits.length === 0) return
  const next = 'value' in change ? change : isUnset(change) ? entry.unset : entry.reset
  const removals = leaveBranch(node, next?.value, storing)
  const batch = batches.get(target) ?? { target, settings: [], edits: [], expected: [], unset: [] }
  batches.set(target, batch)
  // What a switch writes gives way to what was typed for the same key.
  batch.edits = members ? [...edits, ...batch.edits] : batch.edits.concat(edits, removals)
  batch.settings.push(path, ...removals.map((removal) => removal.path))
  if (isUnset(change)) batch.unset.push(path)
  // A value that the source holds and the configuration refused is in the banner, and saving over it is the repair.
  const isRepair = isRestored || (!field.item && entry.isRefused)
  // Switching a group on writes nothing that another writer's keys could be lost to.
  if (!isRepair && !(members && next?.value)) batch.expected.push({ path, value: valueAt(wanted.values, path) })
}

function planChange(
  change: Change,
  { path, id, field, members }: Node,
  entry: Entry,
  isRestored: boolean,
  storing: Storing,
): Edit[] {
  if (isUnset(change)) return [{ path, value: undefined }]
  if (!('value' in change)) return [createReset(path, storing)]
  if (members) {
    if (typeof change.value !== 'boolean')
      throw failure({ code: 'invalid', path: id, message: 'expected true or false' })
    if (change.value === entry.value) return []
    return change.value ? [{ path, value: SWITCHED_ON }] : clear(path, field, storing)
  }
  const next = dropOtherBranches(field, change.value)
  guardRestricted(field, entry.value, next, path)
  return planEdits(path, field, isRestored ? undefined : entry.value, next, storing)
}

function isUnset(change: Change): boolean {
  return 'unset' in change && change.unset === true
}
