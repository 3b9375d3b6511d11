import { messageOf } from '../../report/error.js'
import type { Segment } from '../../tree/path.js'
import { entriesOf } from '../../tree/tree.js'
import type { Problem } from '../schema.js'
import { partsAt } from './parts.js'
import { run, type Verdict } from './run.js'
import type { StandardSchema } from './types.js'

/** The problems of a schema that threw or gave a promise, at the deepest keys whose own schemas do the same. */
export function findThrowers(spec: StandardSchema, value: unknown, verdict: Verdict, path: Segment[] = []): Problem[] {
  const deeper = entriesOf(value).flatMap(([key, child]) => {
    for (const part of partsAt(spec, key)) {
      const inner = run(part, child)
      if (inner.isAsync || 'thrown' in inner) return findThrowers(part, child, inner, [...path, key])
    }
    return []
  })
  if (deeper.length > 0) return deeper
  if (verdict.isAsync) {
    const hint = 'keep it synchronous, and do async work in a function source'
    return [{ code: 'schema', path, message: 'the schema gave a promise: it has an async rule or transform', hint }]
  }
  // A parser quotes a piece of its input, which may be a piece of a secret.
  const reason = messageOf(verdict.thrown).replace(/["'`].*["'`]/s, '"..."')
  return [{ code: 'invalid', path, message: `the schema threw: ${reason}` }]
}
