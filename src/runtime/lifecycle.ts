import type { Snapshot } from '../layers/resolution.js'
import { ConfigError } from '../report/error.js'
import { formatPath, type Segment, startsWith } from '../tree/path.js'
import type { SourceStatus, Status } from './config.js'
import { isHeldBack } from './failures.js'
import { describeStaleness } from './notices.js'
import { createSeal, isWaiting } from './pins.js'
import type { Runtime } from './runtime.js'
import type { SourceState } from './source-state.js'

export function seal(runtime: Runtime, path: readonly Segment[]): void {
  const pin = createSeal(runtime.snapshot as Snapshot, path)
  if (runtime.seals.some((other) => startsWith(pin.path, other.path))) return
  runtime.seals.push(pin)
  runtime.pending = runtime.pending.filter((other) => !startsWith(other.path, pin.path))
}

export function getStatus(runtime: Runtime): Status {
  const waiting = runtime.pending.filter((pin) => isWaiting(pin, runtime.wanted as Snapshot))
  return {
    pending: waiting.map(({ path }) => formatPath(path)),
    sources: runtime.sources.map((state) => getSourceStatus(runtime, state)),
  }
}

/** Finishes any save, then lets go of the sources and the resources. */
export function close(runtime: Runtime): Promise<void> {
  const finish = async () => {
    const stopping = [...runtime.onClosing].map((stop) => stop())
    const draining = runtime.queue.close()
    runtime.resources?.cancel()
    await Promise.all([draining, ...stopping])
    for (const state of runtime.sources) state.abort()
    runtime.asking?.abort()
    await runtime.resources?.close()
    runtime.listeners.close()
  }
  runtime.closing ??= finish()
  return runtime.closing
}

function getSourceStatus({ setup }: Runtime, state: SourceState): SourceStatus {
  const { layers, loadedAt } = state.inUse
  const staleness = describeStaleness(state.inUse)
  const error = state.error ?? (staleness.length > 0 ? new ConfigError(staleness, setup) : undefined)
  const revision = layers.at(-1)?.layer.revision
  return {
    name: (layers.length === 1 ? layers[0]?.name : undefined) ?? state.source.name,
    loadedAt: new Date(loadedAt),
    stale: error !== undefined || isHeldBack(state),
    ...(revision !== undefined && { revision }),
    ...(error && { error }),
  }
}
