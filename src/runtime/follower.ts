import type { WatchOptions } from '../definition/definition.js'
import { failure } from '../report/error.js'
import { readDuration } from '../schema/readers.js'
import { resolvePath } from '../sources/files/paths.js'
import type { FileWatch, Stamps } from '../sources/host.js'
import { backoff, jitter } from '../sources/timing.js'
import { reloadSome } from './reload.js'
import type { Runtime } from './runtime.js'
import type { SourceState } from './source-state.js'
import { callUserCode, startIdleTimer } from './user-code.js'

/** What `watch` does: from now until the runtime closes, it has the sources that have changed read again. */
export function follow(runtime: Runtime): void {
  const follower = new Follower(runtime, checkOptions(runtime.setup.watch))
  runtime.onSettled.add(() => follower.refresh())
  runtime.onClosing.add(() => follower.stop())
  follower.refresh()
}

class Follower {
  private readonly files?: FileWatch
  /** The file that `VARVE_KEY_FILE` names, which is no source. */
  private keyFile: Stamps
  private readonly watched = new WeakSet<SourceState>()
  /** Those that have called `changed` since their last load. */
  private readonly prompted = new Set<SourceState>()
  /** Those that a task in the queue has yet to read. */
  private readonly queued = new Set<SourceState>()
  private refreshTimer?: ReturnType<typeof setTimeout>
  private retryTimer?: ReturnType<typeof setTimeout>
  private retries = 0

  constructor(
    private readonly runtime: Runtime,
    private readonly options: WatchOptions & { refresh: number },
  ) {
    this.keyFile = this.stampKeyFile()
    const reads = () => [this.keyFile, ...runtime.sources.map(filesOf)]
    this.files = runtime.setup.host.files?.watch(reads, () => this.enqueue(), options)
    this.askAgainLater()
  }

  /** Catches up with the sources that the runtime has now, and the files that they were read from. */
  refresh(): void {
    const { runtime } = this
    this.files?.refresh()
    for (const state of runtime.sources.filter((each) => !this.watched.has(each))) {
      this.watched.add(state)
      const changed = () => {
        if (!runtime.sources.includes(state)) return
        this.prompted.add(state)
        this.enqueue()
      }
      callUserCode(
        () => state.source.watch?.(changed, state.context),
        (error) => runtime.warnOfThrow(`the source ${state.source.name} is not followed, since its watch`, error),
      )
    }
    this.retryIfRefused()
  }

  stop(): void {
    this.files?.stop()
    clearTimeout(this.refreshTimer)
    clearTimeout(this.retryTimer)
  }

  /** A change to a source that is waiting its turn joins it. One that hangs in a load waits by itself. */
  private enqueue(): void {
    const changed = this.findChanged().filter((state) => !this.queued.has(state))
    const free = changed.filter((state) => !state.loading)
    for (const lanes of [free, ...changed.filter((state) => state.loading).map((state) => [state])]) {
      if (lanes.length === 0) continue
      for (const state of lanes) this.queued.add(state)
      // The listeners are told of any failure.
      this.runtime.queue.enqueue(() => this.catchUp(lanes), { lanes }).catch(() => {})
    }
  }

  private findChanged(): SourceState[] {
    const { files, prompted } = this
    const hasNewKeys = this.hasNewKeys()
    return this.runtime.sources.filter(
      (state) => hasNewKeys || prompted.has(state) || files?.isOutdated(filesOf(state)),
    )
  }

  private async catchUp(lanes: readonly SourceState[]): Promise<void> {
    // Sources that have changed meanwhile are read too, since they may be valid only together.
    const asked = this.findChanged().filter((state) => lanes.includes(state) || !state.loading)
    for (const state of lanes) this.queued.delete(state)
    if (this.hasNewKeys()) this.keyFile = this.stampKeyFile()
    const prompted = new Set(asked.filter((state) => this.prompted.delete(state)))
    if (asked.length > 0)
      await reloadSome(this.runtime, asked, {
        prompted,
        isWhole: (result) => this.files?.isWhole(result.files) ?? true,
      })
  }

  private askAgainLater(): void {
    if (!this.runtime.setup.resolvers || this.runtime.queue.isClosed) return
    const ask = () => this.reloadWithNewAnswers([]).then(() => this.askAgainLater())
    this.refreshTimer = startIdleTimer(jitter(this.options.refresh), ask)
  }

  /** A rotated password may arrive before the database has it. */
  private retryIfRefused(): void {
    const findRefused = () =>
      this.runtime.sources.filter(({ error }) => error?.issues.some(({ code }) => code === 'resource'))
    if (findRefused().length === 0) this.retries = 0
    else
      this.retryTimer ??= startIdleTimer(backoff(++this.retries), () => {
        this.retryTimer = undefined
        const refused = findRefused()
        if (refused.length > 0) this.reloadWithNewAnswers(refused.filter(({ phase }) => phase !== 'current'))
      })
  }

  private reloadWithNewAnswers(lanes: readonly SourceState[]): Promise<unknown> {
    const { runtime } = this
    return runtime.queue.enqueue(() => reloadSome(runtime, lanes, { refresh: true }), { lanes }).catch(() => {})
  }

  private hasNewKeys(): boolean {
    return Boolean(this.files?.isOutdated(this.keyFile) && this.files.isWhole(this.keyFile))
  }

  private stampKeyFile(): Stamps {
    const { env, cwd, host } = this.runtime.setup
    const path = env.VARVE_KEY_FILE && resolvePath(cwd, env.VARVE_KEY_FILE)
    return new Map(path && host.files ? [[path, host.files.stamp(path)]] : [])
  }
}

function checkOptions(watch: boolean | WatchOptions | undefined): WatchOptions & { refresh: number } {
  const options = typeof watch === 'object' ? watch : {}
  const { debounce = 0, poll = false, refresh: given = '5m', ...others } = options
  const refresh = readDuration(given)
  const isTime = (time: unknown) => typeof time === 'number' && time >= 0 && time < 2 ** 31
  if (isTime(debounce) && (typeof poll === 'boolean' || isTime(poll)) && refresh && Object.keys(others).length === 0)
    return { ...options, refresh }
  const message = 'the option watch must be true, or { debounce, poll } in milliseconds'
  throw failure({ code: 'schema', message, hint: "it may also have refresh, a duration such as '5m'" })
}

function filesOf({ latest }: SourceState): Stamps {
  return latest?.files ?? new Map()
}
