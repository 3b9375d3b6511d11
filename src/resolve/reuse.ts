import type { Snapshot } from '../layers/resolution.js'
import { isEqual } from '../tree/diff.js'
import type { Decorate } from '../tree/freeze.js'
import { frozenCopy } from '../tree/freeze.js'
import type { Segment } from '../tree/path.js'
import { childOf, entriesOf, isTree, put, type Tree, valueAt } from '../tree/tree.js'

/**
 * The values that transforms and `derive` have made, with each unchanged part taken from the snapshot before. An
 * instance may hide its state, so one that looks like the old one counts as unchanged only if its input is too.
 */
export function reuseComputed(snapshot: Snapshot, previous: Snapshot, decorate?: Decorate): Tree {
  const hasSameInput = (path: readonly Segment[]) => {
    const input = valueAt(snapshot.converted, path)
    // `derive` may use any key, so its input is the whole.
    const isDerived = path.length > 0 && valueAt(snapshot.derived, path) !== undefined
    return !isDerived && input !== undefined && input === valueAt(previous.converted, path)
  }
  const reuse = (value: unknown, before: unknown, path: Segment[], isInSameInput: boolean): unknown => {
    if (typeof value !== 'object' || value === before || before === undefined) return value
    const hasSame = isInSameInput || hasSameInput(path)
    if (!isTree(value) && !Array.isArray(value)) {
      // A transform of the group around it may have used other keys too, which only visible state would show.
      const isCertain = snapshot.converted === previous.converted || (hasSame && Object.keys(value ?? {}).length > 0)
      return isCertain && isEqual(value, before) ? before : value
    }
    const copy = (Array.isArray(value) ? [...value] : { ...value }) as Tree
    for (const [key, child] of entriesOf(value)) {
      if (typeof child === 'object') put(copy, key, reuse(child, childOf(before, key), [...path, key], hasSame))
    }
    return copy
  }
  return frozenCopy(reuse(snapshot.values, previous.values, [], false), previous.values, decorate) as Tree
}
