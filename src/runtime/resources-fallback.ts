// The first load is taken before there is any resource, so a source hears only later whether its values work.
import type { Snapshot } from '../layers/resolution.js'
import type { ConfigError } from '../report/error.js'
import { isEqual } from '../tree/diff.js'
import { valueAt } from '../tree/tree.js'
import { adopt } from './adopt.js'
import type { Inputs } from './inputs.js'
import type { Registration, Resources } from './resources.js'
import type { Runtime } from './runtime.js'
import type { LoadResult, SourceState } from './source-state.js'

/** Lets `cached` put back the copy that these values have replaced. */
export async function tellTried({ sources }: Runtime, hasOpened: boolean): Promise<void> {
  await Promise.all(sources.map(({ inUse }) => inUse.layers[0]?.layer.tried?.(hasOpened)))
}

/**
 * Opens a resource on the last good copies that sources offer, and goes over to those. Each such source is then in
 * the state of a running process that has refused a change. Throws the first refusal if that does not work either.
 */
export async function openOnStandIns(runtime: Runtime, registration: Registration, refusal: ConfigError) {
  const { sources, queue } = runtime
  const refused = new Map<SourceState, LoadResult>()
  const offers = new Map<SourceState, LoadResult>()
  for (const state of sources) {
    const layer = state.inUse.layers[0]?.layer
    const layers = layer?.tried && layer.standIn?.(refusal)
    if (!layers) continue
    refused.set(state, state.latest as LoadResult)
    offers.set(state, { ...state.inUse, layers: state.nameLayers(layers) })
  }
  if (offers.size === 0) throw refusal

  const answers = { known: new Map(runtime.answers.known) }
  const results = await runtime.load(
    sources,
    answers,
    (state, load) => offers.get(state) ?? (state.usesBeneath ? load() : state.inUse),
  )
  const look = (): Inputs => ({ sources, results, answers, overrides: runtime.overrides })
  await runtime.fetchAnswers(look())
  const outcome = runtime.tryEvaluate(look())
  const valueIn = (snapshot: Snapshot | undefined) => valueAt(snapshot?.values, registration.path)
  // The same value is not tried twice, or the copy would win by luck.
  if (outcome instanceof Error || isEqual(valueIn(outcome.snapshot), valueIn(runtime.snapshot))) throw refusal

  const resources = runtime.resources as Resources
  resources.registered.add(registration)
  try {
    if (await adopt(runtime, look, { wait: (work) => queue.unlessClosed(work) })) throw refusal
  } finally {
    if (!registration.current) resources.registered.delete(registration)
  }
  for (const [state, latest] of refused) Object.assign(state, { latest, error: refusal })
}
