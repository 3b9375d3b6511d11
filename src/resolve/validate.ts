import * as inspecting from '../inspect/index.js'
import * as tainting from '../inspect/taint.js'
import type { Resolution } from '../layers/resolution.js'
import { merge } from '../merge/merge.js'
import type { Stack } from '../merge/stack.js'
import type { Problem } from '../schema/schema.js'
import { type Decorate, frozenCopy } from '../tree/freeze.js'
import type { Tree } from '../tree/tree.js'
import * as auditing from './audit.js'
import * as reporting from './issues.js'

/** What another library's schema makes of the walk's output. With `t` fields alone, the walk has said it all. */
export function validate(
  resolution: Resolution,
  stack: Stack,
  converted: Tree,
  problems: Problem[],
  decorate: Decorate | undefined,
): Tree {
  const { schema } = resolution.setup
  const verdict = schema?.validate?.(
    converted,
    (merge(stack) ?? {}) as Tree,
    (path) => inspecting.at(resolution, path).written,
    (root) => auditing.auditFields(root),
  )
  if (!verdict) return converted
  for (const problem of verdict.problems) problems.push(problem)
  if (verdict.warnings?.length && stack === resolution.stack)
    resolution.warnings = [...resolution.warnings, ...reporting.describeProblems(resolution, verdict.warnings)]
  const values = frozenCopy(verdict.values, converted, decorate) as Tree
  if (values !== converted && schema?.transforms) tainting.taintTransformed(resolution, converted, values)
  return values
}
