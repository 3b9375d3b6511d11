import { existsSync, mkdirSync, readFileSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { Option } from 'commander'
import * as generators from '../../generate/index.js'
import * as processEnv from '../../generate/process-env.js'
import * as writeFile from '../../sources/write-file.js'
import { own } from '../../tree/tree.js'
import { Refusal, UsageError } from '../failure.js'
import { definitionFor } from '../load.js'
import { out, say } from '../terminal.js'
import type { Verb } from '../verb.js'

const GENERATORS = {
  markdown: (definition: object) => generators.generateMarkdown(definition),
  env: (definition: object) => generators.generateEnv(definition),
  schema: (definition: object) => generators.generateJsonSchema(definition),
  types: (definition: object) => generators.generateTypes(definition),
  'process-env': (definition: object) => processEnv.declareProcessEnv(definition),
} as const

export const generate: Verb<{ out?: string; check?: boolean }> = {
  usage: 'generate <document>',
  summary: 'make a document from the schema: markdown, env, schema, types or process-env',
  details:
    'markdown is a reference, env a commented .env.example, schema a JSON Schema with which editors complete the files, types the TypeScript type of the values, and process-env the types of process.env under varve/register. No source is read, and no secret written.',
  options: [
    new Option('--out <file>', 'write this file instead of printing'),
    new Option('--check', 'write nothing, and fail if the file is not up to date'),
  ],
  examples: [
    ['varve generate env --out .env.example', 'show newcomers what to set'],
    ['varve generate markdown --out docs/settings.md --check', 'in CI'],
    ['varve generate types --schema settings.schema.json', 'types for a JSON Schema'],
    ['varve generate process-env --out env.d.ts', 'types for process.env'],
  ],
  async run([document = ''], options) {
    const generator = own(GENERATORS, document)
    if (!generator)
      throw new UsageError(`there is no document ${document}`, `choose one of ${Object.keys(GENERATORS).join(', ')}`)
    if (options.check && options.out === undefined)
      throw new UsageError('--check needs --out, the file to compare with')
    const text = generator((await definitionFor(options)) as object)
    if (options.out === undefined) out(text)
    else if (options.check) compare(options.out, text)
    else await write(options.out, text)
  },
}

function compare(file: string, text: string): void {
  const hint = 'run the same command without --check, and commit the result'
  if (!existsSync(file)) throw new Refusal(`${file} is not there`, hint)
  const line = firstDifference(file, text)
  if (line !== undefined) throw new Refusal(`${file} is out of date, from line ${line}`, hint)
  say(`${file} is up to date`)
}

async function write(file: string, text: string): Promise<void> {
  if (existsSync(file)) {
    if (firstDifference(file, text) === undefined) return say(`${file} is up to date`)
    // Such a file is seldom in version control, so its secrets would be gone for good.
    if (/^\.env($|\.)/.test(basename(file)) && !/\.(example|sample|template|dist)$/.test(file))
      throw new Refusal(`${file} may hold real settings, so it is left as it is`, 'write to .env.example')
  }
  mkdirSync(dirname(file), { recursive: true })
  await writeFile.replaceFile(resolve(file), text)
  say(`wrote ${file}`)
}

/** The first line on which a file differs from a text. Git may have changed the line ends, so they do not count. */
function firstDifference(file: string, text: string): number | undefined {
  const [held, wanted] = [readFileSync(file, 'utf8').split(/\r?\n/), text.split('\n')]
  const at = (held.length > wanted.length ? held : wanted).findIndex((_line, index) => held[index] !== wanted[index])
  return at < 0 ? undefined : at + 1
}
