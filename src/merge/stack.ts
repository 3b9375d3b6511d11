// The rule of merging. Loading takes these steps through the whole schema, and a question takes them down one path.
import { defaultFor, shapeDefault } from '../schema/defaults.js'
import { childField, type Field } from '../schema/field.js'
import type { Segment } from '../tree/path.js'
import { childOf, isTree, type Tree } from '../tree/tree.js'
import { contentOf, ListPatch, Replace } from './markers.js'

/** What the layers hold at one key, over the schema's default. */
export interface Stack {
  field: Field | undefined
  /** One entry for each layer, lowest first: `undefined` where it has nothing here. */
  held: readonly unknown[]
  /** The entries that count, lowest first: one winner, some trees, or a list and its patches. */
  values: readonly unknown[]
  /** The index of the lowest layer that counts. */
  lowest: number
  /** The layers below this index are not merely outranked: a list, a marker or an outer key took them away. */
  hiddenBelow: number
  /** The default, if it shows through. */
  fallback: unknown
  /** Whether the key is there, which its field's own default does not bring about. */
  isGiven: boolean
  /** What references and ciphertext came to. */
  resolved: ReadonlyMap<unknown, unknown> | undefined
}

/** The default of a root that has none. */
export const EMPTY: Tree = Object.freeze({})

/** Trees merge, patches change a list, and anything else takes the place of what is beneath. */
export function createStack(
  field: Field | undefined,
  held: readonly unknown[],
  inherited?: unknown,
  resolved?: Stack['resolved'],
  hiddenBelow = 0,
): Stack {
  let fallback = defaultFor(field, inherited)
  let isGiven = inherited !== undefined
  let lowest = hiddenBelow
  let values: unknown[] = []
  let top: unknown
  for (let index = lowest; index < held.length; index++) {
    let value = held[index]
    if (value === undefined) continue
    const joins = value instanceof ListPatch ? isList(top) : isTree(value) && isTree(top)
    if (!joins) {
      values = []
      lowest = index
    }
    if (value instanceof Replace || Array.isArray(value)) hiddenBelow = index
    if (value instanceof Replace) {
      fallback = value.keepsDefault && defaultFor(field, value.keepsDefault.inherited)
      isGiven = value.keepsDefault?.inherited !== undefined
      value = value.value
    }
    top = value
    if (value !== undefined) values.push(value)
  }
  if (resolved?.has(top)) {
    // A resolved value is final, as a default is: nothing merges into it.
    values = []
    lowest = held.length
    if (resolved.get(top) !== undefined) {
      fallback = resolved.get(top)
      isGiven = true
    }
  } else if (top !== undefined) {
    isGiven = true
    fallback = typeof top === 'object' && fallback !== undefined ? defaultBeneath(values, fallback, field) : undefined
  }
  return { field, held, values, lowest, hiddenBelow, fallback, isGiven, resolved }
}

/** One step down. */
export function descend({ field, held, fallback, resolved, lowest }: Stack, key: Segment): Stack {
  const children = []
  for (const value of held) children.push(childOf(contentOf(value), key))
  return createStack(childField(field, key), children, childOf(fallback, key), resolved, lowest)
}

export function stackAt(root: Stack, path: readonly Segment[]): Stack {
  return path.reduce(descend, root)
}

/** The highest value that counts, else the default. Where that is a tree or list, `merge` gives the whole. */
export function winnerOf({ values, fallback }: Stack): unknown {
  return values.length > 0 ? values[values.length - 1] : fallback
}

/** The winner at one key of a stack of trees, if it is text, a number or a boolean. Most are, and need no descent. */
export function scalarAt({ values, fallback }: Stack, key: string): unknown {
  for (let index = values.length - 1; index >= -1; index--) {
    const tree = (index < 0 ? fallback : values[index]) as Tree | undefined
    const value = tree?.[key]
    if (value !== undefined) return typeof value !== 'object' && Object.hasOwn(tree as Tree, key) ? value : undefined
  }
  return undefined
}

export function isList(value: unknown): boolean {
  return Array.isArray(value) || value instanceof ListPatch
}

/** A default merges as a lowest layer would, except that a union's is only for the branch that it names. */
function defaultBeneath(values: readonly unknown[], given: unknown, field: Field | undefined): unknown {
  const fallback = shapeDefault(given, field)
  if (values[0] instanceof ListPatch) return Array.isArray(fallback) ? fallback : undefined
  if (!isTree(values[0]) || !isTree(fallback)) return undefined
  for (const tag of field?.tags ?? []) {
    const chosen = (values as Tree[]).findLast((tree) => tree[tag] !== undefined)?.[tag]
    if (chosen !== undefined && String(chosen) !== String(fallback[tag])) return undefined
  }
  return fallback
}
