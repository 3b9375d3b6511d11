import { builtin } from '../platform/builtin.js'
import { failure } from '../report/error.js'
import { checkOptionNames } from '../report/options.js'
import { declaredNames, keysSpeltLike } from '../schema/spelling.js'
import { fileSource, fromFile } from './files/file.js'
import { fromFolder } from './files/folders.js'
import { resolvePath } from './files/paths.js'
import { fromProfileFiles } from './files/profile-files.js'
import { hasFiles, statOf } from './files/read.js'
import { flagSource } from './flags/flags.js'
import type { FlagOptions, HelpRow } from './flags/options.js'
import { composite, isPending } from './list.js'
import { prefixOf } from './names/spell.js'
import type { Layer, Source, SourceContext } from './source.js'
import { dotenvSource } from './variables/dotenv.js'
import { envSource, type Mapping } from './variables/env.js'
import * as mapping from './variables/mapping.js'

export interface ConventionOptions {
  name?: string
  /** Options for the flags, which are read if `argv` is given. */
  flags?: FlagOptions
}

/** The default sources: `config/`, the files named by `<NAME>_CONFIG` or `--config`, .env files, variables, flags. */
export function conventions(options: ConventionOptions = {}): Source {
  checkOptionNames('conventions', options, ['name', 'flags'])
  const { name = 'conventions', flags = {} } = options
  return composite(name, (context) => {
    if (!hasFiles) return envSource({})
    const { paths, argv, help } = namedPaths(context)
    return [
      fromProfileFiles('config'),
      paths.map((path) =>
        statOf(resolvePath(context.cwd, path), context)?.isDirectory() ? fromFolder(path) : fromFile(path),
      ),
      dotenvSource(undefined, {}, customVariables),
      envSource({}, customVariables),
      argv && flagsOn(argv, flagSource(flags, help)),
    ]
  })
}

/** The paths in `<NAME>_CONFIG` and after `--config`, the command line without the latter, and its help. */
function namedPaths(context: SourceContext): { paths: string[]; argv: string[] | undefined; help: HelpRow[] } {
  const { delimiter } = builtin('node:path')
  const variable = `${prefixOf(context.name)}CONFIG`
  const declared = declaredNames(context.schema)
  const isKey = keysSpeltLike(context.schema?.fields ?? {}, 'config').length > 0
  const hasVariable = context.name && !isKey && !declared.variables.has(variable)
  const hasFlag = !isKey && !declared.flags.has('config')
  const listed = hasVariable ? context.env[variable] : undefined
  const paths = listed?.split(delimiter).filter(Boolean) ?? []
  const argv = context.argv && [...context.argv]
  for (let at = 0; argv && hasFlag && at < argv.length && argv[at] !== '--'; at++) {
    const argument = String(argv[at])
    const attached = argument.startsWith('--config=') ? argument.slice('--config='.length) : undefined
    if (argument !== '--config' && attached === undefined) continue
    const path = attached ?? argv[at + 1]
    if (!path || path.startsWith('--'))
      throw failure({ code: 'source', message: '--config needs the path of a file or folder' })
    paths.push(path)
    argv.splice(at--, attached === undefined ? 2 : 1)
  }
  const row = ['--config <path>', 'Read this file or folder too; may be repeated']
  return { paths, argv, help: hasFlag ? [hasVariable ? [...row, `(variable: ${variable})`] : row] : [] }
}

function flagsOn(argv: readonly string[], source: Source): Source {
  return { ...source, load: (context) => source.load(Object.create(context, { argv: { value: argv } })) }
}

const customVariables: Mapping = (context) => {
  const file = fileSource('config/custom-environment-variables', { optional: true, isStem: true })
  const layer = file.load(Object.create(context, { sync: { value: true } }))
  if (!layer || isPending(layer)) return undefined
  return mapping.readMapping(layer as Layer, context)
}
