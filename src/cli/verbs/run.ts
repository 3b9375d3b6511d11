import { Option } from 'commander'
import type { Change } from '../../index.js'
import { type Snapshot, startRuntime, toConfig } from '../../internal.js'
import { printable } from '../../report/text.js'
import { COMPUTED } from '../../sources/variables/computed.js'
import { isEqual } from '../../tree/diff.js'
import { reportFailure, UsageError } from '../failure.js'
import { definitionFor, idleProfiles } from '../load.js'
import { findLeftOut } from '../run/dotenv.js'
import { buildEnvironment } from '../run/environment.js'
import { Supervisor } from '../run/supervisor.js'
import type { Variables } from '../run/variables.js'
import { say, warn } from '../terminal.js'
import type { Verb } from '../verb.js'

export const run: Verb<{ dotenv?: boolean }> = {
  usage: 'run [command...]',
  summary: 'run a command with the values as variables',
  details:
    "The configuration is validated first. Put -- before the command. No shell is used, and the command's exit code and signals are passed on.",
  options: [
    new Option('--watch', 'restart the command after each valid change'),
    new Option('--dotenv', 'pass on every variable of the .env files, as it is written'),
  ],
  examples: [
    ['varve run -- python worker.py', 'configure a program in any language'],
    ['varve run --watch --profile staging -- node server.js', 'restart it when a file changes'],
    ['varve run --dotenv -- next dev', 'for code that reads process.env'],
    ['varve run -- sh -c \'psql "$SHOP_DB_URL"\'', 'use a value as an argument'],
  ],
  async run(args, options) {
    const command = [...args, ...options.rest]
    if (!command[0]) throw new UsageError('no command was given', 'for example: varve run -- node server.js')
    const runtime = await startRuntime(await definitionFor({ ...options, rest: [] }), {}, true)
    for (const warning of idleProfiles(runtime, options)) warn(warning)
    runtime.restartsOnChange = true
    let env = buildEnvironment(runtime, options)
    const leftOut = findLeftOut(env, runtime.snapshot as Snapshot).join(', ')
    if (leftOut)
      warn(printable(`the command does not get ${leftOut} from .env. Add --dotenv to pass on every variable`))

    const supervisor = new Supervisor(command, env)
    if (!options.watch) return supervisor.ended
    const keepGoing = (error: unknown) => {
      reportFailure(error)
      say('\nvarve: the command goes on with the last valid values')
    }
    const config = toConfig(runtime)
    config.on('error', keepGoing)
    let changed: string[] = []
    config.on('change', (changes: readonly Change[]) => {
      changed = changes.map(({ path }) => path)
    })
    // A variable that no key reads changes no value, so each reload is looked at.
    runtime.onSettled.add(() => {
      try {
        const previous = env
        env = buildEnvironment(runtime, options)
        if (!isEqual(env, previous)) {
          announceRestart(changed.length > 0 ? changed : listChanged(previous, env))
          supervisor.restart(env)
        }
      } catch (error) {
        keepGoing(error)
      }
      changed = []
    })
    return supervisor.ended
  },
}

function listChanged(previous: Variables, next: Variables): string[] {
  return Object.keys({ ...previous, ...next }).filter((name) => name !== COMPUTED && previous[name] !== next[name])
}

function announceRestart(names: readonly string[]): void {
  say(
    printable(`varve: restarting, since ${names.slice(0, 5).join(', ')}${names.length > 5 ? ' and more' : ''} changed`),
  )
}
