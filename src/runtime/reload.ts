import type { Setup } from '../definition/setup.js'
import type { LoadedLayer } from '../layers/layer.js'
import { type ConfigError, failure } from '../report/error.js'
import { checkOptionNames } from '../report/options.js'
import { mount } from '../sources/combinators.js'
import { after, type Soon } from '../sources/list.js'
import { formatPath, pathId, type Segment } from '../tree/path.js'
import { adopt } from './adopt.js'
import type { ReloadOptions } from './config.js'
import { clearFailures, type FailedReload, reportFailure, reportFailureIfNew } from './failures.js'
import type { Inputs } from './inputs.js'
import type { Candidates } from './resources.js'
import type { Runtime } from './runtime.js'
import type { LoadResult, SourceState } from './source-state.js'

interface Options {
  /** The sources that have said themselves that they changed. */
  prompted?: ReadonlySet<SourceState>
  /** A result that is not whole is thrown away. */
  isWhole?(result: LoadResult): boolean
  /** The resolvers are asked again. */
  refresh?: boolean
  /** For the reload that ends a save, which `close` waits for. */
  afterSave?: Pick<Inputs, 'answers'> & {
    overrides(): LoadedLayer | undefined
    check: Setup['check']
    candidates: Candidates
  }
}

/** The result that will do for a source. Where there is none, the source is read. */
type Standing = (state: SourceState) => LoadResult | undefined

/** Reads every source, or those of a new list, and asks the resolvers again. Rejects if the old values stay. */
export async function reload(runtime: Runtime, scope: readonly Segment[], options: ReloadOptions): Promise<void> {
  // `process.on('SIGHUP', config.reload.bind(config))` passes the signal's name.
  if (typeof options === 'object') checkOptionNames('reload', options, ['sources', 'mount'])
  const isBarrier = options.sources !== undefined || options.mount !== undefined
  const task = async () => {
    const old = runtime.sources
    const sources = listSources(runtime, scope, options)
    try {
      const failed = await attempt(runtime, sources, () => undefined, { refresh: true })
      if (!failed) return
      reportFailure(runtime, failed)
      throw failed.error
    } finally {
      for (const state of [...old, ...sources]) if (!runtime.sources.includes(state)) state.abort()
    }
  }
  return runtime.queue.enqueue(task, { isBarrier })
}

/** Reads some sources, and those above that use their values. Gives the error if the old values stay. */
export async function reloadSome(
  runtime: Runtime,
  asked: readonly SourceState[],
  options: Options,
): Promise<ConfigError | undefined> {
  const { sources } = runtime
  // What another source gave and was refused may be valid together with these.
  const refused = sources.filter((state) => state.phase === 'refused' && !state.usesBeneath)
  const waiting = refused.filter((state) => !asked.includes(state))
  const newest: Standing = (state) =>
    asked.includes(state) ? undefined : waiting.includes(state) ? state.latest : state.inUse
  let failed = await attempt(runtime, sources, newest, options)
  // Retry without the sources that were refused earlier, so that one bad source cannot block the others.
  const retryWith = (chosen: readonly SourceState[]) => {
    const alone: Standing = (state) =>
      !chosen.includes(state) ? state.inUse : state.usesBeneath ? undefined : state.latest
    return attempt(runtime, sources, alone, options)
  }
  if (failed && waiting.length > 0 && (asked.length > 0 || options.refresh)) {
    const { fresh } = failed
    failed = await retryWith(asked)
    failed &&= { ...failed, fresh }
  }
  const innocent = asked.filter((state) => !refused.includes(state))
  if (failed && innocent.length > 0 && innocent.length < asked.length && !(await retryWith(innocent)))
    failed = { ...failed, fresh: failed.fresh.filter((state) => !innocent.includes(state)) }
  if (failed) reportFailureIfNew(runtime, failed)
  return failed?.error
}

