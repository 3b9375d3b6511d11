import type { DetailedArguments, Options } from 'yargs-parser'
import { YargsParser } from 'yargs-parser/class'
import { builtin, nodeProcess } from '../../platform/builtin.js'
import type { SourceContext } from '../source.js'

const { normalize, resolve } = builtin('node:path')

/** What yargs-parser makes of a command line. Its `config` and `envPrefix` look in `place`, or else the process. */
export function parseArguments(
  argv: string | readonly string[],
  options?: Options,
  place?: Pick<SourceContext, 'cwd' | 'env'>,
): DetailedArguments {
  const parser = new YargsParser({
    cwd: () => place?.cwd ?? nodeProcess.cwd?.() ?? '',
    env: () => place?.env ?? nodeProcess.env ?? {},
    format: (...parts: unknown[]) => builtin('node:util').format(...parts),
    normalize,
    resolve,
    require: (path: string) => builtin('node:module').createRequire(path)(path),
  })
  return parser.parse(typeof argv === 'string' ? argv : [...argv], options)
}
