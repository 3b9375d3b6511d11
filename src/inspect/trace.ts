// Nothing is recorded while loading. These functions find a key's story by taking the same steps down its path.
import { Deferred, type NormalizedLayer } from '../layers/layer.js'
import { openedAt } from '../layers/places.js'
import { type Resolution, stackLayers } from '../layers/resolution.js'
import { contentOf } from '../merge/markers.js'
import { descend, type Stack } from '../merge/stack.js'
import { type Segment, startsWith } from '../tree/path.js'
import { isContainer, valueAt } from '../tree/tree.js'

/** What one layer holds for a key. */
export interface Entry {
  layer: NormalizedLayer
  /** The key; or, where the layer gave one value for a whole group, that group. */
  path: readonly Segment[]
  /** As it was normalized, so it may hold markers and deferred values. */
  value: unknown
  /** A higher layer took it out of the merge, as by replacing the list around it. */
  isHidden: boolean
}

const roots = new WeakMap<object, Stack>()

/** The layers that have something at a path, highest first. */
export function traceEntries({ setup, layers }: Resolution, path: readonly Segment[]): Entry[] {
  const entry = (index: number, at: readonly Segment[], value: unknown, isHidden: boolean): Entry => {
    const layer = layers[index] as NormalizedLayer
    return { layer, path: at, value: openedAt(layer, at)?.text ?? value, isHidden }
  }
  let stack = roots.get(layers) ?? stackLayers(setup, layers)
  roots.set(layers, stack)
  const entries: Entry[] = []
  for (const [depth, key] of path.entries()) {
    const whole = contentOf(stack.values.at(-1))
    if (whole !== undefined && whole !== null && !isContainer(whole))
      entries.push(entry(stack.lowest, path.slice(0, depth), whole, false))
    stack = descend(stack, key)
  }
  for (let index = layers.length - 1; index >= 0; index--) {
    const held = stack.held[index]
    if (contentOf(held) !== undefined) entries.push(entry(index, path, contentOf(held), index < stack.hiddenBelow))
  }
  return entries
}

/** The resolution that a key's value comes from: an earlier one, if the key is pinned. */
export function unpin(resolution: Resolution, path: readonly Segment[]): Resolution {
  const pin = resolution.pins.find((candidate) => startsWith(path, candidate.path))
  return pin ? unpin(pin.snapshot, path) : resolution
}

export function isDerived({ derived }: Resolution, path: readonly Segment[]): boolean {
  return derived !== undefined && path.length > 0 && valueAt(derived, path) !== undefined
}

/** The kind of text that an entry was worked out from, if any. */
export function deferredIn(entry: Pick<Entry, 'value'> | undefined): Deferred | undefined {
  return entry?.value instanceof Deferred ? entry.value : undefined
}
