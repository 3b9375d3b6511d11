// `config.history`, `config.rollback` and `config.instances`.
import { checkOptionNames } from '../report/options.js'
import type { FleetOptions, RollbackOptions } from '../runtime/config.js'
import { closedError } from '../runtime/queue.js'
import type { Runtime } from '../runtime/runtime.js'
import type { HistoryEntry, Instance, InstanceReport, Revision } from '../sources/fleet.js'
import { chooseSource, openFleet } from './choose.js'
import * as past from './history.js'

export { startReporting } from './report.js'

export async function history(runtime: Runtime, options: FleetOptions): Promise<HistoryEntry[]> {
  checkOptionNames('history', options, ['source'])
  if (runtime.queue.isClosed) throw closedError()
  return (await past.readHistory(runtime, chooseSource(runtime, 'history', options.source))).entries
}

export async function rollback(
  runtime: Runtime,
  revision: Revision,
  options: RollbackOptions,
): Promise<{ kept: string[] }> {
  checkOptionNames('rollback', options, ['source', 'by', 'message'])
  const { kept } = await past.rollBack(runtime, chooseSource(runtime, 'history', options.source), revision, options)
  return { kept }
}

export async function instances(runtime: Runtime, options: FleetOptions): Promise<Instance[]> {
  checkOptionNames('instances', options, ['source'])
  if (runtime.queue.isClosed) throw closedError()
  const { instances } = await openFleet(chooseSource(runtime, 'report', options.source)).instances()
  return instances.map(toInstance)
}

export function toInstance({ id, instance, revision, refused, pending, seenAt }: InstanceReport): Instance {
  return { id, instance, revision, ...(refused && { refused }), pending, seenAt }
}
