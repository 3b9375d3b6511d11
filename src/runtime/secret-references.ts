// Asks the resolvers. This is the I/O of secret references; evaluating takes their answers as plain data.
import type { Setup } from '../definition/setup.js'
import type { LoadedLayer } from '../layers/layer.js'
import { isConfigError } from '../report/error.js'
import { scrubber } from '../report/mask.js'
import { type ResolveOptions, resolveLayers } from '../resolve/evaluate.js'
import type { Answers } from '../resolve/references/answers.js'
import { resolverFor } from '../secrets/reference.js'
import { after, all, isPending, type Soon } from '../sources/list.js'
import { describeUserError, withDeadline } from './user-code.js'

type Answer = NonNullable<ReturnType<Answers['known']['get']>>

const MOST_AT_ONCE = 8
/** What is being asked for just now, so that a source which needs the values beneath it causes no second request. */
const underWay = new WeakMap<Answers, Map<string, Promise<void>>>()

/** Adds an answer, or the reason why there is none, for each reference in use that has neither. */
export function fetchAnswers(
  setup: Setup,
  layers: readonly LoadedLayer[],
  options: ResolveOptions & { answers: Answers; closed?: AbortSignal },
  sync?: boolean,
): Soon<void> {
  const { answers, closed } = options
  const wanted = new Set<string>()
  resolveLayers(setup, layers, { ...options, answers: { ...answers, wanted } })
  if (wanted.size === 0) return
  const asking = underWay.get(answers) ?? new Map<string, Promise<void>>()
  underWay.set(answers, asking)

  const ask = (reference: string): Soon<void> => {
    if (answers.known.has(reference) || asking.has(reference)) return asking.get(reference)
    const storing = after(askResolver(setup, reference, sync, closed), (answer) => {
      answers.known.set(reference, answer)
      asking.delete(reference)
    })
    if (isPending(storing)) asking.set(reference, storing)
    return storing
  }
  const waiting = [...wanted]
  const work = (): Soon<void> => {
    for (let reference = waiting.shift(); reference !== undefined; reference = waiting.shift()) {
      const storing = ask(reference)
      if (isPending(storing)) return storing.then(work)
    }
  }
  // An answer may open a group that holds the key for which another is needed.
  return after(all(Array.from({ length: MOST_AT_ONCE }, work)), () => {
    scrubReasons(answers)
    return fetchAnswers(setup, layers, options, sync)
  })
}

/** Whether a secret that was in use has been replaced or dropped. */
export function hasRetired(before: Answers, after: Answers): boolean {
  const isRetired = ([reference, answer]: [string, Answer]) =>
    typeof answer === 'string' && after.known.get(reference) !== answer
  return before !== after && [...before.known].some(isRetired)
}

function askResolver(setup: Setup, reference: string, sync = false, closed?: AbortSignal): Soon<Answer> {
  if (closed?.aborted) return { message: 'the configuration was closed' }
  const { resolveTimeout } = setup.limits
  const late = {
    message: `no answer came within ${resolveTimeout} ms`,
    hint: 'check the service, or raise limits.resolveTimeout',
  }
  try {
    const asking = withDeadline(
      (signal) => resolverFor(reference, setup)?.(reference, { signal, sync, timeout: resolveTimeout }),
      resolveTimeout,
    )
    if (!isPending(asking.result)) return checkAnswer(asking.result)
    if (!sync) {
      closed?.addEventListener('abort', asking.cancel)
      return asking.result
        .then(checkAnswer, (error) => (asking.isLate() ? late : describeFailure(error)))
        .finally(() => closed?.removeEventListener('abort', asking.cancel))
    }
    asking.result.catch(() => {})
    asking.cancel()
    return {
      message: 'its resolver is asynchronous, so loadConfigSync cannot wait for it',
      hint: 'use await loadConfig(...)',
    }
  } catch (error) {
    return describeFailure(error)
  }
}

function checkAnswer(answer: unknown): Answer {
  if (typeof answer === 'string') return answer
  const given = answer === undefined || answer === null ? 'nothing' : 'something other than text'
  return {
    message: `its resolver gave ${given}`,
    hint: 'check that the secret exists; a resolver must return a string',
  }
}

function describeFailure(error: unknown): Answer {
  const [issue] = isConfigError(error) ? error.issues : []
  const hint = 'check that the secret exists, and that this process may read it'
  return { message: issue?.message ?? describeUserError(error), hint: issue?.hint ?? hint }
}

function scrubReasons({ known }: Answers): void {
  const reasons = [...known.values()].filter((answer) => typeof answer !== 'string')
  const scrub = reasons.length > 0 && scrubber([...known.values()].filter((answer) => typeof answer === 'string'))
  if (scrub) for (const reason of reasons) reason.message = scrub(reason.message)
}
