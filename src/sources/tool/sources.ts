import { builtin, nodeProcess } from '../../platform/builtin.js'
import { failure } from '../../report/error.js'
import { flagsOn, namedPaths } from '../conventions.js'
import { fromFile } from '../files/file.js'
import { fromFolder } from '../files/folders.js'
import { resolvePath } from '../files/paths.js'
import { hasFiles, statOf } from '../files/read.js'
import { flagSource } from '../flags/flags.js'
import type { FlagOptions } from '../flags/options.js'
import type { SourceContext, SourceList } from '../source.js'
import { fromEnv } from '../variables/env.js'
import { projectSource } from './project-file.js'

export function listSources(flags: FlagOptions, context: SourceContext): SourceList {
  if (!context.name) {
    const hint = "add name: 'tidy' to the definition, for .tidyrc and TIDY_ variables"
    throw failure({ code: 'schema', message: "toolConventions needs the tool's name", hint })
  }
  if (!hasFiles) return fromEnv()
  // A package's scope is no part of a file's name.
  const name = context.name.replace(/^@.*\//, '')
  const home = findHome(context.env)
  const { paths, argv, help } = namedPaths(context)
  const userFile = builtin('node:path').join(findUserFolder(name, home, context.env), 'config')
  return [
    { ...fromFile(userFile, { optional: true }), name: 'user', preferred: true },
    projectSource(name, home),
    paths.map((path) =>
      statOf(resolvePath(context.cwd, path), context)?.isDirectory() ? fromFolder(path) : fromFile(path),
    ),
    fromEnv(),
    argv && flagsOn(argv, flagSource(flags, help)),
  ]
}

function findHome(env: SourceContext['env']): string {
  return (nodeProcess.platform === 'win32' ? env.USERPROFILE : env.HOME) || builtin('node:os').homedir()
}

/** Without XDG these are the folders of env-paths, where cosmiconfig's users have their files already. */
function findUserFolder(name: string, home: string, { XDG_CONFIG_HOME, APPDATA }: SourceContext['env']): string {
  const { isAbsolute, join } = builtin('node:path')
  if (XDG_CONFIG_HOME && isAbsolute(XDG_CONFIG_HOME)) return join(XDG_CONFIG_HOME, name)
  if (nodeProcess.platform === 'win32') return join(APPDATA || join(home, 'AppData/Roaming'), name, 'Config')
  return join(home, nodeProcess.platform === 'darwin' ? 'Library/Preferences' : '.config', name)
}
