import { tainter } from '../inspect/taint.js'
import { commandLineOf, type Resolution } from '../layers/resolution.js'
import { merge } from '../merge/merge.js'
import { createStack, type Stack } from '../merge/stack.js'
import { limitIssue } from '../report/limits.js'
import { fieldAt } from '../schema/field.js'
import type { Problem } from '../schema/schema.js'
import { diff, isSame } from '../tree/diff.js'
import { frozenCopy } from '../tree/freeze.js'
import { excessOf } from '../tree/measure.js'
import { overlaps, type Segment } from '../tree/path.js'
import { isTree, put, type Tree, valueAt, withValue } from '../tree/tree.js'
import { attempt } from './attempt.js'

type Revalidate = (stack: Stack, problems: Problem[]) => Tree

/** The values with what the definition's `derive` computes on top. Declared keys among those are checked again. */
export function derive(resolution: Resolution, values: Tree, problems: Problem[], revalidate: Revalidate): unknown {
  const { setup } = resolution
  const result = attempt('derive', problems, () => setup.derive?.(values, { flags: commandLineOf(resolution).flags }))
  if (result === undefined) return values
  const excess = excessOf(result, setup.limits)
  const computed = excess ? undefined : frozenCopy(result, values)
  if (excess)
    problems.push({ ...limitIssue(excess, setup.limits, undefined, 'what derive gave is circular, or'), path: [] })
  else if (!isTree(computed)) problems.push({ code: 'schema', path: [], message: 'derive must return a plain object' })
  if (!isTree(computed)) return values

  const derived = findChanges(computed, values)
  tainter(resolution, values)(derived)
  resolution.derived = derived
  let merged = merge(createStack(undefined, [derived], values))
  const root = setup.schema?.root
  const isDeclaredLeaf = (path: readonly Segment[]) => {
    const field = fieldAt(root, path)
    return field !== undefined && (field.kind !== 'group' || !isTree(valueAt(derived, path)))
  }
  const declared = diff({}, derived).filter(({ path }) =>
    path.some((_key, depth) => isDeclaredLeaf(path.slice(0, depth + 1))),
  )
  if (declared.length === 0) return merged
  const found: Problem[] = []
  const input = declared.reduce((tree, { path, next }) => withValue(tree, path, next), merge(resolution.stack))
  const again = revalidate(createStack(root, [], input), found)
  for (const problem of found) if (declared.some(({ path }) => overlaps(path, problem.path))) problems.push(problem)
  // Another library's transforms have run once already.
  if (!setup.schema?.transforms) for (const { path } of declared) merged = withValue(merged, path, valueAt(again, path))
  return merged
}

/** What `derive` really changed, so that `{ ...values, extra }` leaves the other keys their origins. */
function findChanges(computed: Tree, values: unknown): Tree {
  const changes: Tree = {}
  for (const [key, value] of Object.entries(computed)) {
    const before = valueAt(values, [key])
    if (isTree(value) && isTree(before)) {
      const inner = value === before ? {} : findChanges(value, before)
      if (Object.keys(inner).length > 0) put<unknown>(changes, key, inner)
    } else if (!isSame(before, value)) put(changes, key, value)
  }
  return changes
}
