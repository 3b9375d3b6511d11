import type { AnyDefinition, LoadOptions } from '../definition/definition.js'
import { createSetup } from '../definition/setup.js'
import * as publicKeys from '../resolve/public.js'
import { isPending, type Soon } from '../sources/list.js'
import * as failedStart from './failed-start.js'
import * as following from './follower.js'
import type { Loaders } from './loaders.js'
import { type Inputs, type Platform, Runtime } from './runtime.js'
import type { LoadResult } from './source-state.js'
import { View } from './view.js'

/** The ways to load a configuration on one platform. */
export function createLoaders(platform: Platform): Loaders {
  const loaders = {
    async loadConfig(definition?: AnyDefinition, overrides?: LoadOptions) {
      return new View(await start(platform, definition, overrides, 'async'))
    },
    loadConfigSync(definition?: AnyDefinition, overrides?: LoadOptions) {
      return new View(start(platform, definition, overrides, 'sync') as Runtime)
    },
    async loadPublic(definition?: AnyDefinition, overrides?: LoadOptions) {
      const runtime = await start(platform, definition, overrides, 'public')
      for (const state of runtime.sources) state.abort()
      return new View(runtime).publicValues
    },
  }
  return loaders as unknown as Loaders
}

/** The first load. One piece of code serves both kinds, by waiting only where there is a promise. */
export function start(
  platform: Platform,
  definition: AnyDefinition | undefined,
  overrides: LoadOptions | undefined,
  mode: 'sync' | 'async' | 'public',
): Soon<Runtime> {
  const sync = mode === 'sync'
  let runtime: Runtime | undefined
  const fail = (error: unknown) => failedStart.giveUp(error, runtime, overrides?.exitOnError ?? definition?.exitOnError)
  try {
    const setup = createSetup(platform.host, definition, overrides)
    const created = new Runtime(mode === 'public' ? publicKeys.onlyPublic(setup) : setup, platform)
    runtime = created
    const loading = created.load(created.sources, created.answers, undefined, sync)
    const starting = isPending(loading)
      ? loading.then((results) => accept(created, results, sync))
      : accept(created, loading, sync)
    // A synchronous load cannot wait for a layer's `accepted`, which reports its own failures.
    return isPending(starting) && !sync ? starting.then(() => created, fail) : created
  } catch (error) {
    return fail(error)
  }
}

function accept(runtime: Runtime, results: readonly LoadResult[], sync: boolean): Soon<unknown> {
  const inputs: Inputs = { sources: runtime.sources, results, answers: runtime.answers }
  const asking = runtime.setup.resolvers && runtime.fetchAnswers(inputs, sync)
  if (isPending(asking)) return asking.then(() => accept(runtime, results, sync))
  const outcome = results.some(hasStandIn) ? runtime.tryEvaluate(inputs) : runtime.evaluate(inputs)
  if (outcome instanceof Error)
    return failedStart.startFromStandIns(runtime, inputs, outcome, sync, () => follow(runtime))
  const accepting = runtime.commit(inputs, outcome)
  if (runtime.setup.watch) follow(runtime)
  return accepting
}

function hasStandIn({ layers }: LoadResult): boolean {
  return layers[0]?.layer.standIn !== undefined
}

function follow(runtime: Runtime): void {
  if (!runtime.setup.watch) return
  following.follow(runtime)
  // A reload may bring the first source that reports.
  const reportOnceAble = () => {
    if (!runtime.sources.some(({ source }) => source.fleet)) return
    runtime.onSettled.delete(reportOnceAble)
    runtime.platform.startReporting(runtime)
  }
  runtime.onSettled.add(reportOnceAble)
  reportOnceAble()
}
