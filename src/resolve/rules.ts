// What follows the walk: another library's verdict, then the definition's `check` and `derive`.
import type { Setup } from '../definition/setup.js'
import type { Resolution, Snapshot } from '../layers/resolution.js'
import type { Stack } from '../merge/stack.js'
import type { Problem } from '../schema/schema.js'
import { type Decorate, frozenCopy } from '../tree/freeze.js'
import { toSegments } from '../tree/path.js'
import { type Tree, valueAt, withValue } from '../tree/tree.js'
import { attempt } from './attempt.js'
import * as deriving from './derive.js'
import * as reusing from './reuse.js'
import { validate } from './validate.js'

interface Options {
  previous?: Snapshot
  unread?: object
  check?: Setup['check']
  decorate?: Decorate
  /** Walks another stack, for the keys that `derive` changes. */
  convert(stack: Stack, problems: Problem[]): Tree
}

/** The final values, from the converted ones. */
export function applyRules(resolution: Resolution, converted: Tree, problems: Problem[], options: Options): Tree {
  const { setup, pins } = resolution
  const { previous, decorate, check = setup.check } = options
  let values = validate(resolution, resolution.stack, converted, problems, decorate)
  if (problems.length > 0 || options.unread) return values
  if (check) runCheck(() => check(values), problems)
  if (setup.derive && problems.length === 0) {
    const revalidate = (stack: Stack, found: Problem[]) =>
      validate(resolution, stack, options.convert(stack, found), found, decorate)
    values = frozenCopy(deriving.derive(resolution, values, problems, revalidate), values, decorate) as Tree
  }
  if (values === converted) return values
  // A transform or a default may give something new each time, whatever its input.
  const pinned = pins.reduce<unknown>(
    (tree, pin) => withValue(tree, pin.path, valueAt(pin.snapshot.values, pin.path)),
    values,
  )
  values = frozenCopy(pinned, values, decorate) as Tree
  return previous ? reusing.reuseComputed({ ...resolution, converted, values }, previous, decorate) : values
}

function runCheck(check: () => ReturnType<NonNullable<Setup['check']>>, problems: Problem[]): void {
  const complaints = attempt('check', problems, check) ?? []
  if (!Array.isArray(complaints) || complaints.some((each) => each && typeof each.message !== 'string')) {
    problems.push({ code: 'schema', path: [], message: 'check must return a list of { path, message }' })
    return
  }
  for (const { path, message } of complaints.filter(Boolean))
    problems.push({ code: 'invalid', path: toSegments(path ?? ''), message })
}
