import { Option } from 'commander'
import type { Roster } from '../../internal.js'
import { chooseSource, listInstances, openFleet, toInstance, waitForNewest } from '../../internal.js'
import { printable } from '../../report/text.js'
import type { FleetSession, InstanceReport } from '../../sources/fleet.js'
import { parseWait, sourceOption } from '../fleet/options.js'
import { startProgress } from '../fleet/progress.js'
import { showAge, showInstance, showRefusal } from '../fleet/show.js'
import { open } from '../load.js'
import { formatTable } from '../table.js'
import { count, out, outJson, say, styles } from '../terminal.js'
import type { Verb } from '../verb.js'

export const instances: Verb<{ source?: string; wait?: number; json?: boolean }> = {
  usage: 'instances',
  summary: 'show which revision each running process uses',
  details:
    'The source needs the option report. The exit code is 1 unless every instance runs the newest revision; with --wait, also if none reports.',
  options: [
    sourceOption(),
    new Option('--wait <duration>', 'give them this long to catch up').argParser(parseWait),
    new Option('--json', 'print JSON'),
  ],
  examples: [['varve instances --wait 30s', 'in a pipeline, after a change']],
  async run(_args, options) {
    const fleet = openFleet(chooseSource(await open(options), 'report', options.source))
    const { newest, instances: all } = await (options.wait ? wait(fleet, options.wait) : fleet.instances())
    const current = all.filter(({ isNewest }) => isNewest)
    const behind = all.filter(({ isNewest }) => !isNewest)
    const header = ['INSTANCE', 'ID', 'REVISION', 'SEEN', 'STATE'].map(styles(process.stdout).dim)
    if (options.json) outJson(all.map(toInstance))
    // The end of a long table is what stays on the screen.
    else if (all.length > 0) out(formatTable([header, ...[...current, ...behind].map(toRow)]))
    if (all.length === 0) say('No instance reports. Only a process that watches does.')
    else say(`${current.length} of ${count(all.length, 'instance')} on the newest revision, ${newest}`)
    return behind.length > 0 || (options.wait && all.length === 0) ? 1 : 0
  },
}

function wait(fleet: FleetSession, patience: number): Promise<Roster> {
  const progress = startProgress()
  return waitForNewest(fleet, patience, ({ instances: all }) => {
    const behind = all.filter(({ isNewest }) => !isNewest)
    if (all.length === 0) progress.update('waiting for an instance to report')
    else if (behind.length > 0)
      progress.update(
        `${all.length - behind.length} of ${all.length} are current, waiting for ${listInstances(behind)}`,
      )
  }).finally(progress.end)
}

function toRow(report: InstanceReport): string[] {
  const { green, red, yellow } = styles(process.stdout)
  const { revision = 'none', seenAt, isNewest, refused, refusedRevision, pending } = report
  const state = refused
    ? red(`refused ${printable(String(refusedRevision))}: ${showRefusal(refused)}`)
    : isNewest
      ? green('current')
      : yellow('behind')
  const restart = pending.length > 0 ? yellow(`; needs a restart for ${printable(pending.join(', '))}`) : ''
  return [...showInstance(report), printable(String(revision)), showAge(seenAt), state + restart]
}
