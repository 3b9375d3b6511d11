import type { Answer, ConfirmRequest, Runtime, Verdict } from '../../internal.js'
import { listInstances, saveAndConfirm } from '../../internal.js'
import { printable } from '../../report/text.js'
import { formatPath, type Segment } from '../../tree/path.js'
import { reportFailure } from '../failure.js'
import { formatTable } from '../table.js'
import { count, out, say, styles } from '../terminal.js'
import { startProgress } from './progress.js'
import { showInstance, showRefusal } from './show.js'

// In the order of the table: what needs attention comes first.
const WORDS: Record<Answer['result'], string> = {
  refused: 'refused',
  silent: 'no answer',
  shadowed: 'not tried: a higher layer sets it',
  ignored: 'not tried: it is sealed or unknown there',
  pending: 'not tried: it waits for a restart',
  left: 'left',
  confirmed: 'confirmed',
}
const MOST_ROWS_ALIKE = 10

/** Saves and waits, with a line of progress. */
export async function confirm(runtime: Runtime, request: Omit<ConfirmRequest, 'onProgress'>): Promise<Verdict> {
  const progress = startProgress()
  const onProgress = (answers: Answer[]) => {
    const silent = answers.filter(({ result }) => result === 'silent')
    if (silent.length === 0) return
    progress.update(
      `${answers.length - silent.length} of ${answers.length} have answered, waiting for ${listInstances(silent)} (Ctrl-C leaves it saved)`,
    )
  }
  return saveAndConfirm(runtime, { ...request, onProgress }).finally(progress.end)
}

export function printAnswers({ instances }: Verdict): void {
  const { dim, green, red, yellow } = styles(process.stdout)
  const isCutShort = instances.some(({ result }) => result === 'refused')
  const rows = Object.entries({ ...WORDS, ...(isCutShort && { silent: 'not waited for' }) }).flatMap(
    ([result, words]) => {
      const alike = instances.filter((answer) => answer.result === result)
      const paint = result === 'confirmed' ? green : result === (isCutShort ? 'refused' : 'silent') ? red : yellow
      const shown = alike
        .slice(0, MOST_ROWS_ALIKE)
        .map((answer) => [...showInstance(answer), paint(`${words} ${showRefusal(answer.refused)}`.trim())])
      return alike.length > shown.length
        ? [...shown, [`and ${alike.length - shown.length} more`, '', paint(words)]]
        : shown
    },
  )
  out(formatTable([['INSTANCE', 'ID', 'ANSWER'].map(dim), ...rows]))
}

export function sayVerdict(verdict: Verdict, path: readonly Segment[]): void {
  const { outcome, revision, reason, takenBackAt, error, instances } = verdict
  const key = formatPath(path)
  const tried = instances.filter(({ result }) => result === 'confirmed').length
  const lines: Record<Verdict['outcome'], string> = {
    confirmed:
      tried > 0
        ? `${key} is confirmed by ${tried} of ${count(instances.length, 'instance')}`
        : `${key} stays saved, but no instance has tried it`,
    'taken back': `${key} was taken back, since ${reason}. Revision ${takenBackAt} undoes ${revision}`,
    overwritten: `${key} is not confirmed${reason ? `: ${reason}` : ''}. Someone else has changed it since, and their value stays`,
    'not taken back': `${key} is not confirmed: ${reason}. Taking it back failed, so revision ${revision} may still be in force`,
    unchanged: `${key} is not confirmed: ${reason}. It had this value already, so there is nothing to take back`,
  }
  if (error) reportFailure(error)
  say(printable(lines[outcome]))
}
