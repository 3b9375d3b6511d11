import type { Issue, Origin } from '../../report/issue.js'
import { KINDS } from '../../schema/kinds.js'
import { formatPath } from '../../tree/path.js'
import type { Match } from '../names/match.js'
import type { Layer } from '../source.js'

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
    'Set what it names, where the variable is made',
  ],
  [
    /^(<no value>|<nil>|%!\w\(.*\)|undefined|\[object Object\])$/,
    'is what a template or script prints for a missing or wrong value',
    'Correct what makes the variable',
  ],
]

/** A warning if the text of a variable looks mangled on its way. It never shows the text. */
export function findResidue(text: string, { path, field }: Match, origin: Origin): Issue[] {
  const type = field ? KINDS[field.kind].type : 'unknown'
  // Any other type either reads the text rightly or refuses it.
  if (field?.choices || (type !== 'string' && type !== 'list' && type !== 'unknown')) return []
  const [, message, hint] = RESIDUES.find(([pattern]) => pattern.test(text)) ?? []
  return message ? [{ code: 'ambiguous', path: formatPath(path), message, origin, hint }] : []
}

/**
 * `node --env-file`, Bun and `dotenv/config` copy .env into the environment, where it outranks every file. That is
 * taken to have happened when the environment has all of a file's names, and this one's text.
 */
export function findPreload(
  name: string,
  environment: Readonly<Record<string, unknown>>,
  holders: readonly Layer[],
  { path }: Match,
  origin: Origin,
): Issue[] {
  const text = String(environment[name])
  const top = holders.at(-1) as Layer
  const copied = holders.findLast(({ variables = {} }) => {
    const isSame = variables[name] === text || variables[name]?.startsWith(`${text}#`)
    return isSame && Object.keys(variables).every((other) => environment[other] !== undefined)
  })
  if (!copied) return []
  const loss =
    copied !== top
      ? `outranks ${top.name}`
      : text.includes('${')
        ? 'has its references unexpanded'
        : 'is cut off at a #'
  return [
    {
      code: 'shadowed',
      path: formatPath(path),
      message: `comes from a copy of ${copied.name} in the environment, and so ${loss}`,
      origin,
      hint: 'Varve reads .env files itself: leave out --env-file or dotenv, or start Bun with --no-env-file',
    },
  ]
}
