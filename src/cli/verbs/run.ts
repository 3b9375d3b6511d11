import { Option } from 'commander'
import type { Change } from '../../index.js'
import type { Snapshot } from '../../internal.js'
import { follow } from '../../internal.js'
import { printable } from '../../report/text.js'
import { isEqual } from '../../tree/diff.js'
import { reportFailure, UsageError } from '../failure.js'
import { idleProfiles, open } from '../load.js'
import { Supervisor } from '../run/supervisor.js'
import { environmentFor } from '../run/variables.js'
import { say, warn } from '../terminal.js'
import type { Verb } from '../verb.js'

export const run: Verb = {
  usage: 'run [command...]',
  summary: 'run a command with the values as variables',
  details:
    "The configuration is validated first. Put -- before the command. No shell is used, and the command's exit code and signals are passed on.",
  options: [new Option('--watch', 'restart the command after each valid change')],
  examples: [
    ['varve run -- python worker.py', 'configure a program in any language'],
    ['varve run --watch --profile staging -- node server.js', 'restart it when a file changes'],
    ['varve run -- sh -c \'psql "$SHOP_DB_URL"\'', 'use a value as an argument'],
  ],
  async run(args, options) {
    const command = [...args, ...options.rest]
    if (!command[0]) throw new UsageError('no command was given', 'for example: varve run -- node server.js')
    const runtime = await open({ ...options, rest: [] })
    runtime.restartsOnChange = true
    await runtime.commit(runtime.current())
    for (const warning of idleProfiles(runtime, options)) warn(warning)

    let env = environmentFor(runtime.snapshot as Snapshot)
    const supervisor = new Supervisor(command, env)
    if (!options.watch) return supervisor.ended
    runtime.listeners.on('change', [], (changes: Change[]) => {
      const previous = env
      env = environmentFor(runtime.snapshot as Snapshot)
      if (isEqual(env, previous)) return
      const keys = changes.map(({ path }) => path)
      say(
        printable(
          `varve: restarting, since ${keys.slice(0, 5).join(', ')}${keys.length > 5 ? ' and more' : ''} changed`,
        ),
      )
      supervisor.restart(env)
    })
    runtime.listeners.on('error', [], (error: Error) => {
      reportFailure(error)
      say('\nvarve: the command goes on with the last valid values')
    })
    follow(runtime)
    return supervisor.ended
  },
}
