// The stored format is described in docs/secrets.md. Every later release must open what this one writes.
import { failure } from '../report/error.js'
import { type Jwe, open, parse, seal } from './jwe.js'
import type { Key } from './keys.js'

export { generateKey, generateKeyPair, type Key, parseKeys, parsePublicKey } from './keys.js'

const PREFIX = 'enc:'
const GIVE_KEY = 'set VARVE_KEY or VARVE_KEY_FILE, or pass encryptionKeys'
const RESTORE = 'restore it from version control, or set it again with `varve set`'

/** Encrypts a value for one place, with the first key. Either key of a pair encrypts to the public one. */
export function encrypt(value: unknown, path: string, keys: readonly Key[]): string {
  const [key] = keys
  if (!key) throw refusal('cannot be encrypted, since no key was given', `${GIVE_KEY}; \`varve keygen\` makes a key`)
  // UTF-8 cannot hold half of a surrogate pair, and JSON can.
  const isText = typeof value === 'string' && !/\p{Cs}/u.test(value)
  const header = { kid: key.id, path, ...(!isText && { cty: 'json' }) }
  return PREFIX + seal(isText ? value : toJson(value), header, key.material)
}

/** Opens a value. `paths` are the spellings of the place where it was found, any of which it may be made for. */
export function decrypt(text: string, paths: readonly string[], keys: readonly Key[]): unknown {
  const jwe = unwrap(text)
  const plaintext = openWithAny(jwe, keys)
  const { path, cty } = jwe.header
  if (path !== undefined && !paths.includes(path as string)) {
    const hint = 'an encrypted value opens only under its own key name: move it back, or set it again with `varve set`'
    throw refusal(`holds a value that was encrypted for ${path} and moved here`, hint)
  }
  return cty === 'json' || cty === 'application/json' ? fromJson(plaintext) : plaintext
}

/** The same value for the same place, under the first key. A text that is under that key already comes back as it is. */
export function reencrypt(text: string, keys: readonly Key[]): string {
  const jwe = unwrap(text)
  const plaintext = openWithAny(jwe, keys)
  const [key] = keys as [Key]
  if (keys.some(({ id, material }) => id === key.id && open(jwe, material) !== undefined)) return text
  const { alg: _alg, epk: _epk, apu: _apu, apv: _apv, ...kept } = jwe.header
  return PREFIX + seal(plaintext, { ...kept, kid: key.id }, key.material)
}

/** Whether a value says that it is under this key. That needs no private key, and proves nothing. */
export function namesKey(text: string, key: Key): boolean {
  const header = readHeader(text)
  return header?.kid === key.id && (header.alg === 'dir') === (key.material.type === 'secret')
}

/** A value's header, unless the value is damaged. Nothing in it is authenticated. */
export function readHeader(text: string): Jwe['header'] | undefined {
  const jwe = parse(compact(text))
  return typeof jwe === 'string' ? undefined : jwe.header
}

/** Editors and YAML fold long lines. */
function compact(text: string): string {
  return text.slice(PREFIX.length).replace(/\s/g, '')
}

function unwrap(text: string): Jwe {
  const jwe = parse(compact(text))
  if (jwe === 'damaged') throw refusal('is encrypted, but the value was altered or cut short', RESTORE)
  if (jwe !== 'unsupported') return jwe
  const hint =
    'encrypt it as a JWE with alg "dir" (or "ECDH-ES" on X25519) and enc "A256GCM", uncompressed, or upgrade Varve'
  throw refusal('is encrypted in a way that this release cannot open, or the value was altered', hint)
}

function openWithAny(jwe: Jwe, given: readonly Key[]): string {
  const keys = given.filter(({ material }) => material.type !== 'public')
  const isSealed = jwe.header.alg !== 'dir'
  if (keys.length === 0) {
    throw refusal('is encrypted, but no key was given', isSealed ? `it needs the private key: ${GIVE_KEY}` : GIVE_KEY)
  }
  // Every key is tried, since another tool may name its keys in its own way.
  for (const key of keys) {
    const plaintext = open(jwe, key.material)
    if (plaintext !== undefined) return plaintext
  }
  const { kid } = jwe.header
  const ids = keys.map((key) => key.id)
  if (ids.includes(kid as string)) throw refusal('is encrypted, but the value was altered since', RESTORE)
  const needed = typeof kid === 'string' ? `id ${kid.slice(0, 40)}` : 'it names no id'
  throw refusal(
    `was encrypted with another key (${needed}; given: ${ids.join(', ')})`,
    `add that ${isSealed ? "pair's private " : ''}key to VARVE_KEY, after a comma`,
  )
}

function toJson(value: unknown): string {
  if (typeof value === 'bigint') return String(value)
  return JSON.stringify(value, (_key, part: unknown) => {
    if (typeof part === 'bigint') return String(part)
    const isLost = typeof part === 'number' ? !Number.isFinite(part) : typeof part === 'function'
    if (isLost || part instanceof RegExp || value === undefined) {
      throw refusal('cannot be encrypted, since JSON cannot hold its value', 'give it as text')
    }
    return part
  })
}

function fromJson(text: string): unknown {
  if (/^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text))) return BigInt(text)
  try {
    return JSON.parse(text)
  } catch {
    // The parser's own message would quote the secret.
    throw refusal('is encrypted and marked as JSON, but holds something else', RESTORE)
  }
}

function refusal(message: string, hint: string): Error {
  return failure({ code: 'decrypt', message, hint })
}
