import type { KeyObject } from 'node:crypto'
import { builtin } from '../platform/builtin.js'
import { failure } from '../report/error.js'

/** An encryption key. Printing it shows only its id. */
export interface Key {
  /** The first eight characters of its JWK thumbprint (RFC 7638). */
  readonly id: string
  readonly secret: KeyObject
}

// 32 bytes. Plain base64 passes too, since that is what `openssl rand -base64 32` prints.
const KEY = /^[\w+/-]{43}=?$/

/** Reads keys. Each text may hold several, between commas or on lines of their own. */
export function parseKeys(keys: string | readonly string[]): Key[] {
  const { createHash, createSecretKey } = builtin('node:crypto')
  const texts = [keys].flat().flatMap((text) => String(text ?? '').match(/[^\s,]+/g) ?? [])
  return texts.map((text, index) => {
    if (!KEY.test(text)) throw malformed(text, texts.length === 1 ? 'the one given' : `key ${index + 1} of those given`)
    const bytes = Buffer.from(text, 'base64url')
    const jwk = JSON.stringify({ k: bytes.toString('base64url'), kty: 'oct' })
    return { id: createHash('sha256').update(jwk).digest('base64url').slice(0, 8), secret: createSecretKey(bytes) }
  })
}

/** A new random key, in base64url. */
export function generateKey(): string {
  return builtin('node:crypto').randomBytes(32).toString('base64url')
}

function malformed(text: string, which: string): Error {
  const fault = text.length === 43 ? 'a character outside base64url' : `a length of ${text.length}, not 43`
  return failure({
    code: 'decrypt',
    message: `needs an encryption key, but ${which} is malformed: it has ${fault}`,
    hint: 'a key is 32 bytes in base64url, as `varve keygen` prints it; check that it was copied whole',
  })
}
