// Things that are made from a value, such as a pool of connections. A new one is opened before its value is taken.
import type { Setup } from '../definition/setup.js'
import { at } from '../inspect/at.js'
import { showPath } from '../inspect/mask.js'
import { redact } from '../inspect/redact.js'
import type { Snapshot } from '../layers/resolution.js'
import { ConfigError, messageOf } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import { diff, isEqual, isSame } from '../tree/diff.js'
import type { Segment } from '../tree/path.js'
import { valueAt } from '../tree/tree.js'
import type { ResourceOptions } from './config.js'
import { withDeadline } from './user-code.js'

// An error may be its own cause.
const MOST_CAUSES = 3

interface Owner {
  setup: Setup
  snapshot?: Snapshot
  warn(issue: Issue): void
}

/** One call of `config.resource`. */
export interface Registration {
  path: readonly Segment[]
  options: ResourceOptions<unknown, unknown>
  timeout: number
  current?: Instance
}

/** What one call of `open` gave, and the snapshot whose value it was given. */
interface Instance {
  handle: unknown
  snapshot: Snapshot
}

/** The instances that a change has opened and that are not in use: first the new ones, and after the swap the old. */
export type Candidates = Map<Registration, Instance>

/** The resources of one configuration. Each instance is in one place at a time, and is closed as it leaves the last. */
export class Resources {
  readonly registered = new Set<Registration>()
  private readonly opening = new Set<() => void>()
  private readonly closing = new Set<Promise<unknown>>()
  private isClosed = false

  constructor(private readonly owner: Owner) {}

  /** Whether any resource has neither a current instance nor a candidate for its value in this snapshot. */
  needOpening(snapshot: Snapshot, candidates: Candidates): boolean {
    return this.lacking(snapshot, candidates).length > 0
  }

  /** Opens those, all at once, and adds them to the candidates. Gives the error if any fails or is late. */
  async open(
    snapshot: Snapshot,
    candidates: Candidates,
    lacking = this.lacking(snapshot, candidates),
  ): Promise<ConfigError | undefined> {
    const issues = await Promise.all(lacking.map((registration) => this.openOne(registration, snapshot, candidates)))
    const failed = issues.filter((issue) => issue !== undefined)
    return failed.length > 0 ? new ConfigError(failed, this.owner.setup) : undefined
  }

  /** Puts the candidates in use, and leaves the instances that they replace among the candidates. */
  swap(snapshot: Snapshot, candidates: Candidates): void {
    for (const [registration, candidate] of candidates) {
      const { current, path } = registration
      if (!this.registered.has(registration) || fits(current, snapshot, path) || !fits(candidate, snapshot, path))
        continue
      registration.current = candidate
      if (current) candidates.set(registration, current)
      else candidates.delete(registration)
    }
  }

  async discard(candidates: Candidates): Promise<void> {
    const closing = [...candidates].map(([registration, instance]) => this.closeOne(registration, instance))
    candidates.clear()
    await Promise.all(closing)
  }

  /** A change in memory takes effect at once, so it cannot wait for anything to open. */
  refuseChanges(snapshot: Snapshot): void {
    const issues = this.lacking(snapshot, new Map()).map(
      ({ path }): Issue => ({
        code: 'resource',
        path: showPath(path),
        message: 'has a resource, which a change in memory cannot wait for',
        hint: 'use save, or change the source and reload',
      }),
    )
    if (issues.length > 0) throw new ConfigError(issues, this.owner.setup)
  }

  async remove(registration: Registration): Promise<void> {
    if (this.registered.delete(registration) && registration.current)
      await this.closeOne(registration, registration.current)
  }

  /** Gives up whatever is being opened, and opens no more. */
  cancel(): void {
    this.isClosed = true
    for (const cancel of this.opening) cancel()
  }

  async close(): Promise<void> {
    this.cancel()
    await Promise.all([...[...this.registered].map((registration) => this.remove(registration)), ...this.closing])
  }

  private lacking(snapshot: Snapshot, candidates: Candidates): Registration[] {
    return [...this.registered].filter((registration) =>
      [registration.current, candidates.get(registration)].every((each) => !fits(each, snapshot, registration.path)),
    )
  }

  private async openOne(registration: Registration, snapshot: Snapshot, candidates: Candidates) {
    const { path, options, timeout } = registration
    const value = valueAt(snapshot.values, path)
    let deadline: ReturnType<typeof withDeadline> | undefined
    try {
      if (this.isClosed) throw new Error('the configuration is closed')
      const closeLate = (handle: unknown) => this.closeOne(registration, { handle, snapshot })
      deadline = withDeadline((signal) => options.open(value, { signal }), timeout, closeLate)
      this.opening.add(deadline.cancel)
      const handle = await deadline.result
      const outdated = candidates.get(registration)
      candidates.set(registration, { handle, snapshot })
      if (outdated) this.closeOne(registration, outdated)
      return undefined
    } catch (error) {
      const reason = deadline?.isLate() ? `it did not open within ${timeout} ms` : describeThrown(error)
      return this.describeRefusal(path, snapshot, reason)
    } finally {
      if (deadline) this.opening.delete(deadline.cancel)
    }
  }

  private describeRefusal(path: readonly Segment[], snapshot: Snapshot, reason: string): Issue {
    const { snapshot: before } = this.owner
    // Of the keys in a group, the one that changed is the one to look at.
    const [change] = diff(valueAt(before?.values, path), valueAt(snapshot.values, path))
    const { origin } = at(snapshot, [...path, ...(change?.path ?? [])])
    const message = `was refused by its resource: ${redact(reason, snapshot, before)}`
    return { code: 'resource', path: showPath(path), message, ...(origin && { origin }) }
  }

  private closeOne({ options, timeout, path }: Registration, { handle, snapshot }: Instance): Promise<unknown> {
    let deadline: ReturnType<typeof withDeadline> | undefined
    const close = async () => {
      deadline = withDeadline(() => options.close?.(handle), timeout)
      await deadline.result
    }
    const closing: Promise<unknown> = close()
      .catch((error) => {
        const reason = deadline?.isLate()
          ? ` within ${timeout} ms`
          : `: ${redact(describeThrown(error), snapshot, this.owner.snapshot)}`
        const message = `has a resource that did not close${reason}`
        this.owner.warn({ code: 'resource', path: showPath(path), message })
      })
      .finally(() => this.closing.delete(closing))
    this.closing.add(closing)
    return closing
  }
}

/** A transform makes its instances anew each time, so equal ones from the same input count as the same. */
function fits(instance: Instance | undefined, snapshot: Snapshot, path: readonly Segment[]): boolean {
  if (!instance) return false
  const [had, has] = [instance.snapshot, snapshot].map(({ values }) => valueAt(values, path))
  if (isSame(had, has)) return true
  const [before, now] = [instance.snapshot, snapshot].map(({ converted }) => valueAt(converted, path))
  return isEqual(had, has) && before !== undefined && isSame(before, now)
}

/** `fetch` gives its reason only as a cause, and a connection to a name with several addresses has one for each. */
function describeThrown(error: unknown, depth = 0): string {
  const { cause, errors, code, name } = Object(error)
  const own = messageOf(error)
  const inner: unknown[] = depth < MOST_CAUSES ? (Array.isArray(errors) ? errors : [cause]) : []
  const reasons = inner
    .filter((each) => each instanceof Error)
    .map((each) => describeThrown(each, depth + 1))
    .filter((reason) => !own.includes(reason))
  return [own, [...new Set(reasons)].join('; ')].filter(Boolean).join(': ') || String(code ?? name)
}
