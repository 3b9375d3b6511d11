import { at } from '../inspect/at.js'
import { maskLeaves, showPath } from '../inspect/mask.js'
import { isMasked } from '../inspect/secrecy.js'
import type { Snapshot } from '../layers/resolution.js'
import { type ConfigError, failure } from '../report/error.js'
import { diff, isSame } from '../tree/diff.js'
import { type Segment, startsWith } from '../tree/path.js'
import { valueAt } from '../tree/tree.js'
import type { Change, ConfigEvents } from './config.js'
import { callUserCode } from './user-code.js'

interface Owner {
  snapshot?: Snapshot
  clearCaches(): void
  warnOfThrow(who: string, error: unknown, ...snapshots: Snapshot[]): void
}

interface Subscription {
  event: keyof ConfigEvents | 'value'
  /** The subscribed key, or the scope that listens. */
  scope: readonly Segment[]
  listener: (...payload: never[]) => unknown
}

const EVENTS = ['change', 'error', 'save', 'read', 'close']

/** Those who listen to one configuration. */
export class Listeners {
  isClosed = false
  private readonly entries = new Set<Subscription>()
  private readonly backlog: (() => void)[] = []
  private readers = 0
  private isTellingOfRead = false

  constructor(private readonly owner: Owner) {}

  subscribe(scope: readonly Segment[], listener: (next: unknown, previous: unknown) => unknown): () => void {
    return this.add({ event: 'value', scope, listener })
  }

  on(event: keyof ConfigEvents, scope: readonly Segment[], listener: Subscription['listener']): () => void {
    if (!EVENTS.includes(event))
      throw failure({ code: 'unknown', message: `there is no event ${event}`, hint: `there are ${EVENTS.join(', ')}` })
    if (event === 'read') this.owner.clearCaches()
    return this.add({ event, scope, listener })
  }

  /** Tells of a new snapshot. One that a listener causes waits its turn, so everyone hears of changes in order. */
  changed(previous: Snapshot, next: Snapshot): void {
    if (previous.values === next.values) return
    const audience = [...this.entries]
    if (this.backlog.push(() => this.tell(audience, previous, next)) > 1) return
    for (; this.backlog.length > 0; this.backlog.shift()) this.backlog[0]?.()
  }

  /** Tells of a read, and says whether anyone listens to reads. */
  hearRead(path: readonly Segment[]): boolean {
    if (this.readers === 0) return false
    // A listener may read the configuration itself.
    if (this.isTellingOfRead) return true
    this.isTellingOfRead = true
    const value = at(this.owner.snapshot as Snapshot, path).shown
    for (const entry of this.of('read'))
      if (startsWith(path, entry.scope)) this.call(entry, [showPath(path.slice(entry.scope.length)), value])
    this.isTellingOfRead = false
    return true
  }

  /** Tells of a failed reload, and says whether anyone listens. */
  failed(error: ConfigError): boolean {
    const entries = this.of('error')
    for (const entry of entries) this.call(entry, [error])
    return entries.length > 0
  }

  saved(source: string): void {
    for (const entry of this.of('save')) this.call(entry, [source])
  }

  close(): void {
    this.isClosed = true
    for (const entry of this.of('close')) this.call(entry)
  }

  private add(entry: Subscription): () => void {
    if (typeof entry.listener !== 'function')
      throw failure({ code: 'invalid', message: 'the listener must be a function' })
    const weight = entry.event === 'read' ? 1 : 0
    this.entries.add(entry)
    this.readers += weight
    return () => {
      if (this.entries.delete(entry)) this.readers -= weight
    }
  }

  private of(event: Subscription['event']): Subscription[] {
    return [...this.entries].filter((entry) => entry.event === event)
  }

  private tell(audience: readonly Subscription[], previous: Snapshot, next: Snapshot): void {
    for (const entry of audience) {
      const [before, after] = [valueAt(previous.values, entry.scope), valueAt(next.values, entry.scope)]
      if (entry.event === 'value' && !isSame(before, after)) this.call(entry, [after, before], previous, next)
      if (entry.event !== 'change') continue
      const changes = diff(before, after, isSame).map(({ path }) => describeChange(entry.scope, path, previous, next))
      if (changes.length > 0) this.call(entry, [changes], previous, next)
    }
  }

  /** What a listener throws may quote the secrets of the snapshots that it was told of. */
  private call(entry: Subscription, payload: unknown[] = [], ...snapshots: Snapshot[]): void {
    // An earlier listener may have removed this one.
    if (!this.entries.has(entry)) return
    const { listener } = entry
    callUserCode(
      () => listener(...(payload as never[])),
      (error) => this.owner.warnOfThrow('a listener', error, ...snapshots),
    )
  }
}

/** A key that is secret on either side is masked on both. */
function describeChange(
  scope: readonly Segment[],
  path: readonly Segment[],
  previous: Snapshot,
  next: Snapshot,
): Change {
  const key = [...scope, ...path]
  const isHidden = (leaf: readonly Segment[], value: unknown) =>
    isMasked(previous, leaf, value) || isMasked(next, leaf, value)
  const masked = ({ values }: Snapshot) => maskLeaves(valueAt(values, key), key, isHidden)
  return { path: showPath(path), previous: masked(previous), next: masked(next) }
}
