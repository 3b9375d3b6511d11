// A save is a plan, one check of it, and one write.

import type { Setup } from '../definition/setup.js'
import { ConfigError, isConfigError } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import type { SaveOptions } from '../runtime/config.js'
import { beginSave, type PendingSave } from '../runtime/overrides.js'
import { refuseSealed } from '../runtime/pins.js'
import { closedError } from '../runtime/queue.js'
import { peek, reloadSome } from '../runtime/reload.js'
import type { Candidates } from '../runtime/resources.js'
import type { Runtime } from '../runtime/runtime.js'
import { describeThrow } from '../runtime/source-errors.js'
import type { SourceState } from '../runtime/source-state.js'
import { findTransformedTwice } from '../runtime/transformed-twice.js'
import type { Edit } from '../tree/edit.js'
import type { Segment } from '../tree/path.js'
import type { Tree } from '../tree/tree.js'
import { type Checked, checkPlan, rememberChecks } from './check.js'
import { createPlan, inputsOnTop, inputsWith, type Plan, type PlanRequest, type SaveContext } from './plan.js'
import { findShadowed } from './read-back.js'
import { normalizeRequest, type SaveRequest, toRequest } from './request.js'
import { chooseTarget } from './target.js'
import { redactMessage, scrub, writeSource } from './write.js'

/** `config.save`. */
export async function saveChanges(
  runtime: Runtime,
  scope: readonly Segment[],
  changes: Tree | undefined,
  options: SaveOptions,
): Promise<void> {
  return save(runtime, toRequest(runtime, scope, changes, options))
}

/** Takes down what is to be saved as it is now, and saves it when its turn comes. */
export async function save(runtime: Runtime, given: SaveRequest): Promise<void> {
  const request = normalizeRequest(runtime, given)
  if (runtime.queue.isClosed) throw closedError()
  const pending = beginSave(runtime)
  const task = async () => {
    let released: readonly Edit[] = []
    try {
      const edits = request.edits ?? pending.listOverrides(request.scope ?? [])
      if (edits.length > 0 && (await carryOut(runtime, { ...request, edits }, pending, !request.edits)))
        released = edits
    } catch (error) {
      // Formats and sources do not know the name that titles a report.
      throw isConfigError(error) ? new ConfigError(error.issues, runtime.setup) : error
    } finally {
      pending.end(released)
    }
  }
  return runtime.queue.enqueue(task, { lanes: findLanes(runtime, request) })
}

/** What `save` would say of the sources as they were last read. Nothing is read, opened or written. */
export function checkSave(runtime: Runtime, given: SaveRequest & { edits: readonly Edit[] }): readonly Issue[] {
  try {
    const request = { ...given, edits: normalizeRequest(runtime, given, false).edits ?? [] }
    refuseSealed(runtime.seals, request.edits)
    const { results, answers, overrides } = runtime.current()
    const state = chooseTarget(runtime, request.to, request.edits)
    const context = { runtime, state, results, answers, overridesAfter: () => overrides }
    checkPlan(createPlan(context, request), rememberChecks(runtime.setup.check))
    return []
  } catch (error) {
    if (isConfigError(error)) return error.issues
    throw error
  }
}

/** Saves, and says whether the values follow. */
async function carryOut(runtime: Runtime, request: PlanRequest, pending: PendingSave, areOverrides: boolean) {
  refuseSealed(runtime.seals, request.edits)
  const state = chooseTarget(runtime, request.to, request.edits)
  const result = await peek(runtime, state)
  if (result.issues) throw scrub(result.issues, runtime)
  const context: SaveContext = {
    runtime,
    state,
    results: runtime.current().results.with(runtime.sources.indexOf(state), result),
    answers: { known: new Map(runtime.answers.known) },
    overridesAfter: () => pending.preview(request.edits),
  }
  // The plan refuses a reference from the page, so no resolver may be asked for it first.
  if (runtime.setup.resolvers && !request.isUntrusted) await runtime.fetchAnswers(inputsOnTop(context, request.edits))
  const plan = createPlan(context, { ...request, areOverrides })
  if (runtime.setup.resolvers) await runtime.fetchAnswers(inputsWith(context, plan.edited))

  const check = rememberChecks(runtime.setup.check)
  const candidates: Candidates = new Map()
  try {
    const { wanted: before } = runtime
    const checked = await write(plan, check, candidates)
    const isAdopted = checked !== undefined && (await adoptWritten(context, checked, check, candidates))
    for (const warning of findShadowed(runtime, state, plan.landed, plan.target.name)) runtime.warn(warning)
    for (const warning of findTransformedTwice(request.edits, before, runtime.wanted)) runtime.warn(warning)
    runtime.audience?.saved(plan.target.name)
    return isAdopted
  } finally {
    await runtime.resources?.discard(candidates)
  }
}

/** Checks the plan, tries the resources, and has the source make the edits. Gives what should result, if it is valid. */
async function write(plan: Plan, check: Setup['check'], candidates: Candidates): Promise<Checked | undefined> {
  const { runtime, state } = plan.context
  let checked = checkPlan(plan, check)
  const refusal = checked && (await runtime.resources?.open(checked.outcome.snapshot, candidates))
  if (refusal) throw refusal
  const verify = (current: Tree) => {
    checked = checkPlan(plan, check, current, checked)
  }
  const { by } = plan.request
  const message = redactMessage(runtime, plan.request.message, plan.onTop)
  try {
    if (plan.needsWrite) await writeSource(state, plan.ownEdits, { verify, secret: plan.holdsSecret, by, message })
    return checked
  } catch (error) {
    throw isConfigError(error) ? error : scrub(describeThrow(state.source, error, 'written'), runtime, plan.onTop)
  }
}

/** Makes the values follow a write, and says whether they do. The write stands either way, so nothing is thrown. */
async function adoptWritten(context: SaveContext, checked: Checked, check: Setup['check'], candidates: Candidates) {
  const { runtime, state, answers, overridesAfter: overrides } = context
  const error = await reloadSome(runtime, [state], { afterSave: { answers, overrides, check, candidates } })
  if (!error) return true
  // The source cannot be read back just now, or someone else has spoilt it since.
  const index = runtime.sources.indexOf(state)
  const results = runtime.current().results.with(index, checked.inputs.results[index] as SourceState['inUse'])
  const inputs = { ...checked.inputs, results, overrides: overrides() }
  const outcome = runtime.tryEvaluate(inputs, check)
  if (outcome instanceof Error || runtime.resources?.needOpening(outcome.snapshot, candidates)) return false
  runtime.commit(inputs, outcome, () => runtime.resources?.swap(outcome.snapshot, candidates))
  state.error = error
  return true
}

/** The source that a save will go to, if that can be told before its turn. */
function findLanes(runtime: Runtime, { to, edits }: SaveRequest): SourceState[] | undefined {
  try {
    // What `set` holds depends on the saves before it, so such a save passes none.
    return edits && [chooseTarget(runtime, to, edits)]
  } catch {
    return undefined
  }
}
