import { builtin } from '../../platform/builtin.js'
import type { Origin } from '../../report/issue.js'
import { checkOptionNames } from '../../report/options.js'
import { durationOption } from '../../sources/timing.js'
import { isTree } from '../../tree/tree.js'
import { StoreError } from '../errors.js'
import type { FleetOptions, ReportOptions } from '../options.js'

export function readFleetOptions({ history, report }: FleetOptions, origin: Origin) {
  if (history && !(Number.isInteger(history) && history > 0)) {
    throw new StoreError('the option history must be the number of changes to keep', { hint: 'such as history: 50' })
  }
  if (report && report !== true && !isTree(report)) {
    throw new StoreError('the option report must be true or an object', { hint: "such as { instance: 'web-1' }" })
  }
  const given: ReportOptions = isTree(report) ? report : {}
  checkOptionNames('report', given, ['instance', 'ttl'])
  const ttl = durationOption('report.ttl', given.ttl ?? 15_000, origin)
  if (ttl < 1000 || ttl > 86_400_000) throw new StoreError('the option report.ttl must be from one second to one day')
  return { limit: history, ttl, instance: String(given.instance || builtin('node:os').hostname()) }
}
