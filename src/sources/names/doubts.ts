// Cheap signs that a variable or flag may not give what was meant. Only they lead to the code that knows being loaded.
import * as octal from '../../formats/doubts.js'
import type { Issue, Origin } from '../../report/issue.js'
import { KINDS } from '../../schema/kinds.js'
import type { SourceContext } from '../source.js'
import type { Match } from './match.js'
import * as residue from './residue.js'

const WRAPPERS = ['""', "''", '$}', '$)', '<>', '%%', '%)']

/** `isRaw` says that no parser of ours has taken quotes and comments off the text. */
export function doubtText(
  text: string,
  match: Match,
  locate: () => Origin,
  holder: Pick<SourceContext, 'isSecret'>,
  isRaw = true,
): Issue[] {
  const { field, path } = match
  if (text[0] === '0' && Number(text) > 7 && field && KINDS[field.kind].type === 'number') {
    const warning = octal.doubtOctal(text, path, locate, holder.isSecret(path, text))
    return warning ? [warning] : []
  }
  const last = text.slice(-1)
  const isOdd =
    WRAPPERS.includes(text[0] + last) ||
    last === '\r' ||
    (last === '\n' && text.indexOf('\n') === text.length - 1) ||
    text.includes(' # ') ||
    text.startsWith('{{') ||
    text === 'undefined' ||
    text === '[object Object]'
  // With `all`, most variables are other programs'.
  return isOdd && isRaw && (field || match.beneath !== undefined) ? residue.findResidue(text, match, locate()) : []
}
