import { failure } from '../report/error.js'
import type { Key } from '../secrets/cipher.js'
import * as cipher from '../secrets/cipher.js'
import { resolvePath } from '../sources/files/paths.js'
import { readSecretFile } from '../sources/files/read.js'
import type { Keyring } from '../sources/host.js'
import { isTree, own } from '../tree/tree.js'
import type { Setup } from './setup.js'

/** The encryption keys: from the option, else `VARVE_KEY`, else the file that `VARVE_KEY_FILE` names. */
export function readKeys(keyring: Keyring): readonly Key[] {
  if (!keyring.keys) {
    const { VARVE_KEY: inline, VARVE_KEY_FILE: file } = keyring.env
    const text = keyring.encryptionKeys ?? (inline || (file && readSecretFile(resolvePath(keyring.cwd, file), keyring)))
    keyring.keys = text?.length ? cipher.parseKeys(text) : []
  }
  return keyring.keys as readonly Key[]
}

/** The key that `encryptTo` names for the last profile that has one, else its `default`. */
export function findPublicKey({ encryptTo, profiles }: Setup): Key | undefined {
  if (encryptTo !== undefined && typeof encryptTo !== 'string' && !isTree(encryptTo))
    throw failure({ code: 'schema', message: 'the option encryptTo must be a public key, or one for each profile' })
  const byProfile = typeof encryptTo === 'string' ? { default: encryptTo } : (encryptTo ?? {})
  const text = ['default', ...profiles].map((profile) => own(byProfile, profile)).findLast(Boolean)
  return text === undefined ? undefined : cipher.parsePublicKey(text)
}

/** Opens an `enc:` value that stands at a place with these spellings. */
export function decryptWith(keyring: Keyring, text: string, spellings: readonly string[]): unknown {
  const keys = readKeys(keyring)
  const { VARVE_KEY_FILE: file } = keyring.env
  if (keys.length === 0 && file && keyring.encryptionKeys === undefined) {
    const message = `is encrypted, but no key was given: ${file}, which VARVE_KEY_FILE names, is empty`
    throw failure({ code: 'decrypt', message, hint: 'check that the key was mounted or written there' })
  }
  return cipher.decrypt(text, spellings, keys)
}
