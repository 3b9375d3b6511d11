// A program that saves a list or group has mostly read it from the values, where transforms have already run.
import type { Snapshot } from '../layers/resolution.js'
import { isEqual } from '../tree/diff.js'
import type { Edit } from '../tree/edit.js'
import type { Segment } from '../tree/path.js'
import { childOf, entriesOf, isContainer, isTree, put, type Tree, valueAt } from '../tree/tree.js'

/** An edit in which each part that is given back unchanged is what the transforms were given for it. */
export function restoreInputs({ path, value }: Edit, { values, converted }: Snapshot): Edit {
  const isWhole = isContainer(value)
  return {
    path,
    value: isWhole ? restore(value, [{ output: valueAt(values, path), input: valueAt(converted, path) }]) : value,
  }
}

interface Pair {
  output: unknown
  input: unknown
}

/** `pairs` are the parts that this one may have been read from, the likeliest first. */
function restore(value: unknown, pairs: readonly Pair[]): unknown {
  const same = pairs.find(({ output, input }) => input !== undefined && isEqual(output, value))
  if (same) return same.input
  const step = ({ output, input }: Pair, key: Segment): Pair => ({
    output: childOf(output, key),
    input: childOf(input, key),
  })
  const [likeliest] = pairs
  if (!likeliest) return value
  if (Array.isArray(value)) {
    const items = entriesOf(likeliest.output).map(([index]) => step(likeliest, index))
    // An item that is given back as it was cannot also be what a new or changed one was made from.
    const free = items.filter(({ output }) => !value.some((item) => isEqual(item, output)))
    return value.map((item, index) => {
      const equal = [items[index], ...items].find((pair) => pair && isEqual(pair.output, item))
      return restore(item, equal ? [equal] : mostAlike(item, free))
    })
  }
  if (!isTree(value)) return value
  const tree: Tree = {}
  for (const [key, child] of Object.entries(value)) {
    // An entry of a map may have been renamed.
    const gone = entriesOf(likeliest.output).filter(([other]) => !Object.hasOwn(value, other) && isContainer(child))
    put(
      tree,
      key,
      restore(
        child,
        [key, ...gone.map(([other]) => other)].map((each) => step(likeliest, each)),
      ),
    )
  }
  return tree
}

/** The item that a changed one has the most members in common with, if there is any. */
function mostAlike(item: unknown, pairs: readonly Pair[]): Pair[] {
  const likeness = ({ output }: Pair) =>
    entriesOf(item).filter(([key, child]) => isEqual(childOf(output, key), child)).length
  return pairs.toSorted((one, other) => likeness(other) - likeness(one)).slice(0, 1)
}
