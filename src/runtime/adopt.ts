import type { Setup } from '../definition/setup.js'
import type { ConfigError } from '../report/error.js'
import { isPending, type Soon } from '../sources/list.js'
import type { Inputs } from './inputs.js'
import type { Candidates } from './resources.js'
import type { Runtime } from './runtime.js'

interface Options {
  check?: Setup['check']
  /** Resources that a save has opened already. Whoever gives them closes those that are left. */
  candidates?: Candidates
  /** How to wait for the resolvers. */
  wait<Value>(work: () => Soon<Value>): Soon<Value>
}

/**
 * Makes new inputs the current ones, if the resolvers answer, the result is valid and each resource opens. Gives the
 * error if not. Nothing is awaited between the last look at the inputs and the commit, so no `set` can be lost.
 */
export async function adopt(runtime: Runtime, look: () => Inputs, options: Options): Promise<ConfigError | undefined> {
  const { check, wait, candidates = new Map() } = options
  try {
    for (;;) {
      const inputs = look()
      const asking = runtime.fetchAnswers(inputs)
      if (isPending(asking)) {
        await wait(() => asking)
        continue
      }
      const outcome = runtime.tryEvaluate(inputs, check)
      if (outcome instanceof Error) return outcome
      const { resources, snapshot: before } = runtime
      if (resources?.needOpening(outcome.snapshot, candidates)) {
        const error = await resources.open(outcome.snapshot, candidates)
        if (error) return error
        if (runtime.snapshot !== before || runtime.resources?.needOpening(outcome.snapshot, candidates)) continue
      }
      await runtime.commit(inputs, outcome, () => resources?.swap(outcome.snapshot, candidates))
      return undefined
    }
  } finally {
    if (!options.candidates) await runtime.resources?.discard(candidates)
  }
}
