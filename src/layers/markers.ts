import { keepsDefault } from '../merge/combine.js'
import { isUnset, ListPatch, Replace } from '../merge/markers.js'
import { lengthOf, mergeOrDefault } from '../merge/merge.js'
import { createStack, isList, type Stack, winnerOf } from '../merge/stack.js'
import type { Issue, Origin } from '../report/issue.js'
import { type Limits, limitIssue } from '../report/limits.js'
import { groupDefaultAt, shapeDefault } from '../schema/defaults.js'
import type { Field } from '../schema/field.js'
import { markerOf } from '../tree/markers.js'
import { formatPath, pathId, type Segment } from '../tree/path.js'
import { type Tree, toIndex } from '../tree/tree.js'
import { Deferred, type Scan } from './layer.js'
import { originIn, spellingIn } from './places.js'
import { defer } from './scalars.js'

/** Turns `$replace`, `$append` or `$unset` into what merging takes. */
export function readMarker(scan: Scan, tree: Tree, field: Field | undefined): unknown {
  const { layer, path } = scan
  const marker = markerOf(tree) as string
  const given = tree[marker]
  const refuse = (message: string, hint: string) => {
    const origin = originIn(layer, [...path, marker], 'key')
    layer.issues.push({ code: 'invalid', path: formatPath(path), message, origin, hint })
    return undefined
  }
  if (Object.keys(tree).length > 1) return refuse(`has other keys beside ${marker}`, `${marker} must stand alone`)
  const toDefault = () => ({ inherited: groupDefaultAt(scan.setup.schema?.root, path) })
  if (marker === '$unset') {
    const isTrue = given === true || (given === 'true' && layer.loaded.layer.text)
    return isTrue ? new Replace(undefined, toDefault()) : refuse('has a $unset that is not true', 'write $unset: true')
  }
  const here = [...spellingIn(layer, path), marker]
  if (marker === '$replace') {
    layer.spellings.set(pathId(path), here)
    const value = detached(scan, () => scan.visit(given, field))
    if (value instanceof Replace) return value
    return new Replace(value, keepsDefault(tree) ? toDefault() : value === undefined ? { inherited: value } : undefined)
  }

  const stack = scan.beneath(field)
  const beneath = shapeDefault(winnerOf(stack), stack.values.length === 0 ? field : undefined)
  if (Array.isArray(given) && (beneath === undefined || beneath === null || isList(beneath))) {
    const items: Tree = {}
    const length = countItems(stack)
    for (const [offset, item] of given.entries()) {
      layer.spellings.set(pathId([...path, length + offset]), [...here, offset])
      items[length + offset] = detached(scan, () => scan.visitChild(length + offset, item, field?.item))
    }
    return new ListPatch(items)
  }
  if (typeof given === 'string' && (typeof (beneath ?? '') === 'string' || beneath instanceof Deferred))
    return defer(scan, 'appended', given, mergeOrDefault(stack) ?? '')
  return refuse('has a $append that does not fit the value beneath', 'append a list to a list, or text to text')
}

/** Flat names, `mount` and `set` reach into a list by index; in a file, a tree replaces a list. */
export function isListPatch(scan: Scan, keys: readonly string[], field: Field | undefined): boolean {
  const { layer, isOverride } = scan.layer.loaded
  if (!layer.text && !isOverride && scan.path.length >= (layer.at?.length ?? 0)) return false
  if (!keys.every((key) => toIndex(key) !== undefined)) return false
  return field && field.kind !== 'any' ? field.kind === 'list' : isList(winnerOf(scan.beneath(field)))
}

/** Changes single items of the list beneath, given as a tree whose keys are indexes. */
export function patchList(scan: Scan, tree: Tree, field: Field | undefined): ListPatch {
  const { layer, path } = scan
  const items: Tree = {}
  let length = countItems(scan.beneath(field))
  for (const key of Object.keys(tree)) {
    const index = Number(key)
    if (index <= length) {
      length = Math.max(length, index + 1)
      items[key] = scan.visitChild(index, tree[key], field?.item)
    } else {
      const start = `${pathId([...path, key])}\0`
      const inside = [...(layer.assignments?.keys() ?? [])].find((id) => `${id}\0`.startsWith(start))
      const origin = originIn(layer, inside?.split('\0') ?? [...path, key])
      layer.issues.push(gapIssue([...path, index], length, scan.setup.limits, origin))
    }
  }
  // The later items would move up, away from their origins and from what says that they are secret.
  for (const [key, item] of Object.entries(items)) {
    if (!isUnset(item) || Number(key) === length - 1) continue
    const origin = originIn(layer, [...path, key])
    const message = 'cannot be unset, since other items follow it'
    const hint = 'give the whole list without it'
    layer.issues.push({ code: 'invalid', path: formatPath([...path, Number(key)]), message, origin, hint })
    delete items[key]
  }
  return new ListPatch(items)
}

/** The issue for an index past the end of a list. */
export function gapIssue(path: readonly Segment[], length: number, limits: Limits, origin: Origin): Issue {
  const list = formatPath(path.slice(0, -1))
  if (Number(path.at(-1)) >= limits.values)
    return { ...limitIssue('values', limits, origin, 'with this index the list'), path: list }
  const message = `has ${length} ${length === 1 ? 'item' : 'items'}, so item ${path.at(-1)} would leave a gap`
  return {
    code: 'invalid',
    path: list,
    message,
    origin,
    hint: `indexes start at 0, and the next free one is ${length}`,
  }
}

/** How many items a patch would find, which is the length of the list under one that changes nothing. */
function countItems({ field, values, fallback }: Stack): number {
  return lengthOf(createStack(field, [...values, new ListPatch({})], fallback))
}

function detached(scan: Scan, visit: () => unknown): unknown {
  const { isDetached } = scan
  scan.isDetached = true
  const value = visit()
  scan.isDetached = isDetached
  return value
}
