import type { Layer, Loaded } from '../../sources/source.js'
import type { Tree } from '../../tree/tree.js'

/** A store gives one layer, and a layer is secret as a whole. So its `SecureString` values travel beside the others. */
export interface ParameterLayer extends Layer {
  secure?: Tree
}

// The engine does less for a layer that it has seen before.
const splits = new WeakMap<Layer, Layer[]>()

export function splitBySecrecy(loaded: Loaded): Loaded {
  const layer = loaded as ParameterLayer | undefined
  if (!layer?.secure) return loaded
  const { secure, ...plain } = layer
  const layers = splits.get(layer) ?? [plain, { ...plain, values: secure, secret: true, interpolate: false }]
  splits.set(layer, layers)
  return layers
}
