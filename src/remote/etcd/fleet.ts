import { StoreError } from '../errors.js'
import type { Call, JournalStore, ReportStore, ReportText } from '../store.js'
import type { Gateway } from './gateway.js'
import { entryOf, type Keys, type RangeAnswer, rangeOf, toBase64, toBytes, toText } from './keys.js'
import { keyOf, type Layout } from './layout.js'

// Node warns of more than ten listeners on one signal.
const LOOKUPS_AT_ONCE = 8

/** Where the history and the reports of a prefix are. They lie outside it, so that no reader takes them for settings. */
export function findFleetPrefix(prefix: string): string {
  const outside = `.varve/1/${encodeURIComponent(prefix)}/`
  if (outside.startsWith(prefix))
    throw new StoreError('history and report keep their keys in .varve/, which the prefix would include')
  return outside
}

export function openJournal(gateway: Gateway, key: string, layout: Layout): JournalStore<Keys> {
  return {
    key,
    choosesRevisions: true,
    async read(call) {
      const { kvs = [] } = await gateway
        .ask<RangeAnswer>('v3/kv/range', { key: toBase64(key) }, call)
        .catch(explainDenial(key))
      const [, entry] = kvs.map(entryOf)[0] ?? []
      return { text: entry && (toText(entry.value) ?? ''), revision: entry?.revision ?? 0 }
    },
    wasWritten: (keys, path, since) =>
      path.some((_name, depth) => Number(keys.get(toBytes(keyOf(path.slice(0, depth + 1), layout)))?.revision) > since),
  }
}

/** Each report has a lease of its own. Renewing one writes nothing, so a fleet at rest does not fill etcd's history. */
export function openReports(gateway: Gateway, prefix: string): ReportStore {
  let lease: string | undefined
  let renewedAt = 0
  const readReports = incrementalReader(gateway, prefix)

  const put = async ({ id, text, ttl }: ReportText, call: Call): Promise<void> => {
    const isNew = lease === undefined
    lease ??= (await gateway.ask<{ ID: string }>('v3/lease/grant', { TTL: Math.ceil(ttl / 1000) }, call)).ID
    try {
      const request = { key: toBase64(prefix + id), value: toBase64(toBytes(text)), lease }
      await gateway.ask('v3/kv/put', request, call).catch(explainDenial(prefix))
    } catch (error) {
      if (isNew || !/lease not found/.test((error as Error).message)) throw error
      lease = undefined
      await put({ id, text, ttl }, call)
    }
    if (isNew) renewedAt = performance.now()
  }

  const keepAlive = async (call: Call): Promise<boolean> => {
    const { TTL } = await gateway.ask<{ TTL?: string }>('v3/lease/keepalive', { ID: lease }, call)
    renewedAt = performance.now()
    return Number(TTL) > 0
  }

  const findSeenAt = async (ID: string | undefined, call: Call): Promise<Date> => {
    const { TTL = 0, grantedTTL = 0 } = await gateway.ask<{ TTL?: string; grantedTTL?: string }>(
      'v3/lease/timetolive',
      { ID },
      call,
    )
    // etcd rounds the time that is left down.
    return new Date(Date.now() - Math.max(Number(grantedTTL) - Number(TTL) - 1, 0) * 1000)
  }

  return {
    async put(report, call) {
      await put(report, call)
      // A put does not renew a lease, and changes may follow each other so closely that no pause does.
      if (performance.now() - renewedAt > report.ttl / 4 && !(await keepAlive(call))) await put(report, call)
    },
    async renew(report, call) {
      if (!(await keepAlive(call))) await put(report, call)
    },
    async remove(_id, call) {
      if (lease) await gateway.ask('v3/lease/revoke', { ID: lease }, call)
    },
    async list(call, { withTimes }) {
      const reports = [...(await readReports(call).catch(explainDenial(prefix)))].map(([key, { value, lease }]) => ({
        id: key.slice(prefix.length),
        text: toText(value) ?? '',
        lease,
        seenAt: new Date(),
      }))
      const waiting = reports.values()
      const lookUp = async () => {
        for (const report of waiting) report.seenAt = await findSeenAt(report.lease, call)
      }
      if (withTimes) await Promise.all(Array.from({ length: LOOKUPS_AT_ONCE }, lookUp))
      return reports
    },
  }
}

/** Whoever waits for a fleet asks again and again, so only the keys that have changed since the last time are sent. */
function incrementalReader(gateway: Gateway, prefix: string): (call: Call) => Promise<Keys> {
  let last: { keys: Keys; revision: number } | undefined
  const read = async (call: Call, since: typeof last): Promise<Keys> => {
    const request = { ...rangeOf(prefix), min_mod_revision: since && String(since.revision + 1) }
    const { header, kvs = [], count = 0 } = await gateway.ask<RangeAnswer>('v3/kv/range', request, call)
    const keys = new Map([...(since?.keys ?? []), ...kvs.map(entryOf)])
    const revision = Number(header.revision)
    // The count is of all the keys, so it shows that one has gone.
    if (since && (keys.size !== Number(count) || revision < since.revision)) return read(call, undefined)
    last = { keys, revision }
    return keys
  }
  // A cluster may have been rebuilt during a longer pause.
  let lastAt = 0
  return (call) => {
    const since = performance.now() - lastAt < 2000 ? last : undefined
    lastAt = performance.now()
    return read(call, since)
  }
}

function explainDenial(key: string): (error: Error) => never {
  return (error) => {
    if (!/permission denied/.test(error.message)) throw error
    const prefix = key.split('/').slice(0, 3).join('/')
    throw new StoreError(error.message, { hint: `grant the user's role readwrite on the prefix ${prefix}/` })
  }
}
