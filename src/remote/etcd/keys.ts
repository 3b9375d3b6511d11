import { builtin } from '../../platform/builtin.js'

/**
 * The keys under a prefix. Keys and values are strings of bytes (Latin-1), so that they sort as
 * etcd sorts them and nothing is lost of one that is not text.
 */
export type Keys = ReadonlyMap<string, Entry>

export interface Entry {
  readonly value: string
  /** The revision that last changed it. */
  readonly revision: number
  readonly lease?: string | undefined
}

/** A key as the gateway sends it: bytes in base64, numbers as text, and empty or zero fields left out. */
export interface WireEntry {
  key: string
  value?: string
  mod_revision: string
  lease?: string
}

export interface RangeAnswer {
  header: { revision: string; cluster_id?: string }
  kvs?: WireEntry[]
  more?: boolean
  count?: string
}

export interface Range {
  key: string
  range_end: string
}

const NOT_ASCII = /[^\0-\x7f]/

/** The range of all keys that start with a prefix. UTF-8 has no byte 255, so the last byte always has a next. */
export function rangeOf(prefix: string): Range {
  const bytes = toBytes(prefix)
  const end = bytes.slice(0, -1) + String.fromCharCode(bytes.charCodeAt(bytes.length - 1) + 1)
  return { key: toBase64(bytes), range_end: toBase64(end) }
}

export function entryOf({ key, value = '', mod_revision, lease }: WireEntry): [string, Entry] {
  return [fromBase64(key), { value: fromBase64(value), revision: Number(mod_revision), lease }]
}

export function sameKeys(one: Keys, other: Keys): boolean {
  if (one.size !== other.size) return false
  for (const [key, { value, revision }] of one) {
    if (other.get(key)?.value !== value || other.get(key)?.revision !== revision) return false
  }
  return true
}

export function toBytes(text: string): string {
  return NOT_ASCII.test(text) ? Buffer.from(text).toString('latin1') : text
}

/** The text that some bytes spell, if they are UTF-8. */
export function toText(bytes: string): string | undefined {
  if (!NOT_ASCII.test(bytes)) return bytes
  const buffer = Buffer.from(bytes, 'latin1')
  return builtin('node:buffer').isUtf8(buffer) ? buffer.toString() : undefined
}

export function toBase64(bytes: string): string {
  return Buffer.from(bytes, 'latin1').toString('base64')
}

function fromBase64(text: string): string {
  return Buffer.from(text, 'base64').toString('latin1')
}
