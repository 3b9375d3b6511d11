import { isTree, put, type Tree } from '../tree/tree.js'
import { contentOf, ListPatch } from './markers.js'
import { descend, isList, type Stack, scalarAt, winnerOf } from './stack.js'

/** A stack as one plain value, not converted. A key that only its own default would fill is left out. */
export function merge(stack: Stack): unknown {
  if (!stack.isGiven) return undefined
  const winner = winnerOf(stack)
  if (stack.values.length === 0) return winner
  if (isList(winner)) return Array.from({ length: lengthOf(stack) }, (_item, index) => merge(descend(stack, index)))
  if (!isTree(winner)) return winner
  const tree: Tree = {}
  for (const key of keysOf(stack)) {
    const value = scalarAt(stack, key) ?? merge(descend(stack, key))
    if (value !== undefined) put<unknown>(tree, key, value)
  }
  return tree
}

/** The same, with the key's own default where nothing gives it. */
export function mergeOrDefault(stack: Stack): unknown {
  return stack.isGiven ? merge(stack) : stack.fallback
}

/** Every key that a stack of trees names, in the order in which they first appear. Some may have been unset. */
export function keysOf({ values, fallback }: Stack): Iterable<string> {
  const trees = (fallback === undefined ? values : [fallback, ...values]) as readonly Tree[]
  if (trees.length === 1) return Object.keys(trees[0] as Tree)
  const keys = new Set<string>()
  for (const tree of trees) for (const key of Object.keys(tree)) keys.add(key)
  return keys
}

/** How many items a stack of a list and its patches has. Only the last can be unset. */
export function lengthOf(stack: Stack): number {
  let length = Array.isArray(stack.fallback) ? stack.fallback.length : 0
  for (const value of stack.values) {
    if (Array.isArray(value)) length = value.length
    else for (const index of Object.keys(contentOf(value) as Tree)) length = Math.max(length, Number(index) + 1)
  }
  if (winnerOf(stack) instanceof ListPatch) while (length > 0 && !descend(stack, length - 1).isGiven) length--
  return length
}
