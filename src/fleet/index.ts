import { failure } from '../report/error.js'
import type { FleetOptions, RollbackOptions } from '../runtime/config.js'
import type { Runtime } from '../runtime/runtime.js'

export async function history(_runtime: Runtime, _options: FleetOptions): Promise<never> {
  throw notKept('history')
}

export async function rollback(
  _runtime: Runtime,
  _revision: number | string,
  _options: RollbackOptions,
): Promise<never> {
  throw notKept('history')
}

export async function instances(_runtime: Runtime, _options: FleetOptions): Promise<never> {
  throw notKept('report')
}

/** Called once a watching configuration with such a source has started. */
export function startReporting(_runtime: Runtime): void {}

function notKept(option: string): Error {
  return failure({
    code: 'source',
    message: `no source has the option ${option}`,
    hint: 'give it to fromEtcd or fromRedis',
  })
}
