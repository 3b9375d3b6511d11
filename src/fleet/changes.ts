import { Deferred } from '../layers/layer.js'
import type { Resolution } from '../layers/resolution.js'
import type { LoadResult } from '../runtime/source-state.js'
import { diff } from '../tree/diff.js'
import type { Segment } from '../tree/path.js'
import { mapLeaves } from '../tree/tree.js'

/** What one source says, under the schema's own keys. */
export function treeOf({ layers }: Resolution, result: LoadResult | undefined): unknown {
  return layers.findLast(({ loaded }) => loaded === result?.layers.at(-1))?.tree
}

/** The keys in which two such trees differ. */
export function findChangedKeys(before: unknown, after: unknown): Segment[][] {
  const asWritten = (tree: unknown) => mapLeaves(tree ?? {}, (leaf) => (leaf instanceof Deferred ? leaf.text : leaf))
  return diff(asWritten(before), asWritten(after)).map(({ path }) => path)
}
