import { Option } from 'commander'
import { chooseSource, readHistory } from '../../internal.js'
import { printHistory } from '../fleet/history.js'
import { sourceOption } from '../fleet/options.js'
import { open } from '../load.js'
import { outJson, say } from '../terminal.js'
import type { Verb } from '../verb.js'

export const history: Verb<{ source?: string; json?: boolean }> = {
  usage: 'history',
  summary: 'show who changed what in etcd or Redis',
  details: 'The newest change comes first. The source needs the option history. Secrets are named, and never recorded.',
  options: [sourceOption(), new Option('--json', 'print JSON, with every value whole')],
  examples: [['varve history', 'find the revision to go back to']],
  async run(_args, options) {
    const runtime = await open(options)
    const { entries, hasUnrecordedChange } = await readHistory(
      runtime,
      chooseSource(runtime, 'history', options.source),
    )
    if (options.json) outJson(entries)
    else if (entries.length === 0) say('The history is empty.')
    else printHistory(entries)
    if (hasUnrecordedChange) say('Another tool has changed the settings since. The next save or rollback records that.')
  },
}
