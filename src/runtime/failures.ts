// Makes failed reloads known: in the sources' status, and as an event or else as warnings.
import type { ConfigError } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import { isEqual } from '../tree/diff.js'
import type { Runtime } from './runtime.js'
import type { LoadResult, SourceState } from './source-state.js'

/** Why a reload left the old values, and the sources that it had read. */
export interface FailedReload {
  error: ConfigError
  fresh: readonly SourceState[]
}

const ofFailures = new WeakSet<Issue>()

export function reportFailure(runtime: Runtime, failed: FailedReload): void {
  const { error } = failed
  for (const state of blame(runtime, failed)) state.error = error
  if (runtime.listeners.failed(error)) return
  for (const issue of error.issues) {
    const warning = { ...issue, hint: `${asSentence(issue.hint)}The last good values stay in use` }
    ofFailures.add(warning)
    runtime.warn(warning)
  }
}

/** A source that is read by itself may fail in the same way every few seconds. */
export function reportFailureIfNew(runtime: Runtime, failed: FailedReload): void {
  if (blame(runtime, failed).some((state) => state.error?.message !== failed.error.message))
    reportFailure(runtime, failed)
}

/** After a change that was taken. The warnings go once every source is well. */
export function clearFailures(runtime: Runtime, hasNewAnswers: boolean | undefined): undefined {
  const isOfAnswers = ({ code }: Issue) => code === 'reference' || code === 'resource' || code === 'invalid'
  for (const state of hasNewAnswers ? runtime.sources : [])
    if (state.phase === 'current' && state.error?.issues.every(isOfAnswers)) state.error = undefined
  if (runtime.sources.some((state) => state.error)) return
  runtime.lateWarnings = runtime.lateWarnings.filter((warning) => !ofFailures.has(warning))
}

/** Whether a source has given something that the values in use lack. */
export function isHeldBack({ phase, latest, inUse }: SourceState): boolean {
  const valuesOf = (result: LoadResult | undefined) => result?.layers.map(({ layer }) => layer.values)
  return phase === 'refused' && !isEqual(valuesOf(latest), valuesOf(inUse))
}

/**
 * The sources that an error lies in: as far as its issues tell, else those that have changed, else all that were read.
 * Where none was read, a resolver's new answer is at fault, and so the source with the reference.
 */
function blame({ sources }: Runtime, { error, fresh }: FailedReload): readonly SourceState[] {
  const isUnread = (state: SourceState) => Boolean(state.latest?.issues?.length)
  const named = new Set(error.issues.map(({ origin }) => origin?.source))
  const isNamed = (state: SourceState) =>
    named.has(state.source.name) || state.latest?.layers.some(({ name }) => named.has(name))
  const changed = fresh.filter((state) => isUnread(state) || isHeldBack(state))
  const suspects = [changed, fresh, sources].find((states) => states.length > 0) ?? []
  const guilty = suspects.filter((state) => isUnread(state) || isNamed(state))
  return guilty.length > 0 ? guilty : suspects
}

function asSentence(hint: string | undefined): string {
  return hint ? `${hint.charAt(0).toUpperCase()}${hint.slice(1)}${hint.endsWith('?') ? '' : '.'} ` : ''
}
