import type { Setup } from '../definition/setup.js'
import * as inspecting from '../inspect/index.js'
import type { LoadedLayer } from '../layers/layer.js'
import type { Pin, Resolution, Snapshot } from '../layers/resolution.js'
import { ConfigError } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import { convertLeniently, evaluate, resolveLayers } from '../resolve/evaluate.js'
import type { Answers } from '../resolve/references/answers.js'
import type { Host } from '../sources/host.js'
import { after, all, flatten, type Soon } from '../sources/list.js'
import { prefixesOf } from '../sources/names/spell.js'
import type { Source, SourceList } from '../sources/source.js'
import type { Decorate } from '../tree/freeze.js'
import type { Path, Segment } from '../tree/path.js'
import type { Tree } from '../tree/tree.js'
import type { Config, FleetOptions, RollbackOptions, SaveOptions } from './config.js'
import { type Inputs, layersOf, type Outcome } from './inputs.js'
import type { Listeners } from './listeners.js'
import * as events from './listeners.js'
import * as notices from './notices.js'
import * as pinning from './pins.js'
import type { Queue } from './queue.js'
import * as queueing from './queue.js'
import type { Resources } from './resources.js'
import * as secretReferences from './secret-references.js'
import * as errors from './source-errors.js'
import { type LoadResult, type SourceOwner, SourceState } from './source-state.js'

export type { Inputs }

/** What an entry point adds to the engine. */
export interface Platform {
  host: Host
  defaultSources(setup: Setup): SourceList
  save(runtime: Runtime, scope: readonly Segment[], changes: Tree | undefined, options: SaveOptions): Promise<void>
  history(runtime: Runtime, options: FleetOptions): ReturnType<Config['history']>
  rollback(runtime: Runtime, revision: number | string, options: RollbackOptions): ReturnType<Config['rollback']>
  instances(runtime: Runtime, options: FleetOptions): ReturnType<Config['instances']>
  startReporting(runtime: Runtime): void
}

/** Gives one source's result: an earlier one, or what `load` gives. */
type Loader = (state: SourceState, load: (prompted?: boolean) => Soon<LoadResult>) => Soon<LoadResult>

const INSPECT = Symbol.for('nodejs.util.inspect.custom')

/** A running configuration. It holds all the state; reloading, setting and saving are functions that take it. */
export class Runtime implements SourceOwner {
  sources: readonly SourceState[]
  overrides?: LoadedLayer
  answers: Answers = { known: new Map() }
  /** There is none until the first valid load. */
  snapshot?: Snapshot
  /** The snapshot as it would be if no key waited for a restart, and the keys that do. */
  wanted?: Snapshot
  pending: readonly Pin[] = []
  readonly seals: Pin[] = []
  /** The pins that a fork still has from its parent. */
  inheritedPins?: (inputs: Inputs) => readonly Pin[]
  /** Each change is followed by a restart, so keys with `restart: true` are not held back. */
  restartsOnChange = false
  resources?: Resources
  readonly selected = new Set<string>()
  /** Warnings that came up outside a load. */
  lateWarnings: readonly Issue[] = []
  formerSecrets?: Set<string>
  /** Called after each reload or save, however it ends, and when closing begins. */
  readonly onSettled = new Set<() => void>()
  readonly onClosing = new Set<() => unknown>()
  closing?: Promise<void>
  /** Ends what the resolvers are still doing. */
  asking?: AbortController
  /** The snapshot before the resolvers' answers last changed. Old connections may still quote its secrets. */
  beforeRotation?: Snapshot
  /** What `get` has looked up in the current snapshot, by the `pathId` of each scope. */
  readonly caches = new Map<string, Map<Path, unknown>>()
  /** There are none until someone listens. */
  audience?: Listeners
  private tasks?: Queue

  constructor(
    readonly setup: Setup,
    readonly platform: Platform,
    sources: SourceList = setup.sources ?? platform.defaultSources(setup),
  ) {
    this.sources = this.createStates(sources)
    setup.prefixes = prefixesOf(setup.name, this.sources)
  }

  get listeners(): Listeners {
    this.audience ??= new events.Listeners(this)
    return this.audience
  }

  get queue(): Queue {
    this.tasks ??= new queueing.Queue(this.onSettled)
    return this.tasks
  }

  createStates(sources: SourceList): SourceState[] {
    const states = []
    for (const source of flatten(sources, new SourceState({} as Source, this).context))
      states.push(new SourceState(source, this))
    return states
  }

  /** Reads sources concurrently; one that asks for the values beneath it waits for them. */
  load(sources: readonly SourceState[], answers: Answers, loader?: Loader, sync?: boolean): Soon<LoadResult[]> {
    const results: Soon<LoadResult>[] = []
    for (const state of sources) {
      const count = results.length
      const beneath = () => after(all(results.slice(0, count)), (lower) => this.valuesBeneath(lower, answers, sync))
      const load = (prompted?: boolean) => state.load({ sync, prompted, beneath })
      results.push(loader ? loader(state, load) : state.load({ sync, beneath }))
    }
    return all(results)
  }

