// What `console.log` shows of the values, and of any group or list in them.
import type { Setup } from '../definition/setup.js'
import type { NormalizedLayer } from '../layers/layer.js'
import type { Resolution } from '../layers/resolution.js'
import { contentOf } from '../merge/markers.js'
import { pathId, type Segment } from '../tree/path.js'
import { forEachLeaf, valueAt } from '../tree/tree.js'
import { maskLeaves } from './mask.js'
import { isMasked, isMaskedKey } from './secrecy.js'

/** A configuration, as far as printing needs to know it. */
export interface Printed {
  setup: Setup
  snapshot?: Resolution
  /** The keys that a source or a reference made secret in an earlier snapshot, by `pathId`. */
  formerSecrets?: Set<string>
}

/**
 * A part of the values, masked. It may be from an earlier snapshot, which it does not hold on to, since parts are
 * shared by many; so in such a part, whatever has ever been secret stays hidden.
 */
export function printValues({ setup, snapshot, formerSecrets }: Printed, path: Segment[], part: unknown): unknown {
  const isOld = valueAt(snapshot?.values, path) !== part
  const wasSecret = (leaf: readonly Segment[]) =>
    isOld && leaf.some((_key, depth) => formerSecrets?.has(pathId(leaf.slice(0, depth + 1))))
  const isHidden = (leaf: readonly Segment[], value: unknown) =>
    wasSecret(leaf) || (snapshot ? isMasked(snapshot, leaf, value) : isMaskedKey(setup, leaf, value))
  return maskLeaves(part, path, isHidden)
}

/** Notes what was secret in a snapshot that is being replaced, where the key alone would not tell. */
export function rememberSecrets(printed: Printed, previous: Resolution, next: Resolution): void {
  printed.formerSecrets ??= new Set()
  const { formerSecrets } = printed
  for (const id of previous.tainted) formerSecrets.add(id)
  for (const layer of previous.layers.filter((each) => !next.layers.includes(each))) {
    for (const [id, { secret }] of [...(layer.assignments ?? []), ...(layer.opened ?? [])])
      if (secret) formerSecrets.add(id)
    if (layer.loaded.layer.secret) noteLeaves(layer.tree, [], formerSecrets)
  }
}

function noteLeaves(held: NormalizedLayer['tree'], at: Segment[], ids: Set<string>): void {
  const note = (leaf: unknown, path: Segment[]) =>
    contentOf(leaf) === leaf ? ids.add(pathId(path)) : noteLeaves(contentOf(leaf), path, ids)
  forEachLeaf(held, note, at)
}
