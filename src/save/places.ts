// Where in a layer an edit of a key goes.

import type { NormalizedLayer } from '../layers/layer.js'
import { assignmentAt, ownPathIn } from '../layers/places.js'
import type { Resolution } from '../layers/resolution.js'
import { defaultAt } from '../schema/defaults.js'
import { type Field, fieldAt } from '../schema/field.js'
import type { Edit } from '../tree/edit.js'
import { markerOf, spellsMarker } from '../tree/markers.js'
import { formatPath, pathId, type Segment, startsWith } from '../tree/path.js'
import { isTree, type Tree, valueAt } from '../tree/tree.js'
import { refusal } from './refusal.js'

/** An edit in a layer's own spelling, and the key that it is for. */
export interface Placed extends Edit {
  key: readonly Segment[]
}

/** For a layer that is a tree. */
export function placesInTree({ path: key, value }: Edit, layer: NormalizedLayer, { setup }: Resolution): Placed[] {
  const { values, text } = layer.loaded.layer
  const path = ownPathIn(layer, key)
  refuseIfInText(key, layer)
  const isBorrowed = (segment: Segment, depth: number) => {
    const list = valueAt(values, path.slice(0, depth))
    // A source of text can change one item of the list beneath, but not while it appends to that.
    return typeof segment === 'number' && (text ? markerOf(list) === '$append' : !Array.isArray(list))
  }
  // Writing the whole list here would copy the other layers' items into this one.
  if (path.some(isBorrowed))
    throw refusal(key, layer, 'the list that it is in comes from another source', 'save the whole list')
  const marker = markerOf(value)
  const existing = valueAt(values, path)
  if (marker === '$append' && existing !== undefined)
    return appended({ key, path, value: (value as Tree).$append }, existing, layer)
  const unset = path.findIndex((_key, depth) => String(valueAt(values, [...path.slice(0, depth), '$unset'])) === 'true')
  if (unset >= 0 && value !== undefined) {
    const outer = key.slice(0, key.length - (path.length - unset))
    const fallback = defaultAt(setup.schema?.root, outer)
    if (!isTree(fallback) || Object.keys(fallback).length === 0) return belowUnset({ key, path, value }, unset)
    // `$replace` would take the rest of that default away.
    const name = formatPath(outer)
    throw refusal(key, layer, `$unset puts ${name} back to its default there`, `first remove ${name} from that source`)
  }
  const losesMarker = path.at(-1) === '$replace' && (value === undefined || marker)
  const flat = value === undefined ? flatKeysBelow(key, layer).map((own) => ({ key, path: own, value })) : []
  return [{ key, path: losesMarker ? path.slice(0, -1) : path, value }, ...flat]
}

/** The places of a group's keys that are written outside it, as `db.poolSize: 3` is. */
function flatKeysBelow(key: readonly Segment[], layer: NormalizedLayer): (readonly Segment[])[] {
  const inside = ownPathIn(layer, key)
  return [...layer.spellings.keys()]
    .filter((id) => id.startsWith(`${pathId(key)}\0`))
    .map((id) => ownPathIn(layer, id.split('\0')))
    .filter((path) => !startsWith(path, inside.at(-1) === '$replace' ? inside.slice(0, -1) : inside))
}

/** `$unset` has to stand alone, and `$replace` goes on hiding what it hid. */
function belowUnset({ key, path, value }: Placed, depth: number): Placed[] {
  return [
    { key, path: path.toSpliced(depth, 0, '$replace'), value },
    { key, path: [...path.slice(0, depth), '$unset'], value: undefined },
  ]
}

/** The marker itself would take the place of what this layer holds, so the items are added to that. */
function appended({ key, path, value: items }: Placed, existing: unknown, layer: NormalizedLayer): Placed[] {
  const [list, at] = isTree(existing) ? [existing.$append, [...path, '$append']] : [existing, path]
  if (!Array.isArray(list) || !Array.isArray(items)) throw cannotAppend(key, layer)
  return items.map((value, offset) => ({
    key: [...key, list.length + offset],
    path: [...at, list.length + offset],
    value,
  }))
}