  /** Asks the resolvers for the references that these inputs need, and adds what they say to `inputs.answers`. */
  fetchAnswers(inputs: Omit<Inputs, 'sources'>, sync?: boolean): Soon<void> {
    const { setup, seals } = this
    if (!setup.resolvers || setup.offline) return
    this.asking ??= new AbortController()
    const options = { pins: seals, answers: inputs.answers, closed: this.asking.signal }
    return secretReferences.fetchAnswers(setup, layersOf(inputs), options, sync)
  }

  /** These inputs merged, but not validated. */
  resolve(inputs: Omit<Inputs, 'sources'> = this.current()): Resolution {
    return resolveLayers(this.setup, layersOf(inputs), inputs)
  }

  /** What these inputs would give, with sealed and restart keys kept. Changes nothing; throws if it is not valid. */
  evaluate(inputs: Inputs, check = this.setup.check): Outcome {
    const { setup, snapshot: previous, decorate } = this
    const needsNotices = setup.profileVariable || inputs.results.some(isNoteworthy)
    const options = {
      previous,
      check,
      decorate,
      answers: inputs.answers,
      ...(needsNotices && notices.gather(this, inputs)),
    }
    const pins = [...(this.inheritedPins?.(inputs) ?? []), ...this.seals]
    const evaluateWith = (more: readonly Pin[]) =>
      evaluate(setup, layersOf(inputs), {
        ...options,
        pins: [...pins, ...more],
        fileToEdit: () => notices.findFileToEdit(inputs),
      })
    const wanted = evaluateWith([])
    if (!previous || this.restartsOnChange) return { snapshot: wanted, wanted, pending: [] }
    return pinning.holdRestartKeys(previous, wanted, evaluateWith)
  }

  /** The same, with the error as a result. */
  tryEvaluate(inputs: Inputs, check?: Setup['check']): Outcome | ConfigError {
    try {
      return this.evaluate(inputs, check)
    } catch (error) {
      return error instanceof ConfigError ? error : notices.describeCrash(this, error)
    }
  }

  /** Makes a snapshot the current one, and tells those who listen. Settles once each new layer has been told too. */
  commit(inputs: Inputs, { snapshot, wanted, pending } = this.evaluate(inputs), alongside?: () => void): Soon<unknown> {
    const { snapshot: previous } = this
    const fresh: LoadedLayer[] = []
    for (const [index, state] of inputs.sources.entries()) {
      const result = inputs.results[index] as LoadResult
      if (result === state.accepted) continue
      for (const loaded of result.layers) if (loaded.layer.accepted) fresh.push(loaded)
      state.accepted = state.latest = result
      state.error = undefined
    }
    // Only here may `onWarning` stop anything: by throwing, it refuses to let the program start.
    if (!previous) for (const warning of snapshot.warnings) notices.announce(this, warning)
    if (inputs.sources !== this.sources) this.setup.prefixes = prefixesOf(this.setup.name, inputs.sources)
    if (this.asking && secretReferences.hasRetired(this.answers, inputs.answers)) this.beforeRotation = previous
    Object.assign(this, { sources: inputs.sources, overrides: inputs.overrides, answers: inputs.answers })
    Object.assign(this, { snapshot, wanted, pending })
    alongside?.()
    if (previous) {
      this.clearCaches()
      inspecting.rememberSecrets(this, previous, snapshot)
      this.audience?.changed(previous, snapshot)
      notices.announceNew(this, previous, snapshot)
    }
    return fresh.length > 0 ? notices.tellAccepted(this, fresh) : undefined
  }

  /** The inputs of the current snapshot. */
  current(): Inputs {
    const { sources, overrides, answers } = this
    return { sources, results: sources.map((state) => state.inUse), overrides, answers }
  }

  clearCaches(): void {
    for (const cache of this.caches.values()) cache.clear()
    this.caches.clear()
  }

  warn(issue: Issue): void {
    notices.warnLate(this, issue)
  }

  /** Reports that code which is not ours threw where nobody could catch it. */
  warnOfThrow(who: string, error: unknown, ...earlier: Snapshot[]): void {
    notices.warnOfThrow(this, who, error, earlier)
  }

  /** Has each group and list of the values print with its secrets masked. */
  private readonly decorate: Decorate = (fresh, at) => {
    const path = [...at]
    Object.defineProperty(fresh, INSPECT, { value: () => inspecting.printValues(this, path, fresh) })
  }

  private valuesBeneath(results: readonly LoadResult[], answers: Answers, sync?: boolean): Soon<Tree> {
    if (results.some((result) => result.issues)) throw errors.NOTHING_BENEATH
    const inputs = { results, answers }
    return after(this.fetchAnswers(inputs, sync), () => convertLeniently(this.resolve(inputs)))
  }
}

function isNoteworthy({ issues, warnings, layers }: LoadResult): boolean {
  let isStale = false
  for (const { layer } of layers) isStale ||= layer.stale !== undefined
  return issues !== undefined || warnings.length > 0 || isStale
}
