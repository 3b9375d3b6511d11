import type { Key } from '../secrets/cipher.js'
import * as cipher from '../secrets/cipher.js'
import { resolvePath } from '../sources/files/paths.js'
import { readSecretFile } from '../sources/files/read.js'
import type { Setup } from './setup.js'

/** The encryption keys: from the option, else `VARVE_KEY`, else the file that `VARVE_KEY_FILE` names. */
export function keysOf(setup: Setup): readonly Key[] {
  if (setup.keys) return setup.keys
  const { VARVE_KEY: inline, VARVE_KEY_FILE: file } = setup.env
  const text = setup.encryptionKeys ?? (inline || (file && readSecretFile(resolvePath(setup.cwd, file), setup)))
  setup.keys = text?.length ? cipher.parseKeys(text) : []
  return setup.keys
}

/** Opens an `enc:` value that stands at a place with these spellings. */
export function decryptWith(setup: Setup, text: string, spellings: readonly string[]): unknown {
  return cipher.decrypt(text, spellings, keysOf(setup))
}
