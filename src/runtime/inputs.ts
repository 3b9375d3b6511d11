import type { LoadedLayer } from '../layers/layer.js'
import type { Pin, Snapshot } from '../layers/resolution.js'
import type { Answers } from '../resolve/references/answers.js'
import type { LoadResult, SourceState } from './source-state.js'

/** What a snapshot is made from. */
export interface Inputs {
  sources: readonly SourceState[]
  /** One for each source. */
  results: readonly LoadResult[]
  /** What `set` holds. */
  overrides?: LoadedLayer
  answers: Answers
}

/** A snapshot, the one that a restart would give, and the keys in which they differ. */
export interface Outcome {
  snapshot: Snapshot
  wanted: Snapshot
  pending: readonly Pin[]
}

export function layersOf({ results, overrides }: Pick<Inputs, 'results' | 'overrides'>): LoadedLayer[] {
  const layers: LoadedLayer[] = []
  for (const result of results) for (const layer of result.layers) layers.push(layer)
  if (overrides) layers.push(overrides)
  return layers
}
