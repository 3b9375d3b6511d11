import { Option } from 'commander'
import { parseJson } from '../../formats/index.js'
import { at, chooseKeys, isSecretEntry, resolverFor } from '../../internal.js'
import { maskUrls } from '../../report/mask.js'
import { isEncrypted } from '../../secrets/envelope.js'
import { readStandardInput, textOfValue } from '../../sources/files/read.js'
import { UsageError } from '../failure.js'
import { pathOf } from '../keys.js'
import { open } from '../load.js'
import { type SaveOptions, saveKey, saveOptions } from '../save.js'
import { say } from '../terminal.js'
import { typedValue } from '../typed.js'
import type { Verb } from '../verb.js'

export const set: Verb<SaveOptions & { asJson?: boolean }> = {
  usage: 'set <key> <value>',
  summary: 'save one value',
  details:
    'The value gets the type of its field, or else of the value that it replaces, and is validated first. The rest of the file stays as it is. A value of - is read from standard input. With an encryption key at hand, a secret is stored encrypted.',
  options: [
    ...saveOptions(),
    new Option('--as-json', 'read the value as JSON, as for null or a new key with no schema'),
  ],
  examples: [
    ['varve set db.poolSize 20', 'for this machine, in config/local.*'],
    ['varve set zones eu,us --to config/default.yaml', 'a list, for everyone'],
    ['varve set db.password - < password.txt', "keep a secret out of the shell's history"],
    ['varve set db.poolSize 20 --to etcd --confirm 30s', 'for a fleet, unless a running process refuses it'],
  ],
  async run([key = '', given = ''], options) {
    const runtime = await open(options)
    const { setup } = runtime
    const path = pathOf(key, setup)
    if (given === '-' && process.stdin.isTTY) say('Type the value, then Enter and Ctrl-D.')
    const text = given === '-' ? textOfValue(readStandardInput(setup), { source: 'standard input' }) : given
    const setting = at(runtime.resolve(), path)
    const value = options.asJson ? fromJson(text) : typedValue(text, setting.field, setting.input)
    const exitCode = await saveKey(runtime, path, value, options)
    if (exitCode !== 0 || isEncrypted(text) || resolverFor(text, setup)) return exitCode
    const isKnownSecret = setting.isSecret(value) || setting.entries.some(isSecretEntry)
    if (isKnownSecret && chooseKeys(setup, path).keys.length === 0) {
      say('It is a secret, and is stored as plain text since no encryption key was given.')
    } else if (!isKnownSecret && maskUrls(text) !== text) {
      // What a public key has encrypted opens only at a secret key.
      const how = setup.encryptTo ? 'Once the definition declares it secret, `varve encrypt`' : '`varve encrypt`'
      say(`It holds a password, and is stored as plain text. ${how} encrypts it.`)
    }
    return 0
  },
}

function fromJson(text: string): unknown {
  try {
    return parseJson(text)
  } catch {
    throw new UsageError('the value is not JSON', 'put text in double quotes, or leave out --as-json')
  }
}
