// What `$replace`, `$unset`, `$append` and an index become once a layer has been normalized.
import type { Tree } from '../tree/tree.js'

/** Hides the layers beneath. With no `value` it leaves only the default, as `$unset` does. */
export class Replace {
  constructor(
    readonly value: unknown,
    /** The default stays beneath `value`. `inherited` takes the place of the field's own. */
    readonly keepsDefault?: { inherited: unknown },
  ) {}
}

/** Changes or adds single items of the list beneath. */
export class ListPatch {
  constructor(readonly items: Tree) {}
}

/** What a layer's value holds, with any marker taken off. */
export function contentOf(held: unknown): unknown {
  if (held instanceof Replace) return contentOf(held.value)
  return held instanceof ListPatch ? held.items : held
}

export function isUnset(held: unknown): boolean {
  return held instanceof Replace && held.value === undefined
}
