import { at } from '../inspect/at.js'
import type { Snapshot } from '../layers/resolution.js'
import { createStack } from '../merge/stack.js'
import type { ConfigError } from '../report/error.js'
import type { Field } from '../schema/field.js'
import { isTextKind } from '../schema/kinds.js'
import type { Problem } from '../schema/schema.js'
import { shapeText } from '../schema/text.js'
import { resolvePath } from '../sources/files/paths.js'
import { pathId, type Segment } from '../tree/path.js'
import { reportFindings } from './issues.js'
import { walk } from './walk.js'

/** The error for keys that a program needs and no source has. */
export function missingKeys(snapshot: Snapshot, paths: readonly (readonly Segment[])[]): ConfigError {
  return reportFindings(snapshot, { problems: paths.map((path) => ({ code: 'required', path })) })
}

/** One value in the type of a field, or an error as if the schema had that field. */
export function convertAt(snapshot: Snapshot, path: readonly Segment[], value: unknown, field: Field): unknown {
  const problems: Problem[] = []
  const written = typeof value === 'number' && isTextKind(field.kind) ? at(snapshot, path).written : undefined
  const given = typeof value === 'string' ? shapeText(value, field) : (written ?? value)
  const converted = walk(createStack(field, [], given), {
    lenient: false,
    problems,
    path: [...path],
    resolvePath: (text, inner) => resolvePath(at(snapshot, inner).folder, text),
  })
  if (problems.length === 0) return converted
  const tainted = field.options.secret ? new Set([...snapshot.tainted, pathId(path)]) : snapshot.tainted
  throw reportFindings({ ...snapshot, tainted }, { problems })
}
