import { Option } from 'commander'
import * as cipher from '../../secrets/cipher.js'
import { out, outJson, say } from '../terminal.js'
import type { Verb } from '../verb.js'

export const keygen: Verb<{ pair?: boolean }> = {
  usage: 'keygen',
  summary: 'print a new encryption key',
  details: 'Give it to the application as VARVE_KEY, or in a file that VARVE_KEY_FILE names.',
  options: [new Option('--pair', 'print a public key, which only encrypts, and its private key')],
  examples: [
    ['export VARVE_KEY=$(varve keygen)', 'use a new key in this shell'],
    ['(umask 077; varve keygen > ~/.shop.key)', 'keep one in a file that only you can read'],
    ['varve keygen --pair', 'let others add secrets without reading the rest'],
  ],
  async run(_args, { pair }) {
    if (pair) outJson(cipher.generateKeyPair())
    else out(`${cipher.generateKey()}\n`)
    if (!process.stdout.isTTY) return
    if (pair) say("Commit the public key as the definition's encryptTo, and give the private one as VARVE_KEY.")
    say(`Keep ${pair ? 'the private key' : 'it'} safe and out of version control: nothing else opens the values.`)
  },
}
