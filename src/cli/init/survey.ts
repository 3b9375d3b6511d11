import { isModule } from '../../sources/files/find.js'
import { markerOf } from '../../tree/markers.js'
import type { Segment } from '../../tree/path.js'
import { isTree, type Tree } from '../../tree/tree.js'
import { Comments } from './comments.js'
import { isMisreadText } from './guess.js'
import type { Input } from './inputs.js'
import { Key } from './key.js'
import { noteVariables } from './variables.js'

/** Gathers the keys of all the files into one tree. `prefix` is that of the application's variables. */
export function survey(inputs: readonly Input[], prefix: string): Key {
  const root = new Key([])
  const isVariables = ({ layer }: Input) => layer.variables !== undefined
  for (const input of inputs.filter((one) => !isVariables(one) && one.role !== 'mapping')) {
    const { $schema: _editorHint, ...values } = input.layer.values
    // A module may have taken its values from this machine's variables.
    const isBase = input.role === 'base' && !isModule(input.file)
    note(root, values, isBase, { input, comments: new Comments(input), path: [] })
  }
  const mapped = new Map<string, Key[]>()
  for (const { role, layer } of inputs) if (role === 'mapping') noteMapping(root, layer.values, mapped)
  // The schema allows a name to one key only; the mapping goes on serving the others.
  for (const [name, keys] of mapped) if (keys.length > 1) for (const key of keys) key.variables.delete(name)
  noteVariables(root, inputs.filter(isVariables), prefix, mapped)
  return root
}

/** Where a value is written. */
interface Place {
  input: Input
  comments: Comments
  path: Segment[]
}

function note(key: Key, given: unknown, isBase: boolean, place: Place): void {
  const marker = markerOf(given)
  const path = marker ? [...place.path, marker] : place.path
  const value = asWritten(marker ? (given as Tree)[marker] : given, { ...place, path })
  if (typeof key.path.at(-1) === 'string' && !key.doc) key.describe(place.comments.at(place.path), isBase)
  if (marker === '$replace' && isTree(value)) for (const member of key.members.values()) markUnset(member)
  if (marker === '$unset') markUnset(key)
  if (marker === '$unset' || value === undefined) return
  key.isAlwaysSet ||= isBase
  if (typeof value === 'string' && place.input.isOpaque(value)) {
    key.isOpaque = true
    return
  }
  key.samples.push(value)
  if (isBase && !marker) key.fallback = value
  const inside = (segment: Segment) => ({ ...place, path: [...path, segment] })
  if (isTree(value))
    for (const [name, child] of Object.entries(value)) note(key.member(name), child, isBase, inside(name))
  for (const [index, item] of Array.isArray(value) ? value.entries() : []) {
    key.item ??= new Key([...key.path, 0])
    note(key.item, item, false, inside(index))
  }
}

function asWritten(value: unknown, place: Place): unknown {
  if (Array.isArray(value))
    return value.map((item, index) => asWritten(item, { ...place, path: [...place.path, index] }))
  const written =
    typeof value === 'number' || typeof value === 'bigint' ? place.input.layer.written?.(place.path) : undefined
  return written !== undefined && isMisreadText(written, place.path) ? written : value
}

// A default would bring back what a profile has taken away.
function markUnset(key: Key): void {
  key.isEverUnset = true
  for (const member of key.members.values()) markUnset(member)
}

const FORMAT_SAMPLES: Tree = { boolean: true, number: 0.5 }

function noteMapping(key: Key, entry: unknown, mapped: Map<string, Key[]>): void {
  const { __name: name = entry, __format: format } = isTree(entry) ? entry : ({} as Tree)
  if (typeof name !== 'string') {
    if (isTree(entry))
      for (const [member, child] of Object.entries(entry)) noteMapping(key.member(member), child, mapped)
    return
  }
  mapped.set(name, [...(mapped.get(name) ?? []), key])
  key.isMapped = true
  key.isOpen = format !== undefined && !Object.hasOwn(FORMAT_SAMPLES, String(format))
  // A declared variable would come before the mapping, which alone knows the format.
  if (format === undefined) key.variables.add(name)
  else if (key.samples.length === 0) key.samples.push(FORMAT_SAMPLES[String(format)] ?? Symbol('anything'))
}
