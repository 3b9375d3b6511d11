import { ConfigError, failure } from '../../report/error.js'
import type {
  FleetSession,
  InstanceReport,
  RestoreOptions,
  Revision,
  RunningState,
  SourcePath,
} from '../../sources/fleet.js'
import type { Layer, SourceContext } from '../../sources/source.js'
import { formatPath } from '../../tree/path.js'
import type { Continuity } from '../continuity.js'
import { StoreError, toConfigError } from '../errors.js'
import type { FleetOptions } from '../options.js'
import { type Patience, withRetries } from '../retry.js'
import type { Call, JournalStore, Mark, ReportStore, Store } from '../store.js'
import { type Base, type Receipt, readBase, type WriteRequest } from '../write.js'
import { showEntry } from './entries.js'
import { type Journal, JournalKeeper } from './journal.js'
import { planUndo } from './leaves.js'
import { readFleetOptions } from './options.js'
import { Reporter } from './reporter.js'
import { formatReport, parseReport } from './reports.js'
import { changesOf, findOverwritten, planRollback } from './rollback.js'
import { keyFinder } from './secrecy.js'

/** What is needed here of a source's session. */
interface Host<Content> {
  readonly store: Store<Content>
  readonly continuity: Continuity<Content>
  readonly context: SourceContext
  readonly patience: Patience
  readonly loaded: Mark | undefined
  apply(request: WriteRequest): Promise<Receipt | undefined>
  remote(layer: Layer): Layer
}

/** One configuration's way to the history and the reports in one store. */
export class StoreFleet<Content> implements FleetSession {
  readonly journal: JournalKeeper<Content> | undefined
  private readonly reports: ReportStore
  private readonly reporter: Reporter
  private readonly instance: string
  private receipt: Receipt | undefined

  constructor(
    private readonly host: Host<Content>,
    options: FleetOptions,
  ) {
    const { store, context, patience } = host
    const { limit, ttl, instance } = readFleetOptions(options, store.origin)
    const warn = ({ message, hint }: StoreError) =>
      context.warn({
        code: 'source',
        path: '',
        message: `this process cannot report itself: ${message}`,
        origin: store.origin,
        hint,
      })
    this.journal = limit ? new JournalKeeper(store.journal as JournalStore<Content>, limit, context) : undefined
    this.reports = store.reports as ReportStore
    this.reporter = new Reporter(this.reports, { ttl, timeout: patience.timeout, warn })
    this.instance = instance
  }

  async history(): ReturnType<FleetSession['history']> {
    const keeper = this.journal as JournalKeeper<Content>
    const { journal, layer } = await this.ask('the history', (call) =>
      this.readBase(call).catch(async (error) => {
        if (error instanceof StoreError && error.transient) throw error
        // The past is most wanted when the present is broken.
        return { journal: (await keeper.readRecorded(call)).journal, layer: undefined }
      }),
    )
    const { entries, hasUnrecordedChange } = journal as Journal
    const present = layer ?? this.host.store.blank()
    const toKey = this.keyFinder(present)
    return {
      entries: entries.slice(Number(hasUnrecordedChange)).map((entry) => showEntry(entry, toKey, present)),
      hasUnrecordedChange: hasUnrecordedChange || !layer,
    }
  }

  async rollback(revision: number, options: RestoreOptions): ReturnType<FleetSession['rollback']> {
    const { origin, journal: place } = this.host.store
    let first: Base | undefined
    let kept: SourcePath[] = []
    const receipt = await this.restore(options, (base) => {
      first ??= base
      if (base.mark.state !== first.mark.state) {
        const hint = 'nothing was rolled back; look at the history, then try again'
        throw failure({ code: 'conflict', message: 'someone else has changed the settings meanwhile', origin, hint })
      }
      const seesSecrets = place?.wasWritten !== undefined
      const plan = planRollback(base.journal as Journal, base.layer.values, revision, { origin, seesSecrets })
      kept = plan.kept.map(this.keyFinder(base.layer))
      return plan.edits
    })
    return { revision: receipt?.revision ?? (first as Base).mark.revision, kept, isChanged: receipt !== undefined }
  }

  noteSave(receipt: Receipt | undefined): void {
    this.receipt = receipt
  }

  get savedRevision(): Revision | undefined {
    return this.receipt?.revision
  }

  async findOverwritten(): Promise<SourcePath[]> {
    const base = await this.ask('the settings', (call) => this.readBase(call))
    return this.receipt ? findOverwritten(this.receipt, base).map(this.keyFinder(base.layer)) : []
  }

  async takeBack(options: RestoreOptions): Promise<Revision | undefined> {
    const saved = this.receipt as Receipt
    const receipt = await this.restore(options, (base) => {
      const paths = findOverwritten(saved, base).map(this.keyFinder(base.layer)).map(formatPath)
      const message = 'was changed by someone else meanwhile'
      if (paths.length > 0) throw new ConfigError(paths.map((path) => ({ code: 'conflict', path, message })))
      return planUndo(base.layer.values, changesOf(saved))
    })
    return receipt?.revision
  }

  instances({ withTimes } = { withTimes: true }): ReturnType<FleetSession['instances']> {
    return this.ask('the instances', async (call) => {
      const reports = await this.reports.list(call, { withTimes })
      // Read last, so that no instance can be ahead of it.
      const newest = await this.host.store.read(undefined, call)
      const instances = reports.flatMap((report) => parseReport(report, newest) ?? [])
      return { newest: newest.revision, instances: sortByName(instances) }
    })
  }

  async peekInstances(): Promise<InstanceReport[]> {
    const reports = await this.ask('the instances', (call) => this.reports.list(call, { withTimes: false }))
    return reports.flatMap((report) => parseReport(report) ?? [])
  }

  report(state: RunningState): void {
    this.reporter.update(formatReport(this.instance, state, this.host.loaded))
  }

  stopReporting(): Promise<void> {
    return this.reporter.stop()
  }

  private restore({ by, message, verify }: RestoreOptions, plan: WriteRequest['plan']): Promise<Receipt | undefined> {
    const { host } = this
    return host.apply({
      by,
      message,
      plan,
      approve: (next, current) => verify(host.remote(next), host.remote(current)),
    })
  }

  private readBase(call: Call): Promise<Base> {
    const { store, continuity } = this.host
    return readBase({ store, continuity, history: this.journal }, call)
  }

  private ask<Result>(what: string, action: (call: Call) => Promise<Result>): Promise<Result> {
    const { patience, store } = this.host
    return withRetries(action, { ...patience, awaited: true }).catch((error) => {
      throw toConfigError(error, 'read', store.origin, what)
    })
  }

  private keyFinder(layer: Layer): (path: SourcePath) => SourcePath {
    const keysOf = keyFinder(layer, this.host.context.schema)
    return (path) => keysOf(path)[0] as SourcePath
  }
}

function sortByName(reports: InstanceReport[]): InstanceReport[] {
  const { compare } = new Intl.Collator('en', { numeric: true })
  return reports.sort((one, other) => compare(one.instance, other.instance) || compare(one.id, other.id))
}
