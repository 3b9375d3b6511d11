import { printable } from '../../report/text.js'
import type { HistoryEntry } from '../../sources/fleet.js'
import { showValue } from '../show.js'
import { formatTable, shorten } from '../table.js'
import { out, styles } from '../terminal.js'
import { showAge } from './show.js'

const MOST_CHANGES = 10

export function printHistory(entries: readonly HistoryEntry[]): void {
  const header = ['REVISION', 'WHEN (UTC)', '', 'BY', 'CHANGE'].map(styles(process.stdout).dim)
  out(formatTable([header, ...entries.flatMap(toRows)]))
}

function toRows({ revision, at, by, message, changes }: HistoryEntry): string[][] {
  const { bold, dim, green, red } = styles(process.stdout)
  const show = (value: unknown) => shorten(showValue(value), 40)
  const lines = changes
    .slice(0, MOST_CHANGES)
    .map(({ path, previous, next }) => `${bold(printable(path))}: ${red(show(previous))} -> ${green(show(next))}`)
  if (changes.length > MOST_CHANGES) lines.push(`and ${changes.length - MOST_CHANGES} more`)
  if (changes.length === 0) lines.push(dim('nothing that is recorded, such as a comment or a secret'))
  if (message) lines.push(dim(`# ${printable(message)}`))
  const head = [
    String(revision),
    at.toISOString().slice(0, 19).replace('T', ' '),
    dim(showAge(at)),
    by ? printable(by) : dim('(unknown)'),
  ]
  return lines.map((line, index) => [...(index === 0 ? head : head.map(() => '')), line])
}
