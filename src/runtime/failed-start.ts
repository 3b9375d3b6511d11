// What follows when the first load is not valid.
import { builtin, nodeProcess } from '../platform/builtin.js'
import { type ConfigError, isConfigError } from '../report/error.js'
import { after, type Soon } from '../sources/list.js'
import type { Inputs, Runtime } from './runtime.js'
import type { LoadResult, SourceState } from './source-state.js'

/** Lets go of the sources, and throws. With `exitOnError` it prints the report and ends the process instead. */
export function giveUp(error: unknown, runtime: Runtime | undefined, exitOnError: boolean | undefined): never {
  for (const state of runtime?.sources ?? []) state.abort()
  if (!exitOnError || !isConfigError(error) || !nodeProcess.exit) throw error
  print(`${error.message}\n`)
  nodeProcess.exit(1)
  // A test runner may have replaced `exit`.
  throw error
}

/** Writes to the descriptor, since `exit` does not wait for a pipe. */
function print(text: string): void {
  for (let bytes = new TextEncoder().encode(text); bytes.length > 0; ) {
    try {
      bytes = bytes.subarray(builtin('node:fs').writeSync(2, bytes))
    } catch (error) {
      if ((error as { code?: string }).code === 'EAGAIN') continue
      console.error(new TextDecoder().decode(bytes).trimEnd())
      return
    }
  }
}

/**
 * Starts from the last good copies that sources offer: each by itself, then all together. Those sources are then in
 * the state of a running process that has refused a change. Throws the first error if none of that is valid.
 */
export function startFromStandIns(
  runtime: Runtime,
  first: Inputs,
  error: ConfigError,
  sync: boolean,
  onStart: () => void,
): Soon<unknown> {
  const offers = new Map<SourceState, LoadResult>()
  for (const [index, state] of first.sources.entries()) {
    const result = first.results[index] as LoadResult
    const layers = result.layers[0]?.layer.standIn?.(error)
    if (layers) offers.set(state, { ...result, layers: state.nameLayers(layers) })
  }
  const offering = [...offers.keys()]
  const choices = [...offering.map((state) => [state]), ...(offering.length > 1 ? [offering] : [])]

  const attempt = ([chosen, ...others]: SourceState[][]): Soon<unknown> => {
    if (!chosen) throw error
    let isAboveCopy = false
    const standing = (state: SourceState) => {
      const isOutdated = isAboveCopy && state.usesBeneath
      isAboveCopy ||= chosen.includes(state)
      if (chosen.includes(state)) return offers.get(state)
      return isOutdated ? undefined : first.results[first.sources.indexOf(state)]
    }
    const loading = runtime.load(first.sources, runtime.answers, (state, load) => standing(state) ?? load(), sync)
    return after(loading, (results) => {
      const inputs = { ...first, results }
      return after(runtime.fetchAnswers(inputs, sync), () => {
        const outcome = runtime.tryEvaluate(inputs)
        if (outcome instanceof Error) return attempt(others)
        const accepting = runtime.commit(inputs, outcome)
        for (const state of chosen) {
          state.latest = first.results[first.sources.indexOf(state)]
          state.error = error
        }
        onStart()
        return accepting
      })
    })
  }
  return attempt(choices)
}
