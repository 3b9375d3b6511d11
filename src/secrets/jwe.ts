// Compact JWE (RFC 7516) with AES-256-GCM, under a shared key or to an X25519 public key, and nothing else of that standard.

import type { KeyObject } from 'node:crypto'
import { builtin } from '../platform/builtin.js'
import { isTree, type Tree } from '../tree/tree.js'
import { agree, importPrivateKey, importPublicKey, publicJwk } from './x25519.js'

/** A JWE taken apart. Nothing in its header can be trusted until `open` has succeeded. */
export interface Jwe {
  header: Tree
  /** The header as it was encoded, which the tag covers. */
  encodedHeader: string
  iv: Buffer
  ciphertext: Buffer
  tag: Buffer
}

const IV_BYTES = 12
const TAG_BYTES = 16

/** Encrypts with a shared key, or to the public half of either key of a pair. */
export function seal(plaintext: string, header: Tree, key: KeyObject): string {
  const { createCipheriv, randomBytes } = builtin('node:crypto')
  const { alg, epk, contentKey } =
    key.type === 'secret' ? { alg: 'dir', epk: undefined, contentKey: key } : agreeWith(key)
  // `alg` stays first: `isEncrypted` knows a truncated value by it.
  const encodedHeader = Buffer.from(JSON.stringify({ alg, enc: 'A256GCM', ...header, epk })).toString('base64url')
  const iv = randomBytes(IV_BYTES)
  const cipher = createCipheriv('aes-256-gcm', contentKey, iv).setAAD(Buffer.from(encodedHeader))
  const ciphertext = Buffer.concat([cipher.update(plaintext, 'utf8'), cipher.final()])
  return [encodedHeader, '', ...[iv, ciphertext, cipher.getAuthTag()].map((part) => part.toString('base64url'))].join(
    '.',
  )
}

/** The parts of a JWE, or why there are none. */
export function parse(compact: string): Jwe | 'damaged' | 'unsupported' {
  const encoded = compact.split('.')
  const parts = encoded.map((part) => Buffer.from(part, 'base64url'))
  // Node's decoder skips what it does not understand, so encoding again is the test.
  if (parts.length !== 5 || parts.some((part, at) => part.toString('base64url') !== encoded[at])) return 'damaged'
  const [headerBytes, wrappedKey, iv, ciphertext, tag] = parts as [Buffer, Buffer, Buffer, Buffer, Buffer]
  const header = parseHeader(headerBytes)
  if (!header?.alg || !header.enc) return 'damaged'
  const isAgreed = header.alg === 'ECDH-ES' && isTree(header.epk) && header.epk.crv === 'X25519'
  if ((header.alg !== 'dir' && !isAgreed) || header.enc !== 'A256GCM' || header.zip || header.crit) return 'unsupported'
  if (wrappedKey.length > 0 || iv.length !== IV_BYTES || tag.length !== TAG_BYTES) return 'damaged'
  return { header, encodedHeader: encoded[0] as string, iv, ciphertext, tag }
}

/** The plaintext, or nothing if the key is wrong or any part was altered. */
export function open({ header, encodedHeader, iv, ciphertext, tag }: Jwe, key: KeyObject): string | undefined {
  if (key.type !== (header.alg === 'dir' ? 'secret' : 'private')) return undefined
  try {
    const contentKey = key.type === 'secret' ? key : agree(key, senderKey(header), header)
    const decipher = builtin('node:crypto').createDecipheriv('aes-256-gcm', contentKey, iv)
    decipher.setAAD(Buffer.from(encodedHeader)).setAuthTag(tag)
    return Buffer.concat([decipher.update(ciphertext), decipher.final()]).toString()
  } catch {
    return undefined
  }
}

/** Makes a key for one value, from a pair that is used once and whose public half goes into the header. */
function agreeWith(recipient: KeyObject) {
  const { createPublicKey, randomBytes } = builtin('node:crypto')
  const ephemeral = importPrivateKey(randomBytes(32))
  const contentKey = agree(ephemeral, recipient.type === 'private' ? createPublicKey(recipient) : recipient)
  return { alg: 'ECDH-ES', epk: publicJwk(ephemeral), contentKey }
}

function senderKey({ epk }: Tree): KeyObject {
  return importPublicKey(Buffer.from(String((epk as Tree).x), 'base64url'))
}

function parseHeader(bytes: Buffer): Tree | undefined {
  try {
    const header: unknown = JSON.parse(bytes.toString())
    return isTree(header) ? header : undefined
  } catch {
    return undefined
  }
}
