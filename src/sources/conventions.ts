import { builtin } from '../platform/builtin.js'
import { checkOptionNames } from '../report/options.js'
import { declaredNames, keysSpeltLike } from '../schema/spelling.js'
import { fileSource, fromFile } from './files/file.js'
import { fromFolder } from './files/folders.js'
import { resolvePath } from './files/paths.js'
import { profileFilesSource } from './files/profile-files.js'
import { hasFiles, statOf } from './files/read.js'
import * as configFlag from './flags/config-flag.js'
import { flagSource } from './flags/flags.js'
import type { FlagOptions, HelpRow } from './flags/options.js'
import { composite, isPending } from './list.js'
import { prefixOf } from './names/spell.js'
import * as nodeConfig from './node-config.js'
import type { Layer, Source, SourceContext } from './source.js'
import { dotenvSource } from './variables/dotenv.js'
import { envSource, type Mapping } from './variables/env.js'
import * as mapping from './variables/mapping.js'

export interface ConventionOptions {
  name?: string
  /** Options for the flags, which are read if `argv` is given. */
  flags?: FlagOptions
  /** Fails if `config/` has no file to read, as in an image that left it out. */
  required?: boolean
}

/** The default sources: `config/`, the files named by `<NAME>_CONFIG` or `--config`, .env files, variables, flags. */
export function conventions(options: ConventionOptions = {}): Source {
  checkOptionNames('conventions', options, ['name', 'flags', 'required'])
  const { name = 'conventions', flags = {}, required } = options
  return composite(name, (context) => {
    if (!hasFiles && !required) return envSource({})
    const { paths, argv, help } = namedPaths(context)
    return [
      profileFilesSource('config', {}, required),
      paths.map((path) =>
        statOf(resolvePath(context.cwd, path), context)?.isDirectory() ? fromFolder(path) : fromFile(path),
      ),
      dotenvSource(undefined, {}, customVariables),
      envSource({}, environmentMapping),
      argv && flagsOn(argv, flagSource(flags, help)),
    ]
  })
}

/** The paths in `<NAME>_CONFIG` and after `--config`, the command line without the latter, and its help. */
export function namedPaths(context: SourceContext): {
  paths: string[]
  argv: readonly string[] | undefined
  help: HelpRow[]
} {
  const { delimiter } = builtin('node:path')
  const variable = `${prefixOf(context.name)}CONFIG`
  const declared = declaredNames(context.schema)
  const isKey = keysSpeltLike(context.schema?.fields ?? {}, 'config').length > 0
  const hasVariable = context.name && !isKey && !declared.variables.has(variable)
  const hasFlag = !isKey && !declared.flags.has('config')
  const listed = hasVariable ? context.env[variable] : undefined
  const paths = listed?.split(delimiter).filter(Boolean) ?? []
  let { argv } = context
  if (hasFlag && argv?.join(' ').includes('--config')) {
    const taken = configFlag.takeConfigFlags(argv)
    paths.push(...taken.paths)
    argv = taken.argv
  }
  const row = ['--config <path>', 'Read this file or folder too; may be repeated']
  return { paths, argv, help: hasFlag ? [hasVariable ? [...row, `(variable: ${variable})`] : row] : [] }
}

export function flagsOn(argv: readonly string[], source: Source): Source {
  return { ...source, load: (context) => source.load(Object.create(context, { argv: { value: argv } })) }
}

const environmentMapping: Mapping = (context) => {
  const { NODE_CONFIG, NODE_CONFIG_DIR, NODE_CONFIG_ENV, NODE_CONFIG_PARSER } = context.env
  const isHonoured = !NODE_CONFIG_ENV || NODE_CONFIG_ENV === context.profiles.join()
  if (NODE_CONFIG || NODE_CONFIG_DIR || NODE_CONFIG_PARSER || !isHonoured) nodeConfig.warnOfVariables(context)
  return customVariables(context, false)
}

/** Each .env file asks too, but only the environment passes on the warnings, so that they come once. */
function customVariables(context: SourceContext, isQuiet = true): ReturnType<Mapping> {
  const file = fileSource('config/custom-environment-variables', { optional: true, isStem: true, isQuiet })
  const layer = file.load(Object.create(context, { sync: { value: true } }))
  if (!layer || isPending(layer)) return undefined
  return mapping.readMapping(layer as Layer, context, isQuiet)
}
