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
  const known = new Set<string>()
  forEachLeaf(convertLeniently(resolution), (_value, leaf) => {
    for (const depth of leaf.keys()) known.add(formatPath(leaf.slice(0, depth + 1)))
  })
  const meant = fieldAt(resolution.setup.schema?.root, path) ? undefined : nearest(key, known)
  return new Refusal(`${key} is not set`, meant ? `did you mean ${meant}?` : '`varve explain` lists the keys that are')
}
