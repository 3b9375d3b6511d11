import { Option } from 'commander'
import type { Snapshot } from '../../internal.js'
import { at, maskLeaves, runtimeOf } from '../../internal.js'
import { printable } from '../../report/text.js'
import { diff as differences } from '../../tree/diff.js'
import { formatPath, type Segment } from '../../tree/path.js'
import { load } from '../load.js'
import { showOrigin, showValue } from '../show.js'
import { formatTable } from '../table.js'
import { out, outJson, say, styles } from '../terminal.js'
import type { SharedOptions, Verb } from '../verb.js'

export const diff: Verb<{ json?: boolean }> = {
  usage: 'diff <profile> <profile>',
  summary: 'show what differs between two profiles',
  details: 'Both must be valid. A secret that differs is listed, and stays masked.',
  options: [new Option('--json', 'print JSON')],
  examples: [
    ['varve diff staging production --no-local', 'before promoting a release'],
    ['varve diff default production', 'what one profile changes'],
  ],
  async run([first = '', second = ''], options) {
    const one = await snapshotOf(first, options)
    const other = await snapshotOf(second, options)
    const isSecretInEither = (path: readonly Segment[], value: unknown) =>
      at(one, path).isMasked(value) || at(other, path).isMasked(value)
    const changes = differences(one.values, other.values).map(({ path, previous, next }) => ({
      path: formatPath(path),
      previous: maskLeaves(previous, path, isSecretInEither),
      next: maskLeaves(next, path, isSecretInEither),
      previousOrigin: previous === undefined ? undefined : at(one, path).origin,
      nextOrigin: next === undefined ? undefined : at(other, path).origin,
    }))
    if (options.json) outJson(changes)
    else if (changes.length === 0) say(printable(`${first} and ${second} have the same values`))
    else {
      const style = styles(process.stdout)
      const { bold, red, green } = style
      const rows = changes.flatMap(({ path, previous, next, previousOrigin, nextOrigin }) => [
        [bold(printable(path)), red(`- ${showValue(previous)}`), showOrigin(previousOrigin, style)],
        ['', green(`+ ${showValue(next)}`), showOrigin(nextOrigin, style)],
      ])
      out(`${red(`- ${printable(first)}`)}\n${green(`+ ${printable(second)}`)}\n\n${formatTable(rows)}`)
    }
  },
}

async function snapshotOf(profile: string, options: SharedOptions): Promise<Snapshot> {
  try {
    // A `--profile` lies beneath both.
    return runtimeOf(await load({ ...options, profile: [...(options.profile ?? []), profile] })).snapshot as Snapshot
  } catch (error) {
    say(`The profile ${printable(profile)} cannot be loaded.`)
    throw error
  }
}
