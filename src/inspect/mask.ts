import { maskUrls } from '../report/mask.js'
import { MASK } from '../report/masked.js'
import { isDate, isRegExp } from '../schema/readers.js'
import { formatPath, type Segment } from '../tree/path.js'
import { isTree, put, type Tree } from '../tree/tree.js'
import type { Mask } from './types.js'

/** A copy of a value that is fit to be shown, given which of its leaves are hidden. */
export function maskLeaves(
  value: unknown,
  path: readonly Segment[],
  isHidden: (path: readonly Segment[], value: unknown) => boolean,
  mask?: Mask,
): unknown {
  if (Array.isArray(value)) return value.map((item, index) => maskLeaves(item, [...path, index], isHidden, mask))
  if (isTree(value)) {
    const tree: Tree = {}
    for (const [key, child] of Object.entries(value))
      put(tree, freeKey(tree, maskUrls(key)), maskLeaves(child, [...path, key], isHidden, mask))
    return tree
  }
  if (value === undefined || value === null) return value
  const hide = (text: string) => (mask ? mask(text, showPath(path)) : MASK)
  if (isHidden(path, value)) return hide(typeof value === 'object' ? '' : String(value))
  if (typeof value === 'string') return maskUrls(value, hide)
  if (typeof value !== 'object' || isDate(value) || isRegExp(value) || ArrayBuffer.isView(value)) return value
  // An instance may hold anything, a connection's password too, so only its name is shown.
  return value instanceof URL ? maskUrls(value.href, hide) : `[${value.constructor?.name || 'object'}]`
}

/** A path as text that is fit to be shown. A map's key may be a URL with a password. */
export function showPath(path: readonly Segment[]): string {
  return formatPath(path.map((key) => (typeof key === 'string' ? maskUrls(key) : key)))
}

/** Two keys that differ only in their passwords must not become one. */
function freeKey(tree: Tree, key: string): string {
  let free = key
  for (let count = 2; Object.hasOwn(tree, free); count++) free = `${key} (${count})`
  return free
}
