import { messageOf } from '../report/error.js'
import { isPending, type Soon } from '../sources/list.js'

// A longer timer would fire at once.
const LONGEST_TIMER = 2 ** 31 - 1

/** Calls code that is not ours. Whether it throws or rejects, that goes to `onFailure` and no further. */
export function callUserCode(call: () => unknown, onFailure: (error: unknown) => void): Soon<unknown> {
  try {
    const result = call()
    return isPending(result) ? result.then(undefined, onFailure) : undefined
  } catch (error) {
    return onFailure(error)
  }
}

/** What a source or resolver threw. A parser's message is left out, since it quotes input that may be a secret. */
export function describeUserError(error: unknown): string {
  const name = String((error as Error | undefined)?.name)
  const isParsers = /^(SyntaxError|YAMLException|YAMLParseError|TomlError)$/.test(name)
  return isParsers ? `it could not parse what it got (${name})` : messageOf(error)
}

interface Deadline<Value> {
  /** It rejects once the time is up or `cancel` is called, whatever the code goes on to do. */
  result: Soon<Value>
  isLate(): boolean
  cancel(): void
}

/** Calls code that is not ours and may never answer. `onLate` gets a value that comes when nobody waits for it. */
export function withDeadline<Value>(
  call: (signal: AbortSignal) => Soon<Value>,
  milliseconds: number,
  onLate?: (value: Value) => void,
): Deadline<Value> {
  const controller = new AbortController()
  const { signal } = controller
  const work = call(signal)
  let isLate = false
  const deadline = { isLate: () => isLate, cancel: () => controller.abort() }
  if (!isPending(work)) return { ...deadline, result: work }
  const result = new Promise<Value>((resolve, reject) => {
    const giveUp = () => {
      clearTimeout(timer)
      reject(signal.reason)
    }
    const expire = () => {
      isLate = true
      controller.abort()
    }
    const timer = setTimeout(expire, Math.min(milliseconds, LONGEST_TIMER))
    signal.addEventListener('abort', giveUp)
    work.then(
      (value) => {
        clearTimeout(timer)
        if (signal.aborted) onLate?.(value)
        else resolve(value)
      },
      (error) => {
        clearTimeout(timer)
        reject(error)
      },
    )
  })
  return { ...deadline, result }
}

/** A timer that does not keep the process alive, where the runtime has such a notion. */
export function startIdleTimer(milliseconds: number, action: () => void): ReturnType<typeof setTimeout> {
  const timer = setTimeout(action, Math.min(milliseconds, LONGEST_TIMER))
  timer.unref?.()
  return timer
}
