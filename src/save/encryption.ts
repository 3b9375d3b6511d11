import { findPublicKey, readKeys } from '../definition/keys.js'
import type { Setup } from '../definition/setup.js'
import { isSecretKey } from '../inspect/secrecy.js'
import type { Key } from '../secrets/cipher.js'
import type { Segment } from '../tree/path.js'

/** The keys with which to encrypt a secret at a path. What is encrypted to a public key opens only at a secret key. */
export function chooseKeys(setup: Setup, path: readonly Segment[]): { keys: readonly Key[]; isPublic: boolean } {
  const isSecretAnyway = isSecretKey(setup, path, '')
  const publicKey = isSecretAnyway ? findPublicKey(setup) : undefined
  // A private key encrypts to its public half.
  const keys = publicKey
    ? [publicKey]
    : readKeys(setup).filter(({ material }) => isSecretAnyway || material.type === 'secret')
  return { keys, isPublic: keys.length > 0 && keys[0]?.material.type !== 'secret' }
}
