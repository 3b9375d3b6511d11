import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { Option } from 'commander'
import { printable } from '../../report/text.js'
import { Refusal, UsageError } from '../failure.js'
import * as draft from '../init/draft.js'
import * as update from '../init/update.js'
import { findProject } from '../project.js'
import { count, say } from '../terminal.js'
import type { Verb } from '../verb.js'

export const init: Verb<{ update?: boolean }> = {
  usage: 'init',
  summary: 'write a definition, inferred from config/ and the .env files',
  details:
    'It copies no secret and overwrites nothing. Where there are no such files, it writes a small starter. --def names the file, and --name the application.',
  options: [new Option('--update', 'add the keys that came later to the definition, and change nothing else')],
  examples: [
    ['varve init', 'write varve.config.ts, or .js or .mjs where there is no TypeScript'],
    ['varve init --name shop --def src/settings.ts', 'choose the prefix of the variables, and the file'],
    ['varve init --update', 'declare the variables that .env has gained since'],
  ],
  async run(_args, options) {
    if (options.file || options.schema)
      throw new UsageError('init reads config/ and the .env files, and takes no -f or --schema')
    // The files are read, and the definition is written, where the other verbs look for them.
    const { folder } = options.def === undefined ? findProject({}) : {}
    if (folder) process.chdir(folder)
    const existing = options.def === undefined ? findProject({}).definition : existsSync(options.def) && options.def
    if (existing && options.update) {
      const { added, leftOut } = await update.updateDefinition(existing, options)
      say(printable(added.length > 0 ? `added ${added.join(', ')} to ${existing}` : `${existing} lacks no key`))
      sayLeftOut(leftOut)
      return
    }
    if (existing)
      throw new Refusal(
        `${existing} is there already, and is left as it is`,
        'add the keys that came later with --update, or name a second definition with --def',
      )
    const { file, text, inputs, keys, secrets, leftOut, readsVariables, unlikeDotenv } =
      await draft.draftDefinition(options)
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(file, text, { flag: 'wx' })

    if (keys === 0) say(`wrote ${file}, a starter, since there are no settings in config/ or .env`)
    else say(`wrote ${file} with ${count(keys, 'setting')}, ${secrets} of them secret, from ${inputs.join(', ')}`)
    sayLeftOut(leftOut)
    for (const line of unlikeDotenv) say(printable(line))
    say(`The types are guesses: read it through, then run varve check${options.def ? ` --def ${file}` : ''}`)
    if (readsVariables)
      say('Code that reads process.env gets every variable with varve run --dotenv, or node -r varve/register')
  },
}

function sayLeftOut(lines: readonly string[]): void {
  for (const line of lines) say(printable(`left out ${line}`))
}
