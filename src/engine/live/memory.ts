import { ConfigError } from '../../report/error.js'
import type { Edit } from '../../tree/edit.js'
import type { Segment } from '../../tree/path.js'
import { isTree, type Tree, valueAt } from '../../tree/tree.js'
import * as markers from '../pipeline/markers.js'
import type { Reading } from '../pipeline/snapshot.js'
import { editOf, requireTree } from './given.js'
import { editsHeld, editsIn, withDefaultsFor, withMerged, withoutSaved, withSet } from './held.js'
import type { Live } from './live.js'
import { refuseSealed } from './pins.js'

type Step = (held: unknown) => unknown

/**
 * The top layer, which `set` and its like change. They act at once while a save has to wait, so each step that follows
 * a save is kept, and taken again once the saved keys have left: the end is as if all had happened in order.
 */
export class Memory {
  /** What was held when the oldest unfinished save was asked for. */
  private beforeSave: unknown
  /** For each unfinished save, the steps between it and the next. */
  private readonly stepsAfter: Step[][] = []

  constructor(private readonly live: Live) {}

  private get held(): unknown {
    return this.live.store.memory?.layer.values
  }

  /** `undefined` takes the key out. */
  set(path: readonly Segment[], value: unknown): void {
    const edit = editOf(path, value, this.live.store.setup)
    this.take((held) => withSet(held, edit), [edit])
  }

  merge(at: readonly Segment[], tree: Tree): void {
    const edit = this.mergeEdit(at, tree)
    this.take((held) => withMerged(held, edit), editsIn(edit.value, edit.path))
  }

  reset(at: readonly Segment[]): void {
    const edit = editOf(at, undefined, this.live.store.setup)
    const removals = editsHeld(this.held, edit.path).map(({ path }) => ({ path, value: undefined }))
    this.take((held) => withSet(held, edit), removals)
  }

  /** This layer as it would be with a tree merged into it. */
  merged(at: readonly Segment[], tree: Tree): Reading | undefined {
    return memoryOf(withMerged(this.held, this.mergeEdit(at, tree)))
  }

  /** Marks the moment at which a save is asked for. Saves end in the same order. */
  beginSave(): void {
    if (this.stepsAfter.push([]) === 1) this.beforeSave = this.held
  }

  /** What was held below a key when the running save was asked for. */
  toSave(at: readonly Segment[]): Edit[] {
    return editsHeld(this.beforeSave, at)
  }

  /** This layer as it will be if the running save makes these edits. */
  afterSave(edits: readonly Edit[]): Reading | undefined {
    return memoryOf(replay(this.stepsAfter.flat(), withoutSaved(this.beforeSave, edits)))
  }

  /** Ends the running save, given the edits whose keys have left this layer. */
  endSave(edits: readonly Edit[]): void {
    const steps = this.stepsAfter.shift() ?? []
    this.beforeSave = this.stepsAfter.length > 0 ? replay(steps, withoutSaved(this.beforeSave, edits)) : undefined
  }

  private mergeEdit(at: readonly Segment[], tree: Tree): Edit {
    return editOf(at, requireTree(tree, 'the changes'), this.live.store.setup)
  }

  private take(change: Step, edits: readonly Edit[]): void {
    const { live } = this
    const step: Step = (held) => change(withDefaultsFor(held, edits, live.store.setup.schema?.root))
    refuseSealed(live.seals, edits)
    const held = step(this.held)
    for (const { path, value } of edits) if (value !== undefined) this.refuseGap(held, path)
    const inputs = { ...live.store.current(), memory: memoryOf(held) }
    const outcome = live.evaluate(inputs)
    this.stepsAfter.at(-1)?.push(step)
    live.commit(inputs, outcome)
  }

  /** The pipeline sees gaps in the lists beneath, but in a list that is held here the item has already moved up. */
  private refuseGap(held: unknown, path: readonly Segment[]): void {
    const { setup } = this.live.store
    for (const [depth, key] of path.entries()) {
      const list = valueAt(held, path.slice(0, depth))
      if (!Array.isArray(list) || !(Number(key) >= list.length)) continue
      throw new ConfigError(
        [markers.gapIssue(path.slice(0, depth + 1), list.length - 1, setup.limits, { source: 'set' })],
        setup,
      )
    }
  }
}

export function memoryOf(values: unknown, name = 'set'): Reading | undefined {
  const isEmpty = values === undefined || (isTree(values) && Object.keys(values).length === 0)
  return isEmpty ? undefined : { name, layer: { values: values as Tree }, isMemory: true }
}

function replay(steps: readonly Step[], held: unknown): unknown {
  return steps.reduce((tree, step) => step(tree), held)
}
