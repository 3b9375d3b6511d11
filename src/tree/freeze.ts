import { isSame } from './diff.js'
import type { Segment } from './path.js'
import { childOf, isTree, put, type Tree } from './tree.js'

/** Does something to a new tree or list before it is frozen. It must not keep `path`. */
export type Decorate = (fresh: object, path: readonly Segment[]) => void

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

/** Freezes a new tree or list whose children are final, or gives `previous` if that has the very same children. */
export function freezeOrReuse(
  fresh: Tree | unknown[],
  previous: unknown,
  decorate: Decorate | undefined,
  path: readonly Segment[],
): unknown {
  if (previous !== undefined && hasSameChildren(fresh, previous)) return previous
  decorate?.(fresh, path)
  return Object.freeze(fresh)
}

function hasSameChildren(fresh: Tree | unknown[], previous: unknown): boolean {
  if (Array.isArray(fresh) ? !Array.isArray(previous) : !isTree(previous)) return false
  const keys = Object.keys(fresh)
  const oldKeys = Object.keys(previous as Tree)
  return (
    keys.length === oldKeys.length &&
    keys.every((key, index) => key === oldKeys[index] && Object.is((fresh as Tree)[key], (previous as Tree)[key]))
  )
}
