import { builtin } from '../../platform/builtin.js'
import type { Origin } from '../../report/issue.js'
import type { SourceContext } from '../../sources/source.js'
import { documentParts, type Fetched, type Held, present, type Swap } from '../document.js'
import { requireText, StoreError, sizeFailure } from '../errors.js'
import { keepPolling } from '../poll.js'
import type { Call, Snapshot, Store } from '../store.js'
import { Commands } from './commands.js'
import { connectionOf } from './connection.js'
import * as fleet from './fleet.js'
import type { RedisClient, RedisOptions } from './index.js'
import { READ, SWAP } from './scripts.js'
import { keepSubscribed } from './subscription.js'

type Content = Held<Fetched>
type ReadReply = [outcome: Buffer, count?: number, version?: Buffer, text?: Buffer | string]

export function openRedis(
  client: RedisClient,
  origin: Origin,
  options: RedisOptions,
  context: SourceContext,
): Store<Content> {
  const connection = connectionOf(client)
  requireText(options?.key, 'key', 'shop:settings')
  const { key } = options
  const commands = new Commands(connection)
  const outside = options.history || options.report ? fleet.nameFleetKeys(key) : undefined
  let reads = 0
  let isWatching = false

  const read = async (snapshot: Snapshot<Content> | undefined, call: Call): Promise<Snapshot<Content>> => {
    const sequence = ++reads
    const known = present(snapshot?.content)
    const most = String(Math.min(context.limits.size, Number.MAX_SAFE_INTEGER))
    const args = [known?.version ?? '', most, isWatching ? 'watching' : '']
    const run = (...keys: string[]) => commands.run(READ, keys, args, call) as Promise<ReadReply>
    // A user who lacks the rights for the further keys still loads, without the count.
    const counted =
      outside &&
      (await run(key, outside.revision).catch((error) => (fleet.isDenial(error) ? undefined : Promise.reject(error))))
    const [outcome, count, version = '', text] = counted ?? (await run(key))
    if (String(outcome) === 'large') throw sizeFailure(context.limits, origin)
    const content =
      text !== undefined ? toDocument(text, String(version)) : String(outcome) === 'same' && known ? known : 'absent'
    const state = String(version).slice(0, 12)
    return { sequence, content, state, revision: counted ? Number(count) : state }
  }

  const put = async (
    base: Fetched | undefined,
    bytes: Buffer,
    call: Call,
    _id: string,
    { from, to, journal }: Swap,
  ) => {
    const keys = outside && to !== undefined ? [key, outside.revision, ...(journal ? [outside.history] : [])] : [key]
    const args = [base?.version ?? '', bytes, key, String(from), String(to), journal?.text ?? '']
    return Number(await commands.run(SWAP, keys, args, call)) === 1
  }

  const { fork } = connection
  return {
    ...documentParts({ origin, fileName: key, absence: 'Redis has no such key', put }, options, context),
    read,
    poll: 5000,
    follow(follower) {
      isWatching = true
      // Polling finds a SET that nobody announced, and a message that was lost.
      return Promise.all([keepPolling(follower), fork && keepSubscribed(fork, key, follower)])
    },
    ...(outside && {
      journal: fleet.openJournal(commands, key, outside),
      reports: fleet.openReports(commands, outside),
    }),
    close: () => commands.close(),
  }
}

/** A client that gives only text has replaced whatever was not UTF-8, and a save would write that back. */
function toDocument(text: Buffer | string, version: string): Fetched {
  const bytes = Buffer.from(text)
  if (typeof text !== 'string' || builtin('node:crypto').createHash('sha1').update(bytes).digest('hex') === version)
    return { bytes, version }
  throw new StoreError('the document is not UTF-8, and this client cannot give its bytes', {
    hint: 'store it as UTF-8, or use version 5 of redis, or ioredis',
  })
}
