import { at } from '../inspect/at.js'
import type { Pin, Snapshot } from '../layers/resolution.js'
import { isSame } from '../tree/diff.js'
import type { Segment } from '../tree/path.js'
import { isTree, type Tree, valueAt } from '../tree/tree.js'
import type { Inputs } from './inputs.js'
import { previewMerge } from './overrides.js'
import { createPin, keysOfBoth } from './pins.js'
import { Runtime } from './runtime.js'

/** A runtime that starts from what another has read, with overrides of its own. */
export function fork(parent: Runtime, scope: readonly Segment[], tree: Tree): Runtime {
  const { overrides, warnings } = previewMerge(parent, scope, tree)
  const sources = parent.sources.map(({ source }) => source)
  const runtime = new Runtime({ ...parent.setup, watch: false }, parent.platform, sources)
  for (const profile of parent.selected) runtime.selected.add(profile)
  for (const [index, state] of runtime.sources.entries()) {
    const { inUse, usesBeneath, mountedBy } = parent.sources[index] ?? state
    Object.assign(state, { accepted: inUse, latest: inUse, usesBeneath, mountedBy })
  }
  // It is evaluated as a change to its parent's snapshot, so that they share what is the same.
  Object.assign(runtime, { overrides, answers: parent.answers, snapshot: parent.snapshot, restartsOnChange: true })
  runtime.inheritedPins = inheritPins(parent)
  const { snapshot } = runtime.evaluate(runtime.current())
  Object.assign(runtime, { snapshot, wanted: snapshot, restartsOnChange: false })
  for (const warning of warnings) runtime.warn(warning)
  return runtime
}

/**
 * A fork is not sealed, but it is a copy: where a seal or a restart keeps its parent from following the sources, it
 * has the parent's value too, until it sets that key or reloads.
 */
function inheritPins(parent: Runtime): Runtime['inheritedPins'] {
  const snapshot = parent.snapshot as Snapshot
  if (snapshot.pins.length === 0) return undefined
  const paths = findDifferences(at(snapshot, []).input, at(parent.resolve(), []).input, [])
  return keepWhileUnchanged(
    paths.map((path) => createPin(snapshot, path)),
    parent.current(),
  )
}

function keepWhileUnchanged(pins: readonly Pin[], start: Inputs): Runtime['inheritedPins'] {
  const overrideAt = ({ overrides }: Inputs, { path }: Pin) => valueAt(overrides?.layer.values, path)
  return (inputs) =>
    inputs.results.every((result, index) => result === start.results[index])
      ? pins.filter((pin) => overrideAt(inputs, pin) === overrideAt(start, pin))
      : []
}

function findDifferences(one: unknown, other: unknown, path: Segment[]): Segment[][] {
  if (!isTree(one) || !isTree(other)) return isSame(one, other) ? [] : [path]
  return keysOfBoth(one, other).flatMap((key) =>
    findDifferences(valueAt(one, [key]), valueAt(other, [key]), [...path, key]),
  )
}
