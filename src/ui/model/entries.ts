import type { LayerInfo, Pin, Snapshot } from '../../internal.js'
import { at, describeLayers, explain, findCover, originIn } from '../../internal.js'
import { MASK } from '../../report/mask.js'
import { formatOrigin } from '../../report/text.js'
import { isDate, isRegExp } from '../../schema/scalars.js'
import { isEqual } from '../../tree/diff.js'
import { overlaps, startsWith, toSegments } from '../../tree/path.js'
import { entriesOf, isContainer, valueAt } from '../../tree/tree.js'
import { type Entry, isHidden, type Json } from '../protocol.js'
import type { Node } from './outline.js'
import { heldAt, shownAt, toJson, typed } from './shown.js'
import { heldBy, type Target, targetFor } from './targets.js'

/** A configuration at one moment. */
export interface Scene {
  running: Snapshot
  /** As it would be after a restart. This is what the page edits. */
  wanted: Snapshot
  seals: readonly Pin[]
  targets: readonly Target[]
}

/** All that the page says of one setting, but for its stamp. */
export function entryOf(node: Node, scene: Scene): Omit<Entry, 'stamp'> {
  const { running, wanted, targets } = scene
  const { path } = node
  const value = shownAt(wanted, path)
  const target = targetFor(targets, wanted, path)
  const locked = lockOf(node, scene, target)
  const origin = value === null && !at(wanted, path).input ? undefined : at(wanted, path).origin
  const shadowed = shadowedAt(wanted, node).map((entry) => ({
    origin: entry.origin,
    value: isHidden(value) && value.text === undefined ? MASK : entry.value,
  }))
  const isPending = running !== wanted && !isEqual(valueAt(running.values, path), valueAt(wanted.values, path))
  return {
    value,
    origin: origin && formatOrigin(origin),
    shadowed: shadowed.length > 0 ? shadowed : undefined,
    reset: target && !locked ? resetOf(node, wanted, target, shadowed) : undefined,
    locked,
    isRefused:
      target?.state.error?.issues.some((issue) => issue.path !== '' && startsWith(toSegments(issue.path), path)) ||
      undefined,
    running: isPending ? { value: shownAt(running, path) } : undefined,
  }
}

function lockOf({ path }: Node, { wanted, seals }: Scene, target: Target | undefined): Entry['locked'] {
  if (seals.some((seal) => overlaps(seal.path, path))) return { by: 'seal' }
  if (at(wanted, path).isDerived || !isData(heldAt(wanted, path))) return { by: 'application' }
  if (!target) return { by: 'storage' }
  const cover = findCover(target.runtime, wanted, target.state, path)
  if (!cover) return undefined
  if (cover.loaded.isOverride) return { by: 'application' }
  const inside = cover.binding?.assignments.find((assignment) =>
    overlaps([...(cover.loaded.layer.at ?? []), ...assignment.path], path),
  )
  const key = inside ? [...(cover.loaded.layer.at ?? []), ...inside.path] : path
  return { by: 'source', origin: formatOrigin(originIn(cover, key)) }
}

/** Functions and class instances can come only from code, and no file could hold them. */
function isData(value: unknown): boolean {
  if (isContainer(value)) return entriesOf(value).every(([, child]) => isData(child))
  return value === null || !['object', 'function'].includes(typeof value) || isDate(value) || isRegExp(value)
}

const described = new WeakMap<object, LayerInfo[]>()

function shadowedAt(snapshot: Snapshot, { path }: Node): NonNullable<Entry['shadowed']> {
  const { shadowed, children } = explain(snapshot, path)
  if (!children) return shadowed.map(({ value, origin }) => ({ value: toJson(value), origin: formatOrigin(origin) }))
  // `explain` goes through a map or a list of groups value by value, and the page shows it as one.
  const resolution = at(snapshot, path).source as Snapshot
  return at(resolution, path)
    .entries.slice(1)
    .map(({ layer: normalized }) => {
      const layers = described.get(resolution) ?? describeLayers(resolution)
      described.set(resolution, layers)
      const value = toJson(valueAt(layers[resolution.layers.indexOf(normalized)]?.values, path))
      return { value, origin: formatOrigin(originIn(normalized, path)) }
    })
}

/** The way back: to the schema's default, or where there is none, to what lies beneath the saved value. */
function resetOf(
  { path, field }: Node,
  wanted: Snapshot,
  target: Target,
  shadowed: readonly { value: Json }[],
): Entry['reset'] {
  const fallback = at(wanted, path).default
  if (fallback !== undefined) {
    if (isEqual(typed(field, fallback), typed(field, heldAt(wanted, path)))) return undefined
    return { value: toJson(at(wanted, path).mask(fallback)) }
  }
  if (heldBy(target, wanted, path) === undefined) return undefined
  return shadowed[0] ? { value: shadowed[0].value } : field.options.optional ? { value: null } : undefined
}
