import type { NormalizedLayer, Runtime, Snapshot, SourceState } from '../../internal.js'
import {
  at,
  chooseTarget,
  createResolution,
  findMount,
  listTargets,
  namesOf,
  ownPathIn,
  routeKey,
} from '../../internal.js'
import type { Segment } from '../../tree/path.js'
import { valueAt } from '../../tree/tree.js'

/** A source that the page saves to, and its place among the layers. */
export interface Target {
  runtime: Runtime
  state: SourceState
  name: string
  /** It takes the keys below this one. */
  at: readonly Segment[]
  /** There is none while its file is not there. */
  own: NormalizedLayer | undefined
  lower: readonly NormalizedLayer[]
}

/** The sources that the page may save to, lowest first. Throws a `ConfigError` if that cannot be told. */
export function targetsOf(runtime: Runtime, snapshot: Snapshot, to: string | readonly string[] | undefined): Target[] {
  const chosen = to === undefined ? listTargets(runtime) : [to].flat().map((name) => chooseTarget(runtime, name))
  let end = 0
  return runtime.sources.flatMap((state) => {
    const { length } = state.inUse.layers
    end += length
    if (!chosen.includes(state)) return []
    // Of a source with several layers, `save` edits the highest.
    return {
      runtime,
      state,
      name: namesOf(state)[0] as string,
      at: findMount(state),
      own: length > 0 ? snapshot.layers[end - 1] : undefined,
      lower: snapshot.layers.slice(0, length > 0 ? end - 1 : end),
    }
  })
}

/** Where a key is saved. */
export function targetFor(
  targets: readonly Target[],
  snapshot: Snapshot,
  path: readonly Segment[],
): Target | undefined {
  const states = targets.map(({ state }) => state)
  const chosen = targets[0] && routeKey(targets[0].runtime, snapshot, states, path)
  return targets.find(({ state }) => state === chosen)
}

/** What the target itself holds for a key, with its markers and encrypted values as they are. */
export function heldBy({ own }: Target, snapshot: Snapshot, path: readonly Segment[]): unknown {
  const [entry] = own ? at(createResolution(snapshot.setup, [own.closed ?? own]), path).entries : []
  return entry?.path.length === path.length ? entry.value : undefined
}

/** Whether the target has no place for the parts of a list or map: it is a variable, or one text, encrypted perhaps. */
export function holdsInOnePiece({ own }: Target, path: readonly Segment[]): boolean {
  if (!own) return false
  return own.binding !== undefined || typeof valueAt(own.loaded.layer.values, ownPathIn(own, path)) === 'string'
}
