import type { Setup } from '../definition/setup.js'
import type { Stack } from '../merge/stack.js'
import type { Issue } from '../report/issue.js'
import type { Field } from '../schema/field.js'
import type { Assignment, Binding, Layer } from '../sources/source.js'
import type { Segment } from '../tree/path.js'

/** One layer as its source gave it. Each load makes new ones, so work on a layer is remembered here. */
export interface LoadedLayer {
  name: string
  layer: Layer
  /** It holds what the program itself gave, through `set` and its like. */
  isOverride?: boolean
  /** It is an override that stands in for values about to be saved, so it may hold what a source may. */
  isTrial?: boolean
  /** A fork shares its parent's layers, and its schema too. */
  normalized?: NormalizedLayer
}

/** A layer in the form that merging takes: under the schema's own keys, with its markers read. */
export interface NormalizedLayer {
  loaded: LoadedLayer
  /** It may hold markers and deferred values. */
  tree: unknown
  issues: Issue[]
  warnings: Issue[]
  deferred: Deferred[]
  /** Texts that are not expanded, with the nested keys that they seem to refer to. */
  unexpanded?: { path: readonly Segment[]; text: string; names: string[] }[]
  /** Where the layer spells a key in a way of its own, by `pathId`. */
  spellings: Map<string, readonly Segment[]>
  /** For a layer of flat names, what they mean, and the same by `pathId`. */
  binding?: Binding
  assignments?: Map<string, Assignment>
  /** The layers beneath, if `tree` would differ over others. */
  lower?: readonly NormalizedLayer[]
  /** The lists and groups that it gives as one template or encrypted text, by `pathId`. */
  opened?: ReadonlyMap<string, Opened>
  /** The same layer before those were opened. */
  closed?: NormalizedLayer
}

/** What such a text stands for. */
export interface Opened {
  text: Deferred
  value: unknown
  secret: boolean
}

/** A text that is worked out only after merging, and only if no higher layer covers it. */
export class Deferred {
  constructor(
    /**
     * A `reference` names a secret for a resolver, `appended` extends `beneath`, and `suspect` looks like masked
     * output or like another tool's ciphertext.
     */
    readonly kind: 'template' | 'encrypted' | 'reference' | 'appended' | 'suspect',
    readonly text: string,
    readonly layer: NormalizedLayer,
    readonly path: readonly Segment[],
    readonly beneath: unknown,
  ) {}
}

/** One pass over one layer. The code for unusual values gets this, and goes on with the pass through `visit`. */
export interface Scan {
  readonly layer: NormalizedLayer
  readonly setup: Setup
  /** The key that it has reached. */
  path: Segment[]
  /** It is inside a list or a `$replace`, where no layer lies beneath. */
  isDetached: boolean
  /** Work that needs the whole tree, such as moving a renamed key to another group. */
  readonly lastSteps: ((tree: unknown) => void)[]
  /** The normalized form of the value at `path`. `undefined` leaves the key out. */
  visit(value: unknown, field: Field | undefined): unknown
  visitChild(key: Segment, value: unknown, field: Field | undefined): unknown
  /** What lies beneath the key at `path`. */
  beneath(field: Field | undefined): Stack
}
