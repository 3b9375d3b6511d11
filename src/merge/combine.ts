// Two changes as one, for where several must become a single layer: the documents of a YAML file, and calls of `set`.
// The result has the effect on any layers beneath that the two would have as layers of their own.
import { markerOf } from '../tree/markers.js'
import { isTree, own, put, type Tree, toIndex } from '../tree/tree.js'
import { Replace } from './markers.js'

interface Options {
  /** A tree whose keys are indexes changes those items of a list, as in `set`. In a file it replaces the list. */
  patchesLists?: boolean
  /** The trees that earlier calls have made and nobody else holds, which need not be copied again. */
  owned?: Set<unknown>
}

const afterUnset = new WeakSet<object>()

/**
 * `later` laid over `earlier`, both with their markers as people write them. A `Replace` in `later` takes the place
 * of that part of `earlier` and of nothing beneath; with no value it takes the key out.
 */
export function combine(earlier: unknown, later: unknown, options: Options = {}): unknown {
  const value = later instanceof Replace ? later.value : later
  if (markerOf(value) === '$append') return append(earlier, value as Tree)
  if (later instanceof Replace || !isTree(value) || markerOf(value)) return value
  const keys = Object.keys(value)
  const areIndexes = keys.length > 0 && keys.every((key) => toIndex(key) !== undefined)
  if (Array.isArray(earlier) && areIndexes && options.patchesLists) return combineItems(earlier, value, options)

  const marker = markerOf(earlier)
  if (marker === '$replace' || marker === '$unset') {
    const inner = combine((earlier as Tree).$replace, value, options)
    return inner === undefined && marker === '$unset' ? earlier : hiding(earlier as Tree, inner ?? {})
  }
  const isMerged = isTree(earlier) && !marker
  const tree = !isMerged ? {} : options.owned?.has(earlier) ? earlier : { ...earlier }
  options.owned?.add(tree)
  let hasRemoved = false
  for (const key of keys) {
    const child = combine(own(tree, key), value[key], options)
    hasRemoved ||= child === undefined
    if (child === undefined) delete tree[key]
    else put<unknown>(tree, key, child)
  }
  // A tree that removals have emptied goes too, since it would still replace a list beneath.
  if (!hasRemoved || Object.keys(tree).length > 0) return tree
  return isMerged ? undefined : earlier
}

/** Whether a `$replace` stands for a `$unset` and what came after it, so that the default is still beneath it. */
export function keepsDefault(replace: Tree): boolean {
  return afterUnset.has(replace)
}

/** What hid the layers beneath goes on hiding them. */
function hiding(earlier: Tree, value: unknown): Tree {
  const replace = { $replace: value }
  if (markerOf(earlier) === '$unset' || keepsDefault(earlier)) afterUnset.add(replace)
  return replace
}

function append(earlier: unknown, later: Tree): unknown {
  const marker = markerOf(earlier)
  if (marker === '$unset') return hiding(earlier as Tree, later)
  if (marker === '$replace') return hiding(earlier as Tree, append((earlier as Tree).$replace, later))
  const [start, end] = [marker ? (earlier as Tree).$append : earlier, later.$append]
  const fits = Array.isArray(start) ? Array.isArray(end) : typeof start === 'string' && typeof end === 'string'
  if (!fits || Object.keys(later).length > 1) return later
  const joined = (start as unknown[]).concat(end)
  return marker ? { $append: joined } : joined
}

function combineItems(earlier: readonly unknown[], later: Tree, options: Options): unknown[] {
  const list = [...earlier]
  for (const [key, item] of Object.entries(later)) {
    const index = Math.min(Number(key), list.length)
    const combined = combine(list[index], item, options)
    // An item that has lost its last key keeps its place.
    list[index] = combined === undefined && isTree(item) && index < earlier.length ? {} : combined
  }
  return list.filter((item) => item !== undefined)
}
