// The history as a store keeps it. Fields may be added, and none may change its meaning.
import type { Segment } from '../../tree/path.js'
import { isTree, mapLeaves, type Tree } from '../../tree/tree.js'

export interface StoredJournal {
  /** Newest first. */
  entries: StoredEntry[]
  /** What the settings were after the newest entry, which shows what another tool has changed since. */
  latest: StoredLeaf[]
}

export interface StoredEntry {
  /** In etcd the newest entry has none, since it is that of the transaction that writes it. */
  revision?: number
  /** The revision that it replaced, or 0 if there were no settings. */
  replaced: number
  at: string
  /** Random for each save. A change made with another tool has none. */
  id?: string
  by?: string
  message?: string
  changes: StoredChange[]
}

/** A secret has `true` in place of each value that it had. */
export interface StoredChange {
  path: readonly Segment[]
  previous?: unknown
  next?: unknown
  secret?: true
}

export interface StoredLeaf {
  path: readonly Segment[]
  value: unknown
  secret?: true
}

const VERSION = 1
// With the settings themselves, this must fit into one request to etcd.
const MOST_BYTES = 768 * 1024

/** The oldest entries are left out where there is no room for them. */
export function formatJournal({ entries, latest }: StoredJournal): string {
  const state = toJson(latest)
  let size = Buffer.byteLength(state)
  const kept = entries.map(toJson).filter((text, index) => {
    size += Buffer.byteLength(text)
    return size <= MOST_BYTES || index === 0
  })
  return `{"version":${VERSION},"entries":[${kept}],"latest":${state}}`
}

/** Gives nothing for a text that is no history. */
export function parseJournal(text: string): StoredJournal | undefined {
  try {
    const { version, entries, latest } = JSON.parse(text, (_name, value) => (isTree(value) ? untag(value) : value))
    const hasPath = ({ path }: StoredLeaf) => Array.isArray(path)
    const isEntry = ({ replaced, at, changes }: StoredEntry) =>
      typeof replaced === 'number' && !Number.isNaN(Date.parse(at)) && changes.every(hasPath as never)
    return version === VERSION && entries.length > 0 && entries.every(isEntry) && latest.every(hasPath)
      ? { entries, latest }
      : undefined
  } catch {
    return undefined
  }
}

function toJson(data: unknown): string {
  return JSON.stringify(mapLeaves(data, tag))
}

/** What YAML and TOML can hold and JSON cannot. */
function tag(value: unknown): unknown {
  if (typeof value === 'bigint') return { $bigint: String(value) }
  if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) }
  if (value instanceof Date) return { $date: value.toISOString() }
  return value instanceof Uint8Array ? { $bytes: Buffer.from(value).toString('base64') } : value
}

function untag(tree: Tree): unknown {
  const [[name, text] = [], another] = Object.entries(tree)
  if (another || typeof text !== 'string') return tree
  if (name === '$bigint') return BigInt(text)
  if (name === '$number') return Number(text)
  if (name === '$date') return new Date(text)
  return name === '$bytes' ? Buffer.from(text, 'base64') : tree
}
