import { builtin } from '../../platform/builtin.js'
import type { SourceContext } from '../source.js'
import { describeLink, MEND_LINK, readLink } from './failures.js'
import { displayPath } from './paths.js'

const { basename, extname } = builtin('node:path')

/** Why a file that looks like configuration is not read. */
export type Reason = 'link' | 'format' | 'name' | 'machine' | 'no profile' | 'NODE_ENV'

/** Warns that a file is not read. `wanted` is the name that would have been. The engine drops this if a source reads it. */
export function warnOfFile(path: string, reason: Reason, context: SourceContext, wanted = ''): void {
  const file = displayPath(path, context.cwd)
  const [cause, hint] = explain(path, reason, wanted)
  const message = `${file} is not read, since it ${cause}`
  context.warn({
    code: 'ignored',
    path: '',
    message,
    origin: { source: file, file },
    hint: hint[0]?.toUpperCase() + hint.slice(1),
  })
}

function explain(path: string, reason: Reason, wanted: string): [cause: string, hint: string] {
  const extension = extname(path)
  switch (reason) {
    case 'link':
      return [describeLink(readLink(path) ?? 'a file'), MEND_LINK]
    case 'name':
      return [`is not named ${wanted}`, 'rename it, or list it in sources with fromFile']
    case 'machine':
      return [
        "is named for a host or an instance, in node-config's manner",
        `add ${basename(path, extension)} to the profiles`,
      ]
    case 'no profile':
      return [
        'needs a profile, and none is set',
        "set NODE_ENV, or use profile: { env: 'NODE_ENV', default: 'development' }",
      ]
    case 'NODE_ENV':
      return ['needs a profile, and NODE_ENV in a .env file chooses none', 'set NODE_ENV in the environment']
    default:
      if (extension === '') return ['has no extension to tell its format', 'give it one, such as .yaml']
      return extension.endsWith('ts')
        ? ['is TypeScript, which not every runtime can load', 'compile it to .js, or list it in sources with fromFile']
        : [`is in no format that Varve knows`, `convert it, or add a parser for ${extension} to the parsers option`]
  }
}
