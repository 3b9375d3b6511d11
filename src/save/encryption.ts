import { findPublicKey, readKeys } from '../definition/keys.js'
import type { Setup } from '../definition/setup.js'
import { isSecretKey } from '../inspect/secrecy.js'
import { failure } from '../report/error.js'
import type { Key } from '../secrets/cipher.js'
import { formatPath, type Segment } from '../tree/path.js'

/**
 * The keys with which to encrypt a secret at a path: none, if none was given. Throws if there is only a pair, and the
 * value would not open there.
 */
export function chooseKeys(setup: Setup, path: readonly Segment[]): { keys: readonly Key[]; isPublic: boolean } {
  const publicKey = findPublicKey(setup)
  const isSecretAnyway = isSecretKey(setup, path, '')
  if (publicKey && isSecretAnyway) return { keys: [publicKey], isPublic: true }
  // A private key encrypts to its public half.
  const keys = readKeys(setup).filter(({ material }) => isSecretAnyway || material.type === 'secret')
  if (keys.length > 0 || !(publicKey ?? readKeys(setup)[0]))
    return { keys, isPublic: keys[0]?.material.type === 'private' }
  throw failure({
    code: 'decrypt',
    path: formatPath(path),
    message: 'cannot be encrypted to a public key, since neither its name nor the definition makes it a secret',
    hint: 'declare it secret, or list it in the option secrets',
  })
}
