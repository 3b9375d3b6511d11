import type { NormalizedLayer, Resolution, Runtime, Snapshot, SourceState } from '../../internal.js'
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
import { childOf, valueAt } from '../../tree/tree.js'

/** A source that the page saves to, and its place among the layers. */
export interface Target {
  runtime: Runtime
  state: SourceState
  name: string
  /** It takes the keys below this one. */
  at: readonly Segment[]
  /** There is none while its file is not there. */
  own: NormalizedLayer | undefined
  /** That layer by itself, with its encrypted values closed, and the layers beneath it. */
  alone: Resolution
  beneath: Resolution
}

/** The sources that the page may save to, lowest first. Throws a `ConfigError` if that cannot be told. */
export function findTargets(
  runtime: Runtime,
  snapshot: Snapshot,
  to: string | readonly string[] | undefined,
): Target[] {
  const chosen = to === undefined ? listTargets(runtime) : [to].flat().map((name) => chooseTarget(runtime, name))
  let end = 0
  return runtime.sources.flatMap((state) => {
    const { length } = state.inUse.layers
    end += length
    if (!chosen.includes(state)) return []
    // Of a source with several layers, `save` edits the highest.
    const own = length > 0 ? snapshot.layers[end - 1] : undefined
    return {
      runtime,
      state,
      name: namesOf(state)[0] as string,
      at: findMount(state),
      own,
      alone: createResolution(snapshot.setup, own ? [own.closed ?? own] : []),
      beneath: createResolution(snapshot.setup, snapshot.layers.slice(0, own ? end - 1 : end)),
    }
  })
}

/** Where a key is saved. */
export function findTarget(
  targets: readonly Target[],
  snapshot: Snapshot,
  path: readonly Segment[],
): Target | undefined {
  const states = targets.map(({ state }) => state)
  const chosen = targets[0] && routeKey(targets[0].runtime, snapshot, states, path)
  return targets.find(({ state }) => state === chosen)
}

/** What the target itself holds for a key, with its markers and encrypted values as they are. */
export function heldBy({ alone }: Target, path: readonly Segment[]): unknown {
  const [entry] = at(alone, path).entries
  return entry?.path.length === path.length ? entry.value : undefined
}

/** Whether the target says anything of a key, be it only a marker. */
export function isSavedIn(target: Target, path: readonly Segment[]): boolean {
  return childOf(heldBy(target, path.slice(0, -1)), path.at(-1) as Segment) !== undefined
}

/** Whether the target has no place for the parts of a list or map: it is a variable, or one text, encrypted perhaps. */
export function holdsInOnePiece({ own }: Target, path: readonly Segment[]): boolean {
  if (!own) return false
  return own.binding !== undefined || typeof valueAt(own.loaded.layer.values, ownPathIn(own, path)) === 'string'
}
