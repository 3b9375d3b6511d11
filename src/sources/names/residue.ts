import type { Issue, Origin } from '../../report/issue.js'
import { KINDS } from '../../schema/kinds.js'
import { formatPath } from '../../tree/path.js'
import type { Match } from './match.js'

/** What the tools that set variables leave in them. The value is kept, since it could be meant. */
const RESIDUES: [RegExp, message: string, hint: string][] = [
  [
    /^("[^"]*"(, ?"[^"]*")*|'[^']*'(, ?'[^']*')*|"[[{].*")$/s,
    'has quotes around it, which count as part of the value',
    'Remove them: docker --env-file and cmd pass quotes on',
  ],
  [
    /^[^\r\n]*[\r\n]+$/,
    'ends in a line break, which counts as part of the value',
    'Save its file with LF line ends, or use echo -n',
  ],
  [
    / # /,
    'has a # comment, which counts as part of the value',
    'Give it its own line: systemd and docker --env-file pass it on',
  ],
  [
    /^(\$\{[A-Z_]\w*(:?-[^}]*)?\}|\$\([A-Z_]\w*\)|%[A-Z_]{3,}%|\$?\{\{.*\}\})$/,
    'is a placeholder that nothing has filled in',
    'Set what it names, or write the value out',
  ],
  [
    /^(<no value>|<nil>|%!\w\(.*\)|undefined|\[object Object\])$/,
    'is what a template or script prints for a missing or wrong value',
    'Correct what makes it',
  ],
]

/** A warning if the text of a variable or flag looks mangled on its way. It never shows the text. */
export function findResidue(text: string, { path, field }: Match, origin: Origin): Issue[] {
  const type = field ? KINDS[field.kind].type : 'unknown'
  // Any other type either reads the text rightly or refuses it.
  if (field?.choices || (type !== 'string' && type !== 'list' && type !== 'unknown')) return []
  const [, message, hint] = RESIDUES.find(([pattern]) => pattern.test(text)) ?? []
  return message ? [{ code: 'ambiguous', path: formatPath(path), message, origin, hint }] : []
}
