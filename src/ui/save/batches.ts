import type { NormalizedLayer, Snapshot } from '../../internal.js'
import { checkSave, ownPathIn, replaceStored, save } from '../../internal.js'
import { isConfigError } from '../../report/error.js'
import type { Issue } from '../../report/issue.js'
import { diff } from '../../tree/diff.js'
import type { Edit } from '../../tree/edit.js'
import { overlaps, type Segment } from '../../tree/path.js'
import type { Model } from '../model/model.js'
import type { PageIssue } from '../model/refusals.js'
import type { Target } from '../model/targets.js'

/** What goes to one source. */
export interface Batch {
  target: Target
  settings: (readonly Segment[])[]
  edits: readonly Edit[]
  /** The real values that the changes were based on. */
  expected: Edit[]
  /** The settings that go back to what lies beneath. */
  unset: (readonly Segment[])[]
}

/**
 * Saves to each source through the one writer. No write can span two sources, so if one is refused, those before it are
 * taken back. Gives the issues, among them one for each source where even that failed.
 */
export async function saveBatches(
  model: Model,
  batches: readonly Batch[],
  by: string | undefined,
): Promise<readonly PageIssue[]> {
  const { subject } = model
  const foreseen = batches.length > 1 ? checkBatches(model, batches) : []
  if (foreseen.length > 0) return foreseen
  const undos: { name: string; undo(): Promise<void> }[] = []
  try {
    for (const batch of batches) {
      await save(subject.runtime, { ...toRequest(batch), by })
      // The values follow a save only once they are valid.
      if (!subject.runtime.snapshot) await subject.reread()
      if (batch !== batches.at(-1))
        undos.unshift({ name: batch.target.name, undo: prepareUndo(subject.wanted, batch, by) })
    }
    return []
  } catch (error) {
    const kept: PageIssue[] = []
    for (const { name, undo } of undos)
      await undo().catch(() =>
        kept.push({ code: 'partial', path: '', message: `${name} was saved, and that could not be taken back` }),
      )
    const issues = listIssues(error)
    // A configuration that does not watch has seen neither the undoing nor the change that it met.
    if (undos.length > 0 || issues.some(({ code }) => code === 'conflict')) await subject.reread()
    return [...issues, ...kept]
  }
}

/** What `save` would say to each batch, with nothing written. */
export function checkBatches({ runtime }: Model, batches: readonly Batch[]): Issue[] {
  return batches.flatMap((batch) => checkSave(runtime, toRequest(batch)))
}

export function listIssues(error: unknown): readonly Issue[] {
  if (isConfigError(error)) return error.issues
  throw error
}

/** Writes back what the source itself held, so that an encrypted value or a template returns as it was. */
function prepareUndo(wanted: Snapshot, { target, settings }: Batch, by: string | undefined): () => Promise<void> {
  const { state, own: before } = target
  const after = wanted.layers.find(({ loaded }) => loaded.name === target.name) as NormalizedLayer
  const ours = [before, after].flatMap((normalized) =>
    normalized ? settings.map((path) => ownPathIn(normalized, path)) : [],
  )
  const changes = diff(before?.loaded.layer.values ?? {}, after?.loaded.layer.values).filter(({ path }) =>
    ours.some((own) => own.length > 0 && overlaps(own, path)),
  )
  const edits = changes.map(({ path, previous }) => ({ path, value: previous }))
  return () => replaceStored(state, after.loaded.layer.values, edits, { secret: false, by })
}

function toRequest({ target, edits, expected }: Batch) {
  return { edits, expected, to: target.name, isUntrusted: true }
}
