import { Option } from 'commander'
import { createRuntime, loadPublic, stringifyValues } from '../../internal.js'
import { definitionFor, load } from '../load.js'
import { out } from '../terminal.js'
import type { SharedOptions, Verb } from '../verb.js'

export const print: Verb<{ format: string; reveal?: boolean; public?: boolean }> = {
  usage: 'print',
  summary: 'print the merged values',
  details: 'Secrets are masked unless you ask for them.',
  options: [
    new Option('--format <format>', 'the format').choices(['json', 'yaml', 'toml', 'ini', 'env']).default('json'),
    new Option('--json', 'the same as --format json').conflicts('format'),
    new Option('--reveal', 'show the secrets'),
    new Option('--public', 'only the values that `public` lists, which needs no secret').conflicts('reveal'),
  ],
  examples: [
    ['varve print --profile production --format yaml', 'what production would get'],
    ['varve print -f base.yaml -f site.toml', 'merge any files, lowest first'],
    ['varve print -- --port 8080', "with the application's own flags"],
  ],
  async run(_args, options) {
    if (options.public) out(await printPublic(options, options.format))
    else out((await load(options)).stringify(options.format, { reveal: options.reveal }))
  },
}

async function printPublic(options: SharedOptions, format: string): Promise<string> {
  const definition = await definitionFor(options)
  const values = await loadPublic(definition as object)
  return stringifyValues(createRuntime(definition).setup, [], values, format)
}
