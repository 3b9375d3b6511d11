import { isSame } from './diff.js'
import { type Decorate, freezeOrReuse } from './freeze-node.js'
import type { Segment } from './path.js'
import { childOf, isTree, put, type Tree } from './tree.js'

export type { Decorate }

/**
 * A deeply frozen copy that reuses each part of `previous`, an earlier result, whose data is the same.
 * Dates, buffers and other class instances pass through whole and unfrozen.
 */
export function frozenCopy(value: unknown, previous?: unknown, decorate?: Decorate, path: Segment[] = []): unknown {
  if (typeof value !== 'object' || value === previous) return value
  if (!Array.isArray(value) && !isTree(value)) return isSame(value, previous) ? previous : value
  const copy = (Array.isArray(value) ? [...value] : { ...value }) as Tree
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const child = copy[key]
    if (child === undefined && !Array.isArray(value)) delete copy[key]
    else if (typeof child === 'object') {
      path.push(key)
      put(copy, key, frozenCopy(child, childOf(previous, key), decorate, path))
      path.pop()
    }
  }
  return freezeOrReuse(copy, previous, decorate, path)
}
