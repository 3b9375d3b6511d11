import type { Issue, Origin } from '../../report/issue.js'
import { formatPath } from '../../tree/path.js'
import type { Match } from '../names/match.js'
import type { Layer } from '../source.js'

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
