import { StoreError } from '../errors.js'
import type { Call, Snapshot } from '../store.js'
import type { Gateway } from './gateway.js'
import { type Entry, entryOf, type Keys, type Range, type RangeAnswer, sameKeys, toBase64 } from './keys.js'
import { isCompacted } from './refusals.js'

export interface Prefix {
  gateway: Gateway
  range: Range
  /** The key of its history, if the role is meant to have access. */
  historyKey: string | undefined
  mostBytes: number
  tooLarge(): Error
}

export const PAGE = 1000

/** Reads page by page, all at the revision of the first, so that no change is seen in part. */
export async function readPrefix(
  prefix: Prefix,
  known: Snapshot<Keys> | undefined,
  call: Call,
): Promise<Snapshot<Keys>> {
  const { gateway, range } = prefix
  const keys = new Map<string, Entry>()
  let header: RangeAnswer['header'] | undefined
  let size = 0
  for (let key: string | undefined = range.key; key; ) {
    const request = { ...range, key, revision: header?.revision, limit: PAGE }
    const page: RangeAnswer = await gateway.ask('v3/kv/range', request, call)
    const entries = (page.kvs ?? []).map(entryOf)
    for (const [found, entry] of entries) {
      keys.set(found, entry)
      size += found.length + entry.value.length
    }
    if (size > prefix.mostBytes) throw prefix.tooLarge()
    header ??= page.header
    key = page.more ? toBase64(`${entries.at(-1)?.[0]}\0`) : undefined
  }
  const sequence = Number(header?.revision)
  const cluster = header?.cluster_id
  const content = known && sameKeys(known.content, keys) ? known.content : keys
  const earlier = known?.cluster === cluster && Number(known?.sequence) <= sequence ? known : undefined
  const revision = await findRevision(prefix, { content, sequence }, earlier, call)
  return { sequence, content, revision, state: identifyState(content), cluster }
}

/** While the newest key stays the same, keys can only go, so their number tells the rest. */
export function identifyState(keys: Keys): string {
  return `${findNewest(keys)}.${keys.size}`
}

/** How many keys the prefix had at a revision. Gives nothing if etcd has compacted that away. */
export async function countKeys({ gateway, range }: Prefix, revision: number, call: Call): Promise<number | undefined> {
  try {
    const request = { ...range, count_only: true, revision: String(revision) }
    return Number((await gateway.ask<RangeAnswer>('v3/kv/range', request, call)).count ?? 0)
  } catch (error) {
    if (isCompacted(error)) return undefined
    throw error
  }
}

/**
 * The revision of the last change under the prefix. The cluster's own counts every other key too. A deletion leaves no
 * key to ask, so it is found by bisection.
 */
async function findRevision(
  prefix: Prefix,
  { content, sequence }: Pick<Snapshot<Keys>, 'content' | 'sequence'>,
  known: Snapshot<Keys> | undefined,
  call: Call,
): Promise<number> {
  let low = Math.max(findNewest(content), Number(known?.revision ?? 0))
  if (low < sequence) low = Math.max(low, await readLastSave(prefix, sequence, call))
  if (low === 0 || low === sequence || content === known?.content) return low
  const count = await countKeys(prefix, low, call)
  if (count === undefined) return low === known?.revision ? sequence : low
  if (count === content.size) return low
  let high = sequence
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2)
    if ((await countKeys(prefix, middle, call)) === content.size) high = middle
    else low = middle
  }
  return high
}

async function readLastSave({ gateway, historyKey: key }: Prefix, revision: number, call: Call): Promise<number> {
  if (!key) return 0
  try {
    const { kvs } = await gateway.ask<RangeAnswer>(
      'v3/kv/range',
      { key, keys_only: true, revision: String(revision) },
      call,
    )
    return Number(kvs?.[0]?.mod_revision ?? 0)
  } catch (error) {
    // A role that lacks the grant for the history still loads.
    if (error instanceof StoreError && !error.transient) return 0
    throw error
  }
}

function findNewest(keys: Keys): number {
  let newest = 0
  for (const { revision } of keys.values()) newest = Math.max(newest, revision)
  return newest
}
