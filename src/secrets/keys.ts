import type { KeyObject } from 'node:crypto'
import { builtin } from '../platform/builtin.js'
import { failure } from '../report/error.js'
import { agree, importPrivateKey, importPublicKey, publicJwk } from './x25519.js'

/** An encryption key. Printing it shows only its id. */
export interface Key {
  /** The first eight characters of its JWK thumbprint (RFC 7638). The halves of a pair have the same. */
  readonly id: string
  /** Its `type` tells the kinds apart: `secret` for a shared key, else `private` or `public`. */
  readonly material: KeyObject
}

const PUBLIC = 'varve-public-'
const PRIVATE = 'varve-private-'
// 32 bytes. Plain base64 passes too, since that is what `openssl rand -base64 32` prints.
const BYTES = /^[\w+/-]{43}=?$/

/** Reads keys that can decrypt. Each text may hold several, between commas or on lines of their own. */
export function parseKeys(keys: string | readonly string[]): Key[] {
  const given = [keys].flat().map((text) => String(text ?? ''))
  if (given.some((text) => text.trimStart().startsWith('{') && text.includes(PRIVATE))) {
    throw refusal(
      'needs an encryption key, but was given all that `varve keygen --pair` printed',
      `give only the text that starts with ${PRIVATE}`,
    )
  }
  const texts = given.flatMap((text) => text.match(/[^\s,]+/g) ?? [])
  return texts.map((text, index) =>
    parseKey(text, texts.length === 1 ? 'the one given' : `key ${index + 1} of those given`),
  )
}

/** Reads the key of `encryptTo`. It can encrypt, and opens nothing. */
export function parsePublicKey(given: string): Key {
  const text = String(given).trim()
  if (text.startsWith(PRIVATE) || (BYTES.test(text) && !text.startsWith(PUBLIC))) {
    throw refusal(
      `encryptTo needs a public key, but was given a ${text.startsWith(PRIVATE) ? 'private' : 'shared'} key, which decrypts`,
      `give the key that starts with ${PUBLIC}; if this one was committed, make a new pair and run \`varve rotate\``,
    )
  }
  const malformed = (fault: string) =>
    refusal(
      `encryptTo needs a public key, but the one given is malformed: it ${fault}`,
      '`varve keygen --pair` prints one; check that it was copied whole',
    )
  if (!text.startsWith(PUBLIC)) throw malformed(`does not start with ${PUBLIC}`)
  const material = importPublicKey(decode(text, PUBLIC, malformed))
  try {
    agree(importPrivateKey(Buffer.alloc(32, 1)), material)
  } catch {
    throw malformed('is one that no private key belongs to')
  }
  return { id: thumbprint(publicJwk(material)), material }
}

/** A new shared key, in base64url. */
export function generateKey(): string {
  return builtin('node:crypto').randomBytes(32).toString('base64url')
}

/** A new pair of keys. Any 32 bytes are a private key of X25519. */
export function generateKeyPair(): { public: string; private: string } {
  const bytes = builtin('node:crypto').randomBytes(32)
  return { public: PUBLIC + publicJwk(importPrivateKey(bytes)).x, private: PRIVATE + bytes.toString('base64url') }
}

function parseKey(text: string, which: string): Key {
  if (text.startsWith(PUBLIC)) {
    throw refusal(
      `needs a key that decrypts, but ${which} is a public key`,
      `give the key that starts with ${PRIVATE}; the public one belongs in the option encryptTo`,
    )
  }
  const malformed = (fault: string) =>
    refusal(
      `needs an encryption key, but ${which} is malformed: it ${fault}`,
      'a key is 32 bytes in base64url, as `varve keygen` prints it; check that it was copied whole',
    )
  if (text.startsWith(PRIVATE)) {
    const material = importPrivateKey(decode(text, PRIVATE, malformed))
    return { id: thumbprint(publicJwk(material)), material }
  }
  const bytes = decode(text, '', malformed)
  const id = thumbprint({ k: bytes.toString('base64url'), kty: 'oct' })
  return { id, material: builtin('node:crypto').createSecretKey(bytes) }
}

function decode(text: string, prefix: string, malformed: (fault: string) => Error): Buffer {
  const encoded = text.slice(prefix.length)
  if (BYTES.test(encoded)) return Buffer.from(encoded, 'base64url')
  if (encoded.length === 43) throw malformed('has a character outside base64url')
  throw malformed(`has a length of ${text.length}, not ${prefix.length + 43}`)
}

function thumbprint(jwk: object): string {
  return builtin('node:crypto').createHash('sha256').update(JSON.stringify(jwk)).digest('base64url').slice(0, 8)
}

function refusal(message: string, hint: string): Error {
  return failure({ code: 'decrypt', message, hint })
}
