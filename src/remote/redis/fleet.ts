import { StoreError } from '../errors.js'
import type { Call, JournalStore, ReportStore, ReportText } from '../store.js'
import type { Commands } from './commands.js'
import { LIST, READ_HISTORY, REPORT, WITHDRAW } from './scripts.js'

/** The keys that `history` and `report` keep for a document. */
export interface FleetKeys {
  revision: string
  history: string
  instances: string
  expiries: string
  /** What they all start with. */
  stem: string
}

/** In a cluster, the braces put them on the server that has the document. */
export function nameFleetKeys(key: string): FleetKeys {
  const stem = `varve:1:${/^[^{]*\{[^}]+\}/.test(key) ? key : `{${key}}`}:`
  return {
    stem,
    revision: `${stem}revision`,
    history: `${stem}history`,
    instances: `${stem}instances`,
    expiries: `${stem}expiries`,
  }
}

export function openJournal<Content>(commands: Commands, key: string, keys: FleetKeys): JournalStore<Content> {
  return {
    key: keys.history,
    choosesRevisions: false,
    async read(call) {
      // The document's key is named too, so that what would refuse the save refuses this.
      const reply = commands.run(READ_HISTORY, [key, keys.revision, keys.history], [], call)
      const [revision, text] = (await reply.catch(explainDenial(keys, 'GET and SET'))) as [number, Buffer | null]
      return { text: text ? String(text) : undefined, revision: Number(revision) }
    },
  }
}

export function openReports(commands: Commands, keys: FleetKeys): ReportStore {
  const needed = 'TIME, HGET, HSET, HDEL, ZADD, ZREM, ZRANGEBYSCORE, ZREVRANGE and PEXPIREAT'
  const run = (script: string, args: string[], call: Call) =>
    commands.run(script, [keys.instances, keys.expiries], args, call).catch(explainDenial(keys, needed))
  const put = async ({ id, text, ttl }: ReportText, call: Call) =>
    void (await run(REPORT, [id, text, String(Math.round(ttl))], call))
  return {
    put,
    renew: put,
    remove: async (id, call) => void (await run(WITHDRAW, [id], call)),
    async list(call) {
      return ((await run(LIST, [], call)) as Buffer[]).map((line) => {
        const [, id = '', seenAt, text = ''] = /^(\S+) (\d+) (.*)$/s.exec(String(line)) ?? []
        return { id, text, seenAt: new Date(Number(seenAt)) }
      })
    },
  }
}

/** Whether the further keys are what Redis has objected to. */
export function isDenial(error: unknown): boolean {
  return error instanceof StoreError && /NOPERM|CROSSSLOT|can't (run|access)/.test(error.message)
}

function explainDenial({ stem }: FleetKeys, needed: string): (error: StoreError) => never {
  return (error) => {
    if (!isDenial(error)) throw error
    const hint = /CROSSSLOT/.test(error.message)
      ? 'put a part of the key in braces, as in {shop}:settings'
      : `the user needs ${needed} on ${stem}*`
    throw new StoreError(error.message, { hint })
  }
}
