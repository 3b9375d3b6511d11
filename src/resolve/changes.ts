// What a walk can take over from the one before it.
import type { Stack } from '../merge/stack.js'
import { isSame } from '../tree/diff.js'
import { freezeOrReuse } from '../tree/freeze-node.js'
import { pathId } from '../tree/path.js'
import { isTree, own, put } from '../tree/tree.js'
import type { Earlier, Walk } from './walk-state.js'

// In a smaller group it is as quick to look at every key.
const LARGE = 64
const sizes = new WeakMap<object, number>()

/** Layers never change, so the very same values give the same result. */
export function isUnchanged(stack: Stack, { stack: before }: Earlier, run: Walk): boolean {
  // The same path may come from another file now.
  if (stack.field?.kind === 'path' || run.volatile?.has(pathId(run.path))) return false
  const { values, fallback } = stack
  const isSameLength = values.length === before.values.length
  return fallback === before.fallback && isSameLength && values.every((value, index) => value === before.values[index])
}

export function reuseInstance(value: unknown, earlier: Earlier): unknown {
  return isSame(value, earlier.value) ? earlier.value : value
}

/**
 * A large group after a change to a few of its keys, made without visiting the others. Nothing if keys come or go,
 * since their order then has to be worked out again.
 */
export function updateTree(stack: Stack, earlier: Earlier, run: Walk, walkKey: (key: string) => unknown): unknown {
  const { value: before } = earlier
  const keys = isTree(before) && !run.volatile?.has(pathId(run.path)) ? changedKeys(stack, earlier.stack) : undefined
  if (!keys || !isTree(before) || !isLarge(before)) return undefined
  const problemsBefore = run.problems.length
  const changed = keys.map((key) => [key, walkKey(key)] as const)
  if (run.problems.length > problemsBefore) return before
  if (changed.some(([key, value]) => value === undefined || !Object.hasOwn(before, key))) return undefined
  if (changed.every(([key, value]) => Object.is(value, own(before, key)))) return before
  const tree = { ...before }
  for (const [key, value] of changed) put(tree, key, value)
  sizes.set(tree, sizes.get(before) as number)
  return freezeOrReuse(tree, undefined, run.decorate, run.path)
}

/** The keys of the trees that only one of two stacks has, if the others are shared in the same order. */
function changedKeys(stack: Stack, before: Stack): string[] | undefined {
  const only = (one: Stack, other: Stack) => one.values.filter((value) => !other.values.includes(value))
  const [added, removed] = [only(stack, before), only(before, stack)]
  const shared = before.values.filter((value) => !removed.includes(value))
  const isInOrder = stack.values.filter((value) => !added.includes(value)).every((value, at) => value === shared[at])
  const trees = [...added, ...removed]
  if (stack.fallback !== before.fallback || !isInOrder || !trees.every(isTree) || trees.some(isLarge)) return undefined
  return [...new Set(trees.flatMap(Object.keys))]
}

function isLarge(tree: object): boolean {
  if (!sizes.has(tree)) sizes.set(tree, Object.keys(tree).length)
  return (sizes.get(tree) as number) >= LARGE
}
