import { ConfigError, messageOf } from '../../report/error.js'
import { checkOptionNames } from '../../report/options.js'
import type { Soon } from '../../sources/list.js'
import type { SourceList } from '../../sources/source.js'
import { formatPath, type Segment, startsWith } from '../../tree/path.js'
import type { Tree } from '../../tree/tree.js'
import type { SaveOptions, SourceStatus, Status } from '../config.js'
import type { Pin, Snapshot } from '../pipeline/snapshot.js'
import * as saving from '../save/save.js'
import type { Slot } from '../slot.js'
import { type Inputs, type Store, stalenessOf } from '../store.js'
import { isHeldBack } from './failures.js'
import type { Follower } from './follower.js'
import * as following from './follower.js'
import { forkOf } from './fork.js'
import { Listeners } from './listeners.js'
import { Memory } from './memory.js'
import { observe } from './observe.js'
import { isWaiting, keptValuesError, restartPins, sealAt } from './pins.js'
import { Reloader } from './reload.js'
import { withoutSecrets } from './scrub.js'
import { Turns } from './turns.js'

/** A snapshot, the one that a restart would give, and the keys in which they differ. */
export interface Outcome {
  snapshot: Snapshot
  wanted: Snapshot
  pending?: readonly Pin[]
}

/** Changes a store, one valid snapshot after another. */
export class Live {
  readonly listeners: Listeners
  readonly memory = new Memory(this)
  readonly reloader = new Reloader(this)
  readonly turns = new Turns(() => {
    this.reloader.failures.review()
    this.follower?.refresh()
  })
  readonly seals: Pin[] = []
  /** The current snapshot as it would be if no key waited for a restart. */
  wanted: Snapshot | undefined
  private pending: readonly Pin[] = []
  private follower?: Follower
  private closing?: Promise<void>

  /** `inherited` gives the pins that a fork still has from its parent. */
  constructor(
    readonly store: Store,
    private readonly inherited: (inputs: Inputs) => readonly Pin[] = () => [],
  ) {
    this.listeners = new Listeners(store)
    this.wanted = store.snapshot
  }

  /** What these inputs would give, with sealed and restart keys kept. Throws a `ConfigError` if that is not valid. */
  evaluate(inputs: Inputs): Outcome {
    const previous = this.store.snapshot
    const evaluateWith = (pins: readonly Pin[]) =>
      this.store.evaluate(inputs, { previous, pins: [...this.inherited(inputs), ...this.seals, ...pins] })
    const wanted = evaluateWith([])
    const pending = previous ? restartPins(previous, wanted) : []
    try {
      return { snapshot: pending.length > 0 ? evaluateWith(pending) : wanted, wanted, pending }
    } catch (error) {
      throw error instanceof ConfigError ? keptValuesError(error, pending) : error
    }
  }

  /** The same, with the error as a result. */
  judge(inputs: Inputs): Outcome | ConfigError {
    try {
      return this.evaluate(inputs)
    } catch (error) {
      if (error instanceof ConfigError) return error
      // A source's own `bind` or `locate` may throw anything.
      const message = `a source threw: ${withoutSecrets(messageOf(error), this.store.snapshot)}`
      return new ConfigError([{ code: 'source', path: '', message }], this.store.setup)
    }
  }

  commit(inputs: Inputs, { snapshot, wanted, pending = [] } = this.evaluate(inputs)): Soon<unknown> {
    this.wanted = wanted
    this.pending = pending
    return this.store.commit(inputs, snapshot)
  }

  follow(): void {
    this.follower = new following.Follower(this)
  }

  async reload(options: { sources?: SourceList }): Promise<void> {
    // `process.on('SIGHUP', config.reload.bind(config))` passes the signal's name.
    if (typeof options === 'object') checkOptionNames('reload', options, ['sources'])
    return this.turns.take(() => this.reloader.reloadAll(options.sources))
  }

  save(at: readonly Segment[], changes: Tree | undefined, options: SaveOptions): Promise<void> {
    return saving.save(this, at, changes, options)
  }

  seal(path: readonly Segment[]): void {
    const seal = sealAt(this.store.snapshot as Snapshot, path)
    if (this.seals.some((other) => startsWith(seal.path, other.path))) return
    this.seals.push(seal)
    this.pending = this.pending.filter((pin) => !startsWith(pin.path, seal.path))
  }

  observe(path: readonly Segment[]): AsyncIterableIterator<unknown> {
    return observe(this.store, this.listeners, path)
  }

  fork(at: readonly Segment[], tree: Tree): Store {
    const { store, inherited } = forkOf(this.store, this.memory.merged(at, tree))
    store.live = new Live(store, inherited)
    return store
  }

  status(): Status {
    return {
      pending: this.pending
        .filter((pin) => isWaiting(pin, this.wanted as Snapshot))
        .map(({ path }) => formatPath(path)),
      sources: this.store.slots.map((slot) => this.statusOf(slot)),
    }
  }

  close(): Promise<void> {
    this.follower?.stop()
    this.closing ??= this.turns.close().then(() => {
      for (const slot of this.store.slots) slot.abort()
      this.listeners.close()
    })
    return this.closing
  }

  private statusOf(slot: Slot): SourceStatus {
    const { readings, loadedAt } = slot.inUse
    const staleness = stalenessOf(slot.inUse)
    const error = slot.error ?? (staleness.length > 0 ? new ConfigError(staleness, this.store.setup) : undefined)
    const name = (readings.length === 1 ? readings[0]?.name : undefined) ?? slot.source.name
    return {
      name,
      loadedAt: new Date(loadedAt),
      stale: error !== undefined || isHeldBack(slot),
      ...(error && { error }),
    }
  }
}
