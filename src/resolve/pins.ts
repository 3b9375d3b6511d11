import type { Pin, Resolution } from '../layers/resolution.js'
import { Replace } from '../merge/markers.js'
import { merge } from '../merge/merge.js'
import { createStack, stackAt } from '../merge/stack.js'
import { isSame } from '../tree/diff.js'
import { withValue } from '../tree/tree.js'

/** Lays each pinned key over the layers, where they no longer give it what they gave. */
export function applyPins(resolution: Resolution, pins: readonly Pin[]): Resolution {
  const { field, held, fallback } = resolution.stack
  const pinned = pins
    .filter(({ path, input }) => !isSame(merge(stackAt(resolution.stack, path)), input))
    // As a default, the earlier input is final: nothing more merges into it.
    .map(({ path, input }) => withValue(undefined, path, new Replace(undefined, { inherited: input })))
  return { ...resolution, pins, stack: createStack(field, [...held, ...pinned], fallback) }
}
