// What the command and the page need of a runtime, beyond the public API.
import type { Snapshot } from '../layers/resolution.js'
import type { Issue } from '../report/issue.js'
import { auditFields } from '../resolve/audit.js'
import { UNRESOLVED } from '../resolve/references/answers.js'
import type { Config } from './config.js'
import { layersOf } from './inputs.js'
import type { Runtime } from './runtime.js'
import { RUNTIME, View } from './view.js'

export function runtimeOf<Values>(config: Config<Values>): Runtime {
  return (config as unknown as View)[RUNTIME]
}

/** The public face of a runtime that has a snapshot. */
export function toConfig(runtime: Runtime & { snapshot?: Snapshot }): Config {
  return new View(runtime) as unknown as Config
}

/** What is wrong with a runtime's sources as they were last read. It is valid if there are no issues. */
export function findIssues(runtime: Runtime): {
  issues: readonly Issue[]
  warnings: readonly Issue[]
  snapshot?: Snapshot
} {
  const outcome = runtime.tryEvaluate(runtime.current())
  if (!(outcome instanceof Error))
    return { issues: [], warnings: outcome.snapshot.warnings, snapshot: outcome.snapshot }
  const issues = outcome.issues.filter(({ hint }) => !runtime.setup.offline || hint !== UNRESOLVED)
  return { issues, warnings: outcome.warnings }
}

/** The faults in a runtime's schema and files that are too costly to look for on every start. */
export function audit(runtime: Runtime): Issue[] {
  const { schema } = runtime.setup
  const ofSchema = schema ? (schema.audit?.(auditFields) ?? auditFields(schema.root)) : []
  return [...ofSchema, ...layersOf(runtime.current()).flatMap(({ layer }) => layer.audit?.() ?? [])]
}
