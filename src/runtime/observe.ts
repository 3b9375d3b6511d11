import type { Segment } from '../tree/path.js'
import { valueAt } from '../tree/tree.js'
import type { Runtime } from './runtime.js'

interface Observer {
  next?(value: unknown): void
  complete?(): void
}

/** The value at a path and each later one, as an async iterator that is an observable too. It starts on first use. */
export function observe(runtime: Runtime, path: readonly Segment[]): AsyncIterableIterator<unknown> {
  const { listeners } = runtime
  const subscribe = (observer: Observer) => {
    const unsubscribe = () => {
      for (const stop of stops) stop()
    }
    const complete = () => {
      unsubscribe()
      observer.complete?.()
    }
    const stops = [listeners.subscribe(path, (value) => observer.next?.(value)), listeners.on('close', [], complete)]
    observer.next?.(valueAt(runtime.snapshot?.values, path))
    if (listeners.isClosed) complete()
    return { unsubscribe }
  }
  // RxJS asks for this first. With it, unsubscribing takes effect at once, and not at the next value.
  const observable = (Symbol as { observable?: symbol }).observable ?? '@@observable'
  const subscribeEither = (given: Observer | Observer['next']) =>
    subscribe(typeof given === 'function' ? { next: given } : (given ?? {}))
  return Object.assign(iterate(subscribe), { subscribe: subscribeEither, [observable]: () => ({ subscribe }) })
}

function iterate(subscribe: (observer: Observer) => { unsubscribe(): void }): AsyncIterableIterator<unknown> {
  const values: unknown[] = []
  const waiting: ((result: IteratorResult<unknown>) => void)[] = []
  const end = { done: true, value: undefined } as const
  let subscription: { unsubscribe(): void } | undefined
  let isDone = false
  const flush = () => {
    while (waiting.length > 0 && (values.length > 0 || isDone)) {
      waiting.shift()?.(values.length > 0 ? { done: false, value: values.shift() } : end)
    }
  }
  const complete = () => {
    isDone = true
    flush()
  }
  const next = (value: unknown) => {
    values.push(value)
    flush()
  }
  return {
    [Symbol.asyncIterator]() {
      return this
    },
    next() {
      if (!isDone) subscription ??= subscribe({ next, complete })
      return new Promise((resolve) => {
        waiting.push(resolve)
        flush()
      })
    },
    async return() {
      subscription?.unsubscribe()
      values.length = 0
      complete()
      return end
    },
  }
}
