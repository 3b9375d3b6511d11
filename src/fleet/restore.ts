// Puts back what a source held. Its own text is written as it was, so this checks a layer and not a plan of edits.
import { ConfigError, isConfigError } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import type { Inputs } from '../runtime/inputs.js'
import { refuseSealed } from '../runtime/pins.js'
import { reloadSome } from '../runtime/reload.js'
import type { Candidates } from '../runtime/resources.js'
import type { Runtime } from '../runtime/runtime.js'
import type { SourceState } from '../runtime/source-state.js'
import { namesOf } from '../save/target.js'
import type { RestoreOptions } from '../sources/fleet.js'
import type { Layer } from '../sources/source.js'
import { overlaps, toSegments } from '../tree/path.js'
import { findChangedKeys, treeOf } from './changes.js'
import { mountOf } from './choose.js'

/** `write` calls `verify` before each compare-and-swap. `tolerated` are issues that may come back with the old values. */
export function restore<Result>(
  runtime: Runtime,
  state: SourceState,
  write: (verify: RestoreOptions['verify']) => Promise<Result>,
  tolerated: readonly Issue[] = [],
): Promise<Result> {
  const task = async () => {
    const candidates: Candidates = new Map()
    const answers = { known: new Map(runtime.answers.known) }
    let verifying: Promise<boolean> | undefined
    try {
      const result = await write(async (next, current) => {
        verifying = verify({ runtime, state, answers, candidates, tolerated }, next, current)
        await verifying
      })
      const { check } = runtime.setup
      const afterSave = { answers, overrides: () => runtime.overrides, check, candidates }
      // A configuration that is still not valid has no values to bring up to date.
      if (runtime.snapshot || (await verifying)) await reloadSome(runtime, [state], { afterSave })
      if (verifying) runtime.audience?.saved(namesOf(state)[0] as string)
      return result
    } catch (error) {
      throw isConfigError(error) ? new ConfigError(error.issues, runtime.setup) : error
    } finally {
      // The store's timeout may have passed while a resource was opening.
      await verifying?.catch(() => {})
      await runtime.resources?.discard(candidates)
    }
  }
  return runtime.queue.enqueue(task, { lanes: [state] })
}

interface Trial extends Pick<Inputs, 'answers'> {
  runtime: Runtime
  state: SourceState
  candidates: Candidates
  tolerated: readonly Issue[]
}

/** Throws unless the source may hold `next`. Says whether the whole configuration is valid with it. */
async function verify(trial: Trial, next: Layer, current: Layer): Promise<boolean> {
  const { runtime, state, candidates } = trial
  const index = runtime.sources.indexOf(state)
  const [before, after] = [inputsWith(trial, current), inputsWith(trial, next)]
  await runtime.fetchAnswers(after)
  const [from, to] = [before, after].map((inputs) => treeOf(runtime.resolve(inputs), inputs.results[index]))
  const changed = findChangedKeys(from, to)
  refuseSealed(
    runtime.seals,
    changed.map((path) => ({ path })),
  )
  const isChanged = ({ path }: Issue) => path !== '' && changed.some((key) => overlaps(key, toSegments(path)))

  const outcome = runtime.tryEvaluate(after)
  // A bad value that a higher layer hides here would break a process in which none does.
  const uncovered = {
    ...after,
    overrides: undefined,
    results: after.results.map((result, at) => (at > index ? { ...result, layers: [] } : result)),
  }
  const hidden = issuesIn(runtime.tryEvaluate(uncovered, () => [])).filter(
    (issue) => issue.code === 'invalid' && isChanged(issue),
  )
  // A configuration that has never been valid is repaired step by step, so the issues of other keys may stay.
  const standing = runtime.snapshot ? [] : issuesIn(runtime.tryEvaluate(before)).filter((issue) => !isChanged(issue))
  const isKnown = (issue: Issue) =>
    [...standing, ...trial.tolerated].some(({ code, path }) => code === issue.code && path === issue.path)
  const [visible, covered] = [issuesIn(outcome), hidden].map((issues) => issues.filter((issue) => !isKnown(issue))) as [
    Issue[],
    Issue[],
  ]
  if (visible.length + covered.length > 0) throw new ConfigError(visible.length > 0 ? visible : covered)
  if (outcome instanceof Error) return false
  const refusal = await runtime.resources?.open(outcome.snapshot, candidates)
  if (refusal) throw refusal
  return true
}

function inputsWith({ runtime, state, answers }: Trial, layer: Layer): Inputs {
  const inputs = runtime.current()
  const result = { ...state.inUse, issues: undefined, layers: state.nameLayers({ ...layer, at: mountOf(state) }) }
  return { ...inputs, answers, results: inputs.results.with(runtime.sources.indexOf(state), result) }
}

export function issuesIn(outcome: ReturnType<Runtime['tryEvaluate']>): readonly Issue[] {
  return outcome instanceof Error ? outcome.issues : []
}
