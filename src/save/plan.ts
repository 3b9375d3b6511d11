import type { LoadedLayer, NormalizedLayer } from '../layers/layer.js'
import type { Resolution } from '../layers/resolution.js'
import { ConfigError } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import type { Inputs } from '../runtime/inputs.js'
import { withSet } from '../runtime/override-tree.js'
import { toOverrides } from '../runtime/overrides.js'
import type { Runtime } from '../runtime/runtime.js'
import type { LoadResult, SourceState } from '../runtime/source-state.js'
import type { Layer } from '../sources/source.js'
import { applyEdits, type Edit } from '../tree/edit.js'
import { overlaps, type Segment } from '../tree/path.js'
import type { Tree } from '../tree/tree.js'
import { whereEditsLand } from './indexes.js'
import type { SaveRequest } from './request.js'
import { type Spelling, spellEdits } from './spell.js'

/** The sources as one save sees them. */
export interface SaveContext extends Pick<Inputs, 'results' | 'answers'> {
  runtime: Runtime
  /** The source to write. Its entry in `results` is its newest, and the others are those in use. */
  state: SourceState
  /** What `set` will hold once the edits are saved. */
  overridesAfter(): LoadedLayer | undefined
}

export interface PlanRequest extends SaveRequest {
  edits: readonly Edit[]
  /** They are what `set` holds. */
  areOverrides?: boolean
}

/** Edits to one source, in its own spelling. */
export interface Plan extends Omit<Spelling, 'edits'> {
  context: SaveContext
  request: PlanRequest
  /** The layer that is edited (of several, the highest), and the same after the edits. */
  target: LoadedLayer
  edited: LoadedLayer
  ownEdits: readonly Edit[]
  /** A source is not made only to have keys removed from it. */
  needsWrite: boolean
  /** The configuration with the new values on top of everything. */
  onTop: Resolution
  /** The edits, with the indexes that hold once they are all made. */
  landed: readonly Edit[]
}

// The layer that holds the new values while they are tried. It is no place that anyone could look at.
const ON_TOP = 'the values to save'

/** Works out what to write. It reads and changes nothing, and throws if the source has no place for an edit. */
export function createPlan(context: SaveContext, request: PlanRequest): Plan {
  const { runtime, state } = context
  const { layers } = resultOf(context)
  const target = layers.at(-1) ?? createBlank(state)
  const onTop = runtime.resolve(inputsOnTop(context, request.edits, target))
  const top = onTop.layers.at(-1)
  refuse(runtime, top?.loaded.isOverride ? top.issues : [])
  const { edits: ownEdits, landed, ...spelling } = spell(context, request, target, onTop)
  const stored = target.layer.afterEdits?.(ownEdits) ?? applyEdits(target.layer.values, ownEdits)
  const needsWrite = layers.length > 0 || ownEdits.some(({ value }) => value !== undefined)
  return {
    ...spelling,
    context,
    request,
    target,
    edited: withValues(target, stored, ownEdits),
    ownEdits,
    needsWrite,
    onTop,
    landed,
  }
}

/** The edits as they would be made to one state of the target. */
export function spell(context: SaveContext, request: PlanRequest, target: LoadedLayer, after: Resolution) {
  const before = context.runtime.resolve({ ...inputsWith(context, target), overrides: undefined })
  const spelling = spellEdits(request.edits, { ...request, layer: findLayer(before, target), before, after })
  return { ...spelling, landed: whereEditsLand(request.edits, before) }
}

/** The inputs with one layer in the target's place, and what `set` will hold after the save. */
export function inputsWith(context: SaveContext, target: LoadedLayer | undefined): Inputs {
  const { runtime, state, results, answers } = context
  const { sources } = runtime
  const result = resultOf(context)
  const layers = target ? [...result.layers.slice(0, -1), target] : result.layers
  const overrides = context.overridesAfter()
  return { sources, results: results.with(sources.indexOf(state), { ...result, layers }), overrides, answers }
}

/** The same with the new values on top, as if they had been `set`. */
export function inputsOnTop(context: SaveContext, edits: readonly Edit[], target?: LoadedLayer): Inputs {
  const inputs = inputsWith(context, target)
  const overrides = toOverrides(edits.reduce<unknown>(withSet, inputs.overrides?.layer.values), ON_TOP)
  return { ...inputs, overrides: overrides && { ...overrides, isTrial: true } }
}

/** A layer with other values, which these edits have led to. */
export function withValues({ name, layer }: LoadedLayer, values: Tree, edits: readonly Edit[]): LoadedLayer {
  const variables = layer.variables && (values as Layer['variables'])
  const written = (path: readonly Segment[]) => (touches(edits, path) ? undefined : layer.written?.(path))
  return { name, layer: { ...layer, values, variables, written, accepted: undefined } }
}

export function findLayer({ layers }: Resolution, loaded: LoadedLayer): NormalizedLayer {
  return layers.find((layer) => layer.loaded === loaded) as NormalizedLayer
}

export function touches(edits: readonly Edit[], path: readonly Segment[]): boolean {
  return edits.some((edit) => overlaps(edit.path, path))
}

export function refuse({ setup }: Runtime, issues: readonly Issue[]): void {
  const placed = issues.map(({ origin, ...issue }) =>
    origin && origin.source !== ON_TOP ? { ...issue, origin } : issue,
  )
  if (placed.length > 0) throw new ConfigError(placed, setup)
}

function resultOf({ runtime, state, results }: SaveContext): LoadResult {
  return results[runtime.sources.indexOf(state)] as LoadResult
}

function createBlank({ source, context }: SourceState): LoadedLayer {
  const layer = source.blank?.(context) ?? { values: {} }
  return { name: layer.name ?? source.name, layer }
}
