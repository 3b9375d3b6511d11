import { failure } from '../../report/error.js'

/** The paths after each `--config`, and the command line without them. */
export function takeConfigFlags(given: readonly string[]): { paths: string[]; argv: string[] } {
  const paths: string[] = []
  const argv = [...given]
  for (let at = 0; at < argv.length && argv[at] !== '--'; at++) {
    const argument = String(argv[at])
    const attached = argument.startsWith('--config=') ? argument.slice('--config='.length) : undefined
    if (argument !== '--config' && attached === undefined) continue
    const path = attached ?? argv[at + 1]
    if (!path || path.startsWith('--'))
      throw failure({ code: 'source', message: '--config needs the path of a file or folder' })
    paths.push(path)
    argv.splice(at--, attached === undefined ? 2 : 1)
  }
  return { paths, argv }
}
