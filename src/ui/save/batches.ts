import type { NormalizedLayer } from '../../internal.js'
import { checkSave, ownPathIn, replaceStored, save } from '../../internal.js'
import { isConfigError } from '../../report/error.js'
import type { Issue } from '../../report/issue.js'
import { diff } from '../../tree/diff.js'
import type { Edit } from '../../tree/edit.js'
import { overlaps, type Segment } from '../../tree/path.js'
import type { Model } from '../model/model.js'
import type { Target } from '../model/targets.js'

/** What goes to one source. */
export interface Batch {
  target: Target
  settings: (readonly Segment[])[]
  edits: readonly Edit[]
  /** The real values that the changes were based on. */
  expected: Edit[]
}

/**
 * Saves to each source through the one writer. No write can span two sources, so if one is refused, those before it are
 * taken back. Gives the issues, and the names of the sources where even that failed.
 */
export async function saveBatches(
  model: Model,
  batches: readonly Batch[],
): Promise<{ issues: readonly Issue[]; kept: string[] }> {
  const foreseen = batches.length > 1 ? checkBatches(model, batches) : []
  if (foreseen.length > 0) return { issues: foreseen, kept: [] }
  const undos: { name: string; undo(): Promise<void> }[] = []
  try {
    for (const batch of batches) {
      const { target } = batch
      await save(model.runtime, toRequest(batch))
      if (batch !== batches.at(-1)) undos.unshift({ name: target.name, undo: undoOf(model, batch) })
    }
    return { issues: [], kept: [] }
  } catch (error) {
    const kept: string[] = []
    for (const { name, undo } of undos) await undo().catch(() => kept.push(name))
    const issues = issuesOf(error)
    // A configuration that does not watch has seen neither the undoing nor the change that it met.
    if (undos.length > 0 || issues.some(({ code }) => code === 'conflict')) await model.config.reload().catch(() => {})
    return { issues, kept }
  }
}

/** What `save` would say to each batch, with nothing written. */
export function checkBatches({ runtime }: Model, batches: readonly Batch[]): Issue[] {
  return batches.flatMap((batch) => checkSave(runtime, toRequest(batch)))
}

export function issuesOf(error: unknown): readonly Issue[] {
  if (isConfigError(error)) return error.issues
  throw error
}

/** Writes back what the source itself held, so that an encrypted value or a template returns as it was. */
function undoOf({ wanted }: Model, { target, settings }: Batch): () => Promise<void> {
  const { state, own: before } = target
  const after = wanted.layers.find(({ loaded }) => loaded.name === target.name) as NormalizedLayer
  const ours = [before, after].flatMap((normalized) =>
    normalized ? settings.map((path) => ownPathIn(normalized, path)) : [],
  )
  const changes = diff(before?.loaded.layer.values ?? {}, after?.loaded.layer.values).filter(({ path }) =>
    ours.some((own) => own.length > 0 && overlaps(own, path)),
  )
  const edits = changes.map(({ path, previous }) => ({ path, value: previous }))
  return () => replaceStored(state, after.loaded.layer.values, edits, { secret: false })
}

function toRequest({ target, edits, expected }: Batch) {
  return { edits, expected, to: target.name, isUntrusted: true }
}
