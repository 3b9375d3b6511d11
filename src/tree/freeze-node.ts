import type { Segment } from './path.js'
import { isTree, type Tree } from './tree.js'

/** Does something to a new tree or list before it is frozen. It must not keep `path`. */
export type Decorate = (fresh: object, path: readonly Segment[]) => void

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
