import type { ConfigError } from '../report/error.js'
import type { Layer, SourceContext, WriteContext } from '../sources/source.js'
import { durationOption } from '../sources/timing.js'
import type { Edit } from '../tree/edit.js'
import { type Checked, Continuity, markLayer } from './continuity.js'
import { StoreError, toConfigError } from './errors.js'
import type { StoreFleet } from './fleet/session.js'
import * as fleets from './fleet/session.js'
import type { FleetOptions, RemoteOptions } from './options.js'
import { keepPolling } from './poll.js'
import { type Patience, withRetries } from './retry.js'
import type { Follower, Mark, Parsed, Snapshot, Store } from './store.js'
import type { Receipt, WriteRequest } from './write.js'
import * as writing from './write.js'

export function openSession<Content>(
  name: string,
  options: RemoteOptions & FleetOptions,
  open: (context: SourceContext) => Store<Content>,
  context: SourceContext,
): Session<Content> {
  try {
    return new Session(open(context), options, context)
  } catch (error) {
    throw toConfigError(error, 'read', { source: name })
  }
}

/** What one configuration knows of one store: its latest content, and whether it answers. */
export class Session<Content> implements Follower<Content> {
  readonly timeout: number
  readonly poll: number
  snapshot: Snapshot<Content> | undefined
  readonly patience: Patience
  readonly continuity: Continuity<Content>
  /** The state that the last load which reached the store has passed on. */
  loaded: Mark | undefined
  readonly fleet: StoreFleet<Content> | undefined
  private parsed: Parsed<Content> | undefined
  private failure: ConfigError | undefined
  /** The watcher has found something that no load has passed on yet. */
  private hasNews = false
  /** Until when the store has asked to be left alone. */
  private quietUntil = 0
  private retry: Promise<unknown> | undefined
  private changed: (() => void) | undefined

  constructor(
    readonly store: Store<Content>,
    private readonly options: RemoteOptions & FleetOptions,
    readonly context: SourceContext,
  ) {
    const { timeout = 10_000, poll = store.poll, retries = 3 } = options
    if (!(typeof retries === 'number' && retries >= 0)) throw new StoreError('the option retries must be 0 or more')
    const { resolve = [] } = options
    if (!Array.isArray(resolve) || resolve.some((prefix) => typeof prefix !== 'string' || !prefix.includes('://'))) {
      throw new StoreError('the option resolve must be a list of prefixes', { hint: "such as ['aws-sm://shop/']" })
    }
    this.timeout = durationOption('timeout', timeout, store.origin)
    this.poll = durationOption('poll', poll, store.origin)
    this.patience = { timeout: this.timeout, retries, signal: context.signal }
    this.continuity = new Continuity(store)
    if (options.history || options.report) this.fleet = new fleets.StoreFleet(this, options)
    const close = () => store.close?.()
    context.signal.addEventListener('abort', () => this.fleet?.stopReporting().then(close) ?? close(), { once: true })
  }

  get isFailing(): boolean {
    return this.failure !== undefined
  }

  async load(context: SourceContext): Promise<Layer | undefined> {
    const { prompted } = context
    // What the watcher found before the first load has not been compared with the copy that `cached` has.
    const isUnchecked = this.continuity.recall(context)
    const isAnswered = prompted && !isUnchecked && (this.hasNews || performance.now() < this.quietUntil)
    this.hasNews = false
    // Changes to other sources wait for this load, so a store that is down is tried beside it. `check` tells of its return.
    const isDown = prompted && this.failure !== undefined && this.changed !== undefined
    if (isDown && !isAnswered) this.retry ??= this.check().finally(() => (this.retry = undefined))
    const isNews = !isAnswered && !isDown && (await this.refresh(true))
    // The watcher will not find this again, and a save that is refused drops what it has read.
    if (isNews && !prompted) this.announce()
    if (this.failure) throw this.failure
    const snapshot = this.snapshot as Snapshot<Content>
    const { revision, state } = snapshot
    this.loaded = { revision, state }
    if (this.continuity.warning) context.warn(this.continuity.warning)
    // With no layer there would be no revision to report, but `firstOf` takes even an empty one for a find.
    const layer = this.parse(snapshot.content) ?? (this.fleet && !context.optional ? this.store.blank() : undefined)
    return layer && this.remote(markLayer(layer, snapshot))
  }

  watch(changed: () => void): void {
    this.changed = changed
    void (this.store.follow ?? keepPolling)(this)
  }

  async write(edits: readonly Edit[], context: WriteContext): Promise<void> {
    const { by, message, secret, verify } = context
    const plan: WriteRequest['plan'] = ({ layer }) => {
      verify(layer.values)
      return edits
    }
    const receipt = await this.apply({ plan, by, message, secret })
    this.fleet?.noteSave(receipt)
  }

  apply(request: WriteRequest): Promise<Receipt | undefined> {
    const { store, continuity, patience, fleet } = this
    return writing.write({ store, continuity, history: fleet?.journal }, request, { ...patience, awaited: true })
  }

  blank(): Layer {
    return this.remote(this.store.blank())
  }

  /** The layer with what the engine must know of all remote data. */
  remote(layer: Layer): Layer {
    return { ...layer, isRemote: true, resolve: this.options.resolve }
  }

  async check(): Promise<boolean> {
    if (performance.now() < this.quietUntil) return false
    if (await this.refresh(false)) this.announce()
    return !this.failure
  }

  advance(snapshot: Snapshot<Content>): void {
    this.snapshot = snapshot
    this.continuity.accept(snapshot)
    this.failure = undefined
    this.announce()
  }

  private announce(): void {
    if (!this.changed || this.context.signal.aborted) return
    this.hasNews = true
    this.changed()
  }

  /** Reads the store, and tells whether a load would now give something else. */
  private async refresh(awaited: boolean): Promise<boolean> {
    const known = this.snapshot
    let next: Checked<Content>
    try {
      next = await withRetries((call) => this.continuity.read(known, call), { ...this.patience, awaited })
    } catch (error) {
      // A later read has worked meanwhile, so this failure is old news to a watcher.
      if (!awaited && this.snapshot !== known) return false
      const previous = this.failure
      this.failure = toConfigError(error, 'read', this.store.origin)
      if (error instanceof StoreError) this.quietUntil = performance.now() + error.retryAfter
      return previous?.message !== this.failure.message
    }
    const { snapshot: previous, failure } = this
    const isOvertaken = previous !== undefined && previous !== known && previous.sequence >= next.sequence
    if (!isOvertaken) {
      this.snapshot = next
      this.continuity.accept(next)
    }
    this.failure = undefined
    this.quietUntil = 0
    const { content, revision } = this.snapshot as Snapshot<Content>
    return failure !== undefined || content !== previous?.content || revision !== previous.revision
  }

  private parse(content: Content): Layer | undefined {
    if (this.parsed?.content !== content) this.parsed = { content, layer: this.store.layerOf(content, this.parsed) }
    return this.parsed.layer
  }
}