/** What one source holds now. Nothing changes. */
export async function peek(runtime: Runtime, target: SourceState): Promise<LoadResult> {
  const upToTarget = runtime.sources.slice(0, runtime.sources.indexOf(target) + 1)
  const loading = runtime.load(upToTarget, runtime.answers, (state, load) => (state === target ? load() : state.inUse))
  return (await loading).at(-1) as LoadResult
}

function listSources(runtime: Runtime, scope: readonly Segment[], options: ReloadOptions): readonly SourceState[] {
  if (options.sources !== undefined && options.mount !== undefined)
    throw failure({ code: 'schema', message: 'reload takes sources or mount, not both' })
  if (options.sources !== undefined && scope.length > 0) {
    const message = `reload({ sources }) on the scope ${formatPath(scope)} replaces the sources of the whole configuration`
    runtime.warn({ code: 'source', path: '', message, hint: 'Use reload({ mount }) to add sources under the scope' })
  }
  if (options.sources !== undefined) return runtime.createStates(options.sources)
  if (options.mount === undefined) return runtime.sources
  const mountedBy = pathId(scope)
  const added = runtime.createStates(mount(scope, options.mount)).map((state) => Object.assign(state, { mountedBy }))
  const others = runtime.sources.filter((state) => state.mountedBy !== mountedBy)
  const place = [
    runtime.sources.findIndex((state) => state.mountedBy === mountedBy),
    others.findIndex(({ source, inUse }) => source.reads || source.isDotenv || inUse.layers[0]?.layer.variables),
    others.length,
  ].find((index) => index >= 0)
  return others.toSpliced(place as number, 0, ...added)
}

async function attempt(
  runtime: Runtime,
  sources: readonly SourceState[],
  standing: Standing,
  options: Options,
): Promise<FailedReload | undefined> {
  const { setup, queue } = runtime
  const { afterSave, refresh } = options
  const { keys } = setup
  const answers = afterSave?.answers ?? { known: new Map(refresh ? [] : runtime.answers.known) }
  const wait = <Value>(work: () => Soon<Value>) => (afterSave ? work() : queue.unlessClosed(work))
  const loaded = await wait(() => {
    // The key file may have changed too.
    setup.keys = undefined
    return gather(runtime, sources, answers, standing, options)
  })
  const fresh = sources.filter((state, index) => isNewer(loaded[index] as LoadResult, state.latest))
  for (const state of fresh) state.latest = loaded[sources.indexOf(state)]
  // A save may have passed this reload, and `set` acts at once, so both are looked at again after each wait.
  const inputs = (): Inputs => ({
    sources,
    results: sources.map(({ accepted }, index) => {
      const result = loaded[index] as LoadResult
      return accepted && isNewer(accepted, result) ? accepted : result
    }),
    overrides: afterSave ? afterSave.overrides() : runtime.overrides,
    answers,
  })
  const error = await adopt(runtime, inputs, { ...afterSave, wait })
  if (!error) return clearFailures(runtime, refresh)
  // The old values stay, and the next `set` has to decrypt them again.
  setup.keys = keys
  return { error, fresh }
}

function gather(
  runtime: Runtime,
  sources: readonly SourceState[],
  answers: Inputs['answers'],
  standing: Standing,
  { prompted, isWhole, refresh }: Options,
): Soon<LoadResult[]> {
  // A source may have made its values from a secret that has been rotated since.
  let isBeneathNew = Boolean(refresh)
  return runtime.load(sources, answers, (state, load) => {
    const old = standing(state)
    const isPrompted = prompted?.has(state) ?? false
    const isNeeded = isBeneathNew && state.usesBeneath
    const vet = (result: LoadResult) => (isNeeded || isPrompted || !isWhole || isWhole(result) ? result : state.inUse)
    const result = old && !isNeeded ? old : after(load(isPrompted), vet)
    isBeneathNew ||= result !== state.inUse
    return result
  })
}

function isNewer(result: LoadResult, other: LoadResult | undefined): boolean {
  return !other || result.sequence > other.sequence
}
