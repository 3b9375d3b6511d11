import { backoff, pause, startTimer } from '../sources/timing.js'
import { StoreError } from './errors.js'
import type { Call } from './store.js'

export interface Patience {
  timeout: number
  retries: number
  /** Aborts when the configuration closes. */
  signal: AbortSignal
  /** Someone awaits the result. Sockets never keep the process alive, so the timer of such a call does. */
  awaited?: boolean
}

// A mistaken header must not keep a fleet from its settings for good.
const LONGEST_RETRY_AFTER = 3_600_000

/** Runs an action, and again after each failure that may pass, all within one timeout. */
export async function withRetries<Result>(
  action: (call: Call) => Promise<Result>,
  patience: Patience,
): Promise<Result> {
  const { timeout, retries } = patience
  const end = performance.now() + timeout
  return within(patience, async (call) => {
    for (let failures = 1; ; failures++) {
      try {
        return await action(call)
      } catch (error) {
        if (!(error instanceof StoreError && error.transient) || failures > retries) throw error
        const wait = error.retryAfter + backoff(failures)
        // The store's own words say more than a timeout would.
        if (performance.now() + wait >= end || !(await pause(wait, call.signal))) throw error
      }
    }
  })
}

/** Gives an action a signal that aborts when the time is up, and fails then whether or not the action heeds it. */
export function within<Result>(
  { timeout, signal, awaited }: Omit<Patience, 'retries'>,
  action: (call: Call) => Promise<Result>,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const controller = new AbortController()
    const release = () => {
      clearTimeout(timer)
      signal.removeEventListener('abort', close)
    }
    const stop = (reason: StoreError) => {
      release()
      reject(reason)
      controller.abort(reason)
    }
    const close = () => stop(new StoreError('the configuration was closed', { transient: true }))
    const timer = startTimer(timeout, () => stop(noAnswer(timeout)), awaited)
    if (signal.aborted) return close()
    signal.addEventListener('abort', close)
    action({ signal: controller.signal, timeout }).finally(release).then(resolve, reject)
  })
}

/** The wait that an answer asks for, in milliseconds. A date counts from the server's own clock, which may not be ours. */
export function parseRetryAfter(headers: { 'retry-after'?: string; date?: string } = {}): number {
  const { 'retry-after': wait = '', date = '' } = headers
  const delay = /^\d+(\.\d+)?$/.test(wait) ? Number(wait) * 1000 : parseDate(wait) - (parseDate(date) || Date.now())
  return delay > 0 ? Math.min(delay, LONGEST_RETRY_AFTER) : 0
}

/** One of HTTP's three forms of a date names no zone, and is in GMT too. */
function parseDate(text: string): number {
  return Date.parse(text.replace(/:\d\d \d{4}$/, '$& GMT'))
}

function noAnswer(timeout: number): StoreError {
  const time = timeout < 1000 ? `${Math.round(timeout)} ms` : `${+(timeout / 1000).toFixed(1)} s`
  return new StoreError(`no answer within ${time}`, {
    transient: true,
    hint: 'check that the server is up and can be reached, or raise timeout',
  })
}
