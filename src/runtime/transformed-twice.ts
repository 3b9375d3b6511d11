import type { Snapshot } from '../layers/resolution.js'
import type { Issue } from '../report/issue.js'
import { fieldsAlong } from '../schema/field.js'
import { isEqual } from '../tree/diff.js'
import type { Edit } from '../tree/edit.js'
import { formatPath, type Segment } from '../tree/path.js'
import { forEachLeaf, isContainer, valueAt } from '../tree/tree.js'

/**
 * Warns where a list or group was read and given back, and a part of it has gone through its parser or transform once
 * more. It is no error, since that output may also be meant as an input.
 */
export function findTransformedTwice(edits: readonly Edit[], previous?: Snapshot, next?: Snapshot): Issue[] {
  const schema = previous?.setup.schema
  if (!schema || !next) return []
  const warnings: Issue[] = []
  const visit = (given: unknown, path: Segment[]) => {
    if (!isEqual(given, valueAt(previous.values, path)) || isEqual(given, valueAt(next.values, path))) return
    if (!schema.transforms && !fieldsAlong(schema.root, path).some(({ kind }) => kind === 'custom')) return
    const message = 'was given back as it was read, and has been transformed a second time'
    warnings.push({
      code: 'ambiguous',
      path: formatPath(path),
      message,
      hint: 'Give it in the form that a file would hold',
    })
  }
  for (const { path, value } of edits) if (isContainer(value)) forEachLeaf(value, visit, path)
  return warnings
}
