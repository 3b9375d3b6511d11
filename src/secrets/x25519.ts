// X25519 keys as JOSE spells them (RFC 8037), and the key agreement ECDH-ES (RFC 7518, section 4.6).
import type { KeyObject } from 'node:crypto'
import { builtin } from '../platform/builtin.js'

// What precedes the 32 bytes of a key in DER (RFC 8410).
const PKCS8_START = '302e020100300506032b656e04220420'
const SPKI_START = '302a300506032b656e032100'

export function importPrivateKey(bytes: Buffer): KeyObject {
  const key = Buffer.concat([Buffer.from(PKCS8_START, 'hex'), bytes])
  return builtin('node:crypto').createPrivateKey({ key, format: 'der', type: 'pkcs8' })
}

export function importPublicKey(bytes: Buffer): KeyObject {
  const key = Buffer.concat([Buffer.from(SPKI_START, 'hex'), bytes])
  return builtin('node:crypto').createPublicKey({ key, format: 'der', type: 'spki' })
}

/** The public half of either kind of key, with its members in the order that a thumbprint needs. */
export function publicJwk(key: KeyObject): { crv: 'X25519'; kty: 'OKP'; x: string } {
  const half = key.type === 'private' ? builtin('node:crypto').createPublicKey(key) : key
  const x = half.export({ format: 'der', type: 'spki' }).subarray(-32).toString('base64url')
  return { crv: 'X25519', kty: 'OKP', x }
}

/** The A256GCM key that two parties agree on. Throws for a public key of low order, which would make it guessable. */
export function agree(privateKey: KeyObject, publicKey: KeyObject, parties: { apu?: unknown; apv?: unknown } = {}) {
  const { createHash, createSecretKey, diffieHellman } = builtin('node:crypto')
  const names = [parties.apu, parties.apv].map((name) => Buffer.from(String(name ?? ''), 'base64url'))
  // One round of the Concat KDF gives all 256 bits.
  const hash = createHash('sha256').update(uint32(1)).update(diffieHellman({ privateKey, publicKey }))
  for (const part of [Buffer.from('A256GCM'), ...names]) hash.update(uint32(part.length)).update(part)
  return createSecretKey(hash.update(uint32(256)).digest())
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4)
  bytes.writeUInt32BE(value)
  return bytes
}
