import type { AnyDefinition, LoadOptions } from '../definition/definition.js'
import { createSetup, type Setup } from '../definition/setup.js'
import { Runtime } from '../runtime/runtime.js'
import { start } from '../runtime/start.js'
import type { Soon } from '../sources/list.js'
import { nodePlatform } from './platform.js'

/** A runtime that has listed its sources and read none. */
export function createRuntime(definition?: AnyDefinition, overrides?: LoadOptions, more?: Partial<Setup>): Runtime {
  return new Runtime(Object.assign(createSetup(nodePlatform.host, definition, overrides), more), nodePlatform)
}

/**
 * A runtime whose sources have been read, valid or not. A save to it may leave any issue that was there before, which
 * is how a broken configuration gets repaired; once one leaves none, it has a snapshot. With `offline` no resolver is
 * asked. End it with `close(runtime)`.
 */
export async function openRuntime(
  definition?: AnyDefinition,
  overrides?: LoadOptions,
  mode: Pick<Setup, 'offline' | 'isCheck'> = {},
): Promise<Runtime> {
  const runtime = createRuntime(definition, overrides, mode)
  const results = await runtime.load(runtime.sources, runtime.answers)
  for (const [index, state] of runtime.sources.entries()) state.latest = results[index]
  await runtime.fetchAnswers(runtime.current())
  return runtime
}

/** A runtime as `loadConfig` starts it, but with no promise unless a source makes it wait. */
export function startRuntime(definition: AnyDefinition, overrides: LoadOptions, canWait: boolean): Soon<Runtime> {
  return start(nodePlatform, definition, overrides, canWait ? 'async' : 'sync')
}
