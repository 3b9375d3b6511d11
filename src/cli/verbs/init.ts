import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { Refusal, UsageError } from '../failure.js'
import * as draft from '../init/draft.js'
import { findDefinition } from '../load.js'
import { count, say } from '../terminal.js'
import type { Verb } from '../verb.js'

export const init: Verb = {
  usage: 'init',
  summary: 'write a definition, inferred from config/ and the .env files',
  details:
    'It copies no secret and overwrites nothing. Where there are no such files, it writes a small starter. --def names the file, and --name the application.',
  examples: [
    ['varve init', 'write varve.config.ts, or .js or .mjs where there is no TypeScript'],
    ['varve init --name shop --def src/settings.ts', 'choose the prefix of the variables, and the file'],
  ],
  async run(_args, options) {
    if (options.file || options.schema)
      throw new UsageError('init reads config/ and the .env files, and takes no -f or --schema')
    const existing = options.def === undefined ? findDefinition({}) : existsSync(options.def) && options.def
    if (existing)
      throw new Refusal(
        `${existing} is there already, and is left as it is`,
        'for a second definition, name a new file with --def',
      )
    const { file, text, inputs, keys, secrets } = await draft.draftDefinition(options)
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(file, text, { flag: 'wx' })

    if (keys === 0) say(`wrote ${file}, a starter, since there are no settings in config/ or .env`)
    else say(`wrote ${file} with ${count(keys, 'setting')}, ${secrets} of them secret, from ${inputs.join(', ')}`)
    say(`The types are guesses: read it through, then run varve check${options.def ? ` --def ${file}` : ''}`)
  },
}
