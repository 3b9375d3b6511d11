// The keys that people type.
import type { Resolution, Setup } from '../internal.js'
import { convertLeniently } from '../internal.js'
import { nearest } from '../report/suggest.js'
import { fieldAt } from '../schema/field.js'
import { canonicalPath } from '../schema/spelling.js'
import { formatPath, type Segment, toSegments } from '../tree/path.js'
import { forEachLeaf } from '../tree/tree.js'
import { Refusal, UsageError } from './failure.js'

/** A key in the schema's own spelling, so that `db.pool-size` does for `db.poolSize`. */
export function pathOf(key: string, { schema }: Setup): readonly Segment[] {
  if (key === '') throw new UsageError('the key is empty')
  return canonicalPath(schema?.root, toSegments(key))
}

/** The error for a key with no value, with the one that was perhaps meant. */
export function missingKey(path: readonly Segment[], resolution: Resolution): Refusal {
  const key = formatPath(path)
  const advice = adviseOfVariable(key, resolution)
  if (advice) return new Refusal(`${key} is a variable, and no key`, advice)
  const known = new Set<string>()
  forEachLeaf(convertLeniently(resolution), (_value, leaf) => {
    for (const depth of leaf.keys()) known.add(formatPath(leaf.slice(0, depth + 1)))
  })
  const meant = fieldAt(resolution.setup.schema?.root, path) ? undefined : nearest(key, known)
  return new Refusal(`${key} is not set`, meant ? `did you mean ${meant}?` : '`varve explain` lists the keys that are')
}

/** With a schema, a variable of a .env file is known by the key that it sets, if it sets any. */
function adviseOfVariable(name: string, { setup, layers }: Resolution): string | undefined {
  if (!setup.schema || fieldAt(setup.schema.root, [name])) return undefined
  for (const { binding, loaded } of layers.toReversed()) {
    const { variables = {}, at: mount = [], locate } = loaded.layer
    const assignment = binding?.assignments.find((each) => each.name === name)
    if (assignment) return `name the key that it sets, ${formatPath([...mount, ...assignment.path])}`
    if (Object.hasOwn(variables, name) && locate?.([])?.file)
      return 'declare it in the schema, as `varve init --update` does'
  }
  return undefined
}
