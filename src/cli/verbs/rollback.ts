import { Option } from 'commander'
import { chooseSource, close, namesOf, readHistory, rollBack } from '../../internal.js'
import { printable } from '../../report/text.js'
import { UsageError } from '../failure.js'
import { printHistory } from '../fleet/history.js'
import { type AuthorOptions, authorOptions, findAuthor, sourceOption } from '../fleet/options.js'
import { open } from '../load.js'
import { isInDoubt } from '../save.js'
import { outJson, say, warn } from '../terminal.js'
import type { Verb } from '../verb.js'

export const rollback: Verb<AuthorOptions & { source?: string; json?: boolean }> = {
  usage: 'rollback <revision>',
  summary: 'make etcd or Redis hold what it held at a revision',
  details: 'Every later change is undone, in one save that is validated and recorded. Secrets stay as they are.',
  options: [sourceOption(), ...authorOptions(), new Option('--json', 'print JSON')],
  examples: [['varve rollback 41 -m "checkout is failing"', 'undo all that came after revision 41']],
  async run([target = ''], options) {
    if (!/^\d+$/.test(target)) throw new UsageError('a revision is a whole number', '`varve history` lists them')
    const runtime = await open(options)
    const state = chooseSource(runtime, 'history', options.source)
    const [source] = namesOf(state)
    const { revision, kept, isChanged } = await rollBack(runtime, state, target, findAuthor(options)).catch((error) => {
      if (!isInDoubt(error)) say('Nothing was rolled back.')
      throw error
    })
    // The rollback stands, whether or not its entry can be shown.
    const { entries = [] } = (isChanged && (await readHistory(runtime, state).catch(() => {}))) || {}
    const entry = entries.find((one) => one.revision === revision)
    await close(runtime)
    if (options.json) outJson({ source, revision, changes: entry?.changes ?? [], kept })
    else if (entry) printHistory([entry])
    say(
      printable(
        isChanged
          ? `rolled ${source} back to revision ${target}, as revision ${revision}`
          : `nothing to roll back in ${source}`,
      ),
    )
    if (kept.length > 0) warn(printable(`the history holds no secrets, so these stay as they are: ${kept.join(', ')}`))
  },
}
