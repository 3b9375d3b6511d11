// Which source a key is saved to.
import { at } from '../inspect/at.js'
import type { NormalizedLayer } from '../layers/layer.js'
import { createResolution, type Resolution } from '../layers/resolution.js'
import { ConfigError } from '../report/error.js'
import type { Runtime } from '../runtime/runtime.js'
import type { SourceState } from '../runtime/source-state.js'
import { displayPath, resolvePath } from '../sources/files/paths.js'
import type { Edit } from '../tree/edit.js'
import { type Segment, startsWith } from '../tree/path.js'
import { withValue } from '../tree/tree.js'

/** The one named; else the conventions' local file; else the only writable one, or the one mounted at the keys. */
export function chooseTarget(
  runtime: Runtime,
  to: string | undefined,
  edits: readonly Pick<Edit, 'path'>[] = [],
): SourceState {
  const writable = runtime.sources.filter(({ source }) => source.write)
  if (to !== undefined) return findNamed(runtime, writable, to)
  const route = (candidates: readonly SourceState[]) => {
    const resolution = candidates.length > 0 ? (runtime.wanted ?? runtime.resolve()) : undefined
    return [...new Set(edits.map(({ path }) => resolution && routeKey(runtime, resolution, candidates, path)))]
  }
  // What a reload has mounted lies above the local file, and would hide a value that was saved there.
  const late = route(writable.filter(({ mountedBy }) => mountedBy !== undefined))
  const main = (late.length === 1 && late[0]) || findMain(writable)
  if (main) return main
  const mounted = writable.filter((state) => findMount(state).length > 0)
  const routes = route(writable.length - mounted.length === 1 ? writable : mounted)
  const [routed, another] = routes
  if (routed && routes.length === 1) return routed
  if (!routed || !another) throw refuseChoice(runtime, writable)
  const message = `these keys belong to several sources, ${namesOf(routed)[0]} and ${namesOf(another)[0]}`
  throw new ConfigError(
    [{ code: 'source', path: '', message, hint: 'one save writes one source: save them apart' }],
    runtime.setup,
  )
}

/** Each mounted source that can be written, and of the others the one that `save` would choose. */
export function listTargets(runtime: Runtime): SourceState[] {
  const writable = runtime.sources.filter(({ source }) => source.write)
  const whole = writable.filter((state) => findMount(state).length === 0)
  const main = findMain(whole)
  if (whole.length > 0 && !main) throw refuseChoice(runtime, whole)
  return writable.filter((state) => state === main || !whole.includes(state))
}

/** Of some sources, the one mounted nearest to a key, unless a higher one would hide it there. */
export function routeKey(
  runtime: Runtime,
  resolution: Resolution,
  candidates: readonly SourceState[],
  path: readonly Segment[],
): SourceState | undefined {
  const able = candidates.filter((state) => findMount(state).length < path.length && startsWith(path, findMount(state)))
  const nearest = able.toReversed().sort((one, other) => findMount(other).length - findMount(one).length)
  return nearest.find((state) => able.length === 1 || !findCover(runtime, resolution, state, path)) ?? able.at(-1)
}

/** The highest layer that would hide what a source says of a key, or a part of that. */
export function findCover(
  { sources }: Runtime,
  { setup, layers }: Resolution,
  state: SourceState,
  path: readonly Segment[],
): NormalizedLayer | undefined {
  const end = sources.slice(0, sources.indexOf(state) + 1).reduce((count, { inUse }) => count + inUse.layers.length, 0)
  // A layer that replaces the group around a key hides it without holding it, so this asks what a value would meet.
  const probe = { tree: withValue(undefined, path, true) } as NormalizedLayer
  return layers
    .slice(end)
    .findLast((layer) => at(createResolution(setup, [probe, layer]), path).winner?.layer !== probe)
}

/** The key that a source's values go under. */
export function findMount({ inUse, source, context }: SourceState): readonly Segment[] {
  return (inUse.layers.at(-1)?.layer ?? (inUse.issues ? undefined : source.blank?.(context)))?.at ?? []
}

/** The names that a source answers to, the most exact first: `config/local.yaml`, then `config/local`. */
export function namesOf({ source, inUse, context }: SourceState): string[] {
  const found = inUse.layers.at(-1)?.name ?? (source.write && !inUse.issues ? source.blank?.(context).name : undefined)
  return found === undefined ? [source.name] : [found, source.name]
}

function findMain(writable: readonly SourceState[]): SourceState | undefined {
  return writable.findLast(({ source }) => source.preferred) ?? (writable.length === 1 ? writable[0] : undefined)
}

function findNamed(runtime: Runtime, writable: readonly SourceState[], to: string): SourceState {
  const { cwd } = runtime.setup
  // A file answers to any path that leads to it.
  const spellings = [to, displayPath(resolvePath(cwd, String(to)), cwd)]
  const isNamed = (state: SourceState) => namesOf(state).some((name) => spellings.includes(name))
  const chosen = writable.findLast(isNamed)
  if (chosen) return chosen
  const message = runtime.sources.some(isNamed) ? `the source ${to} cannot be saved to` : `no source is named ${to}`
  throw refuseChoice(runtime, writable, message)
}

function refuseChoice({ setup }: Runtime, writable: readonly SourceState[], given?: string): ConfigError {
  const lacksLocal = !setup.sources && (setup.local === false || setup.profiles.includes('test'))
  const why = lacksLocal
    ? `config/local.* is not read ${setup.local === false ? 'here' : 'under the profile test'}, and `
    : ''
  const message =
    given ?? (writable.length === 0 ? 'no source can be saved to' : `${why}several sources can be saved to`)
  const choices = writable.map((state) => namesOf(state)[0]).join(', ')
  const hint = choices
    ? `name one with the option to (--to): ${choices}`
    : 'add one, such as fromFile(path, { optional: true })'
  return new ConfigError([{ code: 'source', path: '', message, hint }], setup)
}