/** A group or list may be given as one text, encrypted perhaps, and the edit of one key would wipe out the rest. */
function refuseIfInText(key: readonly Segment[], layer: NormalizedLayer): void {
  for (let depth = 1; depth < key.length; depth++) {
    const outer = key.slice(0, depth)
    const isText = typeof valueAt(layer.loaded.layer.values, ownPathIn(layer, outer)) === 'string'
    if (!isText || typeof valueAt(layer.tree, outer) !== 'object') continue
    throw refusal(key, layer, `${formatPath(outer)} is written there as one text`, 'edit the source by hand')
  }
}

/** For a layer of flat names: the variables to remove and to set. A group becomes a variable for each of its keys. */
export function placesInVariables({ path, value }: Edit, layer: NormalizedLayer, { setup }: Resolution): Placed[] {
  const { at = [] } = layer.loaded.layer
  const below = (layer.binding?.assignments ?? []).filter((assignment) => startsWith([...at, ...assignment.path], path))
  if (below.length > 0 && markerOf(value) === '$append') throw cannotAppend(path, layer)
  const around =
    value === undefined && below.length === 0 && valueAt(layer.tree, path) !== undefined && assignmentAt(layer, path)
  if (around) {
    const whole = formatPath([...at, ...around.path])
    throw refusal(path, layer, `${around.name} gives all of ${whole} as one text`, `save ${whole} without it`)
  }
  if (value !== undefined) refuseIfInMarker(path, layer)
  const written = variablesFor(path, value, layer, setup.schema?.root)
  const removed = below.filter(({ name }) => !written.some((edit) => edit.path[0] === name))
  return [...removed.map(({ name }) => ({ key: path, path: [name], value: undefined })), ...written]
}

/** A marker has to stand alone, so no other variable can set a key inside what it is about. */
function refuseIfInMarker(key: readonly Segment[], layer: NormalizedLayer): void {
  const { at = [], values } = layer.loaded.layer
  const around = assignmentAt(layer, key)
  if (!around || at.length + around.path.length >= key.length || !spellsMarker(String(values[around.name]))) return
  const whole = formatPath([...at, ...around.path])
  throw refusal(
    key,
    layer,
    `${around.name} holds a marker for all of ${whole}`,
    `first remove ${whole} from that source`,
  )
}

function variablesFor(
  key: readonly Segment[],
  value: unknown,
  layer: NormalizedLayer,
  root: Field | undefined,
): Placed[] {
  if (value === undefined) return []
  if (value === null) throw refusal(key, layer, 'a variable cannot hold null', 'remove the key instead')
  if (isTree(value) && Object.keys(value).every((name) => /^\w+$/.test(name))) {
    const inner = Object.entries(value).flatMap(([name, child]) => variablesFor([...key, name], child, layer, root))
    if (inner.length > 0 || !mayBeAbsent(key, root)) return inner
  }
  const { at = [] } = layer.loaded.layer
  const existing = assignmentAt(layer, key)
  const isOwn = existing && existing.path.length + at.length === key.length
  if (isOwn && existing.literal) throw refusal(key, layer, `${existing.name} reads it from a file`, 'change that file')
  const name = isOwn ? existing.name : layer.binding?.nameOf?.(key.slice(at.length))
  if (name === undefined) throw refusal(key, layer, 'no variable sets this key')
  return [{ key, path: [name], value }]
}

/** An item or an optional group is there only if something says so, even where it has nothing but defaults. */
function mayBeAbsent(key: readonly Segment[], root: Field | undefined): boolean {
  const [field, outer] = [fieldAt(root, key), fieldAt(root, key.slice(0, -1))]
  return Boolean(field?.options.optional) || outer?.kind === 'map' || outer?.kind === 'list'
}

function cannotAppend(key: readonly Segment[], layer: NormalizedLayer): Error {
  return refusal(key, layer, '$append would replace the text that is there', 'save the whole value')
}
