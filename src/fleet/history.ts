import { at } from '../inspect/at.js'
import { showPath } from '../inspect/mask.js'
import { failure } from '../report/error.js'
import { MASK } from '../report/masked.js'
import type { RollbackOptions } from '../runtime/config.js'
import type { Runtime } from '../runtime/runtime.js'
import type { SourceState } from '../runtime/source-state.js'
import { redactMessage } from '../save/write.js'
import { fieldAt } from '../schema/field.js'
import { readScalar } from '../schema/kinds.js'
import type { HistoryEntry, Revision } from '../sources/fleet.js'
import { markerOf } from '../tree/markers.js'
import type { Segment } from '../tree/path.js'
import { mapLeaves, type Tree } from '../tree/tree.js'
import { mountOf, openFleet } from './choose.js'
import { restore } from './restore.js'

// A duration or a size stays as it was written.
const TYPED_KINDS = ['int', 'number', 'port', 'boolean']

export async function readHistory(
  runtime: Runtime,
  state: SourceState,
): Promise<{ entries: HistoryEntry[]; hasUnrecordedChange: boolean }> {
  const { entries, hasUnrecordedChange } = await openFleet(state).history()
  const resolution = runtime.snapshot ?? runtime.resolve()
  const mount = mountOf(state)
  const toType = (leaf: unknown, path: readonly Segment[]) => {
    const field = fieldAt(runtime.setup.schema?.root, path)
    return (field && TYPED_KINDS.includes(field.kind) ? readScalar(field, leaf) : undefined) ?? leaf
  }
  // The writer may have had a schema in which the key was no secret yet.
  const show = (value: unknown, key: readonly Segment[]): unknown => {
    const marker = markerOf(value)
    if (marker) return marker === '$unset' ? value : { [marker]: show((value as Tree)[marker], key) }
    return value === undefined || value === MASK ? value : at(resolution, key).mask(mapLeaves(value, toType, key))
  }
  return {
    hasUnrecordedChange,
    entries: entries.map(({ changes, ...entry }) => ({
      ...entry,
      changes: changes.map(({ path, previous, next }) => {
        const key = [...mount, ...path]
        return { path: showPath(key), previous: show(previous, key), next: show(next, key) }
      }),
    })),
  }
}

export async function rollBack(
  runtime: Runtime,
  state: SourceState,
  revision: Revision,
  { by, message = `roll back to revision ${revision}` }: RollbackOptions,
): Promise<{ revision: Revision; kept: string[]; isChanged: boolean }> {
  if (!/^\d{1,15}$/.test(String(revision))) {
    throw failure({ code: 'source', message: 'a revision is a whole number', hint: 'take one from the history' })
  }
  const result = await restore(runtime, state, (verify) =>
    openFleet(state).rollback(Number(revision), { by, message: redactMessage(runtime, message), verify }),
  )
  return { ...result, kept: result.kept.map((path) => showPath([...mountOf(state), ...path])) }
}
