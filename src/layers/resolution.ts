import type { Setup } from '../definition/setup.js'
import { createStack, EMPTY, type Stack } from '../merge/stack.js'
import type { Issue } from '../report/issue.js'
import type { Binding } from '../sources/source.js'
import type { Segment } from '../tree/path.js'
import type { Tree } from '../tree/tree.js'
import type { NormalizedLayer } from './layer.js'

/** Layers, and what their references came to. It can be asked about any key, whether or not it is valid. */
export interface Resolution {
  setup: Setup
  /** Lowest first. */
  layers: readonly NormalizedLayer[]
  pins: readonly Pin[]
  /** The root of the layers and pins together, from which the values are made. */
  stack: Stack
  /** The values that were encrypted or took in a secret, by `pathId`. */
  tainted: Set<string>
  warnings: readonly Issue[]
  /** What `derive` changed. */
  derived?: Tree
  values?: Tree
}

/** One valid state of a configuration. */
export interface Snapshot extends Resolution {
  /** The values before transforms and `derive`. */
  converted: unknown
  values: Tree
}

/** A key that keeps what it had in an earlier snapshot: it is sealed, or waits for a restart. */
export interface Pin {
  path: readonly Segment[]
  snapshot: Snapshot
  /** What the layers gave it then, merged. */
  input: unknown
}

/** These layers by themselves, with no reference resolved. */
export function createResolution(setup: Setup, layers: readonly NormalizedLayer[]): Resolution {
  const stack = stackLayers(setup, layers)
  return { setup, layers, pins: [], stack, tainted: new Set(), warnings: [], derived: undefined, values: undefined }
}

export function stackLayers({ schema }: Setup, layers: readonly NormalizedLayer[]): Stack {
  const held = []
  for (const { tree } of layers) held.push(tree)
  // The root is there even if no layer is.
  return createStack(schema?.root, held, schema?.root.options.default ?? EMPTY)
}

/** What the command line holds besides settings. */
export function commandLineOf({ layers }: Resolution): NonNullable<Binding['commandLine']> {
  return layers.findLast(({ binding }) => binding?.commandLine)?.binding?.commandLine ?? { args: [], flags: {} }
}
