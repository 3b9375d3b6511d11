// The top layer, which `set` and its like change.
import type { LoadedLayer } from '../layers/layer.js'
import * as markers from '../layers/markers.js'
import { ConfigError } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import type { Edit } from '../tree/edit.js'
import type { Segment } from '../tree/path.js'
import { isTree, type Tree, valueAt } from '../tree/tree.js'
import { requireTree, toEdit } from './edits.js'
import { listEdits, listHeld, withDefaultsFor, withMerged, withoutSaved, withSet } from './override-tree.js'
import { refuseSealed } from './pins.js'
import type { Runtime } from './runtime.js'
import { findTransformedTwice } from './transformed-twice.js'

type Step = (overrides: unknown) => unknown

/** A save that has been asked for. Once it has ended, its step takes the saved keys out. */
export interface PendingSave {
  /** What `set` held below a key when the save was asked for. */
  listOverrides(scope: readonly Segment[]): Edit[]
  /** The top layer as it will be if the save makes these edits. */
  preview(edits: readonly Edit[]): LoadedLayer | undefined
  /** Ends it, given the edits whose keys have left the top layer. */
  end(edits: readonly Edit[]): void
}

/**
 * `set` acts at once while a save has to wait. So while any save is open, each step is kept, and all are taken again
 * once the saved keys have left: the end is as if all had happened in order.
 */
const logs = new WeakMap<Runtime, { start: unknown; entries: { step?: Step }[] }>()

/** `undefined` takes the key out. */
export function setOverride(runtime: Runtime, path: readonly Segment[], value: unknown): void {
  const warnings: Issue[] = []
  const edit = toEdit(path, value, runtime.setup, warnings)
  apply(runtime, (overrides) => withSet(overrides, edit), [edit], warnings)
}

export function mergeOverrides(runtime: Runtime, scope: readonly Segment[], tree: Tree): void {
  const warnings: Issue[] = []
  const edit = toEdit(scope, requireTree(tree, 'the changes'), runtime.setup, warnings)
  apply(runtime, (overrides) => withMerged(overrides, edit), listEdits(edit.value, edit.path), warnings)
}

export function resetOverrides(runtime: Runtime, scope: readonly Segment[]): void {
  const edit = toEdit(scope, undefined, runtime.setup, [])
  const removals = listHeld(valuesOf(runtime), edit.path).map(({ path }) => ({ path, value: undefined }))
  apply(runtime, (overrides) => withSet(overrides, edit), removals, [])
}

/** The top layer as it would be with a tree merged into it. */
export function previewMerge(runtime: Runtime, scope: readonly Segment[], tree: Tree) {
  const warnings: Issue[] = []
  const edit = toEdit(scope, requireTree(tree, 'the changes'), runtime.setup, warnings)
  return { overrides: toOverrides(withMerged(valuesOf(runtime), edit)), warnings }
}

export function beginSave(runtime: Runtime): PendingSave {
  const log = logs.get(runtime) ?? { start: valuesOf(runtime), entries: [] }
  logs.set(runtime, log)
  const own: { step?: Step } = {}
  log.entries.push(own)
  const replay = (entries: readonly { step?: Step }[]) =>
    entries.reduce((overrides, { step }) => (step ? step(overrides) : overrides), log.start)
  const release = (edits: readonly Edit[]) => (overrides: unknown) => withoutSaved(overrides, edits)
  return {
    listOverrides: (scope) => listHeld(replay(log.entries.slice(0, log.entries.indexOf(own))), scope),
    preview: (edits) =>
      toOverrides(replay(log.entries.map((entry) => (entry === own ? { step: release(edits) } : entry)))),
    end(edits) {
      own.step = release(edits)
      const open = log.entries.findIndex(({ step }) => !step)
      if (open < 0) logs.delete(runtime)
      else log.start = replay(log.entries.splice(0, open))
    },
  }
}

export function toOverrides(values: unknown, name = 'set'): LoadedLayer | undefined {
  const isEmpty = values === undefined || (isTree(values) && Object.keys(values).length === 0)
  // No step changes a tree in place, so the parts that a change leaves alone keep their identity.
  return isEmpty ? undefined : { name, layer: { values: values as Tree, isFixed: true }, isOverride: true }
}

function valuesOf({ overrides }: Runtime): unknown {
  return overrides?.layer.values
}

function apply(runtime: Runtime, change: Step, edits: readonly Edit[], warnings: readonly Issue[]): void {
  const step: Step = (overrides) => change(withDefaultsFor(overrides, edits, runtime.setup.schema?.root))
  refuseSealed(runtime.seals, edits)
  const values = step(valuesOf(runtime))
  for (const { path, value } of edits) if (value !== undefined) refuseGap(runtime, values, path)
  const inputs = { ...runtime.current(), overrides: toOverrides(values) }
  const outcome = runtime.evaluate(inputs)
  runtime.resources?.refuseChanges(outcome.snapshot)
  logs.get(runtime)?.entries.push({ step })
  const doubts = findTransformedTwice(edits, runtime.wanted, outcome.wanted)
  runtime.commit(inputs, outcome)
  for (const warning of [...warnings, ...doubts]) runtime.warn(warning)
}

/** Normalizing sees gaps in the lists beneath, but in a list that is held here the item has already moved up. */
function refuseGap({ setup }: Runtime, overrides: unknown, path: readonly Segment[]): void {
  for (const [depth, key] of path.entries()) {
    const list = valueAt(overrides, path.slice(0, depth))
    if (!Array.isArray(list) || !(Number(key) >= list.length)) continue
    const issue = markers.gapIssue(path.slice(0, depth + 1), list.length - 1, setup.limits, { source: 'set' })
    throw new ConfigError([issue], setup)
  }
}
