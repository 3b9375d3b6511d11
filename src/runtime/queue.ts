import { failure } from '../report/error.js'
import type { Soon } from '../sources/list.js'

// How long a task waits for earlier ones that concern other sources, in milliseconds.
const PATIENCE = 1000

/** The source that a task concerns. */
interface Lane {
  /** Settles once the load that is under way has ended. */
  loading?: Promise<unknown>
}

interface TaskOptions {
  /** It concerns only these sources, so it may pass earlier tasks that hang on others. */
  lanes?: readonly Lane[]
  /** Nothing may pass it, since it changes which sources there are. */
  isBarrier?: boolean
}

/** Runs reloads and saves one at a time, in the order in which they were asked for. */
export class Queue {
  isClosed = false
  private last: Promise<unknown> = Promise.resolve()
  private barrier: Promise<unknown> = this.last
  private readonly lastIn = new WeakMap<Lane, Promise<unknown>>()
  private readonly waiting = new Set<() => void>()

  /** `afterEach` are called when a task ends, however it does, unless the queue is closed. */
  constructor(private readonly afterEach: ReadonlySet<() => void>) {}

  enqueue<Result>(task: () => Promise<Result>, { lanes, isBarrier }: TaskOptions = {}): Promise<Result> {
    if (this.isClosed) return Promise.reject(closedError())
    const earlier = this.last
    const done = (lanes ? this.passing(earlier, lanes) : earlier).then(task).finally(() => {
      if (!this.isClosed) for (const call of this.afterEach) call()
    })
    const ended = done.then(ignore, ignore)
    this.last = ended.then(() => earlier)
    if (isBarrier) this.barrier = this.last
    for (const lane of lanes ?? []) this.lastIn.set(lane, ended)
    return done
  }

  /** Part of a task that `close` does not wait for, so that a source which never answers cannot hold it up. */
  unlessClosed<Value>(work: () => Soon<Value>): Promise<Value> {
    if (this.isClosed) return Promise.reject(closedError())
    return new Promise((resolve, reject) => {
      const giveUp = () => reject(closedError())
      const working = Promise.resolve(work())
      this.waiting.add(giveUp)
      if (this.isClosed) giveUp()
      working.then(resolve, reject).finally(() => this.waiting.delete(giveUp))
    })
  }

  /** Takes no more work, and settles once what was taken has ended. */
  close(): Promise<unknown> {
    this.isClosed = true
    for (const giveUp of this.waiting) giveUp()
    return this.last
  }

  /** Settles when it is a task's turn, or once it has waited long enough and its own sources are free. */
  private passing(earlier: Promise<unknown>, lanes: readonly Lane[]): Promise<unknown> {
    const own = [this.barrier, ...lanes.map((lane) => this.lastIn.get(lane))]
    return new Promise((resolve) => {
      const pass = () =>
        Promise.all(own)
          .then(() => Promise.all(lanes.map((lane) => lane.loading)))
          .then(resolve)
      const timer = setTimeout(pass, PATIENCE)
      earlier.then(() => resolve(clearTimeout(timer)))
    })
  }
}

export function closedError(): Error {
  return failure({ code: 'source', message: 'the configuration is closed' })
}

function ignore(): void {}
