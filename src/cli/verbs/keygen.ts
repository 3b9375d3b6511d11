import * as cipher from '../../secrets/cipher.js'
import { out, say } from '../terminal.js'
import type { Verb } from '../verb.js'

export const keygen: Verb = {
  usage: 'keygen',
  summary: 'print a new encryption key',
  details: 'Give it to the application as VARVE_KEY, or in a file that VARVE_KEY_FILE names.',
  examples: [
    ['export VARVE_KEY=$(varve keygen)', 'use a new key in this shell'],
    ['(umask 077; varve keygen > ~/.shop.key)', 'keep one in a file that only you can read'],
  ],
  async run() {
    out(`${cipher.generateKey()}\n`)
    if (process.stdout.isTTY) say('Keep it safe and out of version control: nothing else opens what it encrypts.')
  },
}
