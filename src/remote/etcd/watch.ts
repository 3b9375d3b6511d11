import type { Readable } from 'node:stream'
import { backoff, jitter, pause } from '../../sources/timing.js'
import { within } from '../retry.js'
import type { Follower, Snapshot } from '../store.js'
import type { Gateway } from './gateway.js'
import { entryOf, type Keys, type Range, type RangeAnswer, type WireEntry } from './keys.js'
import { identifyState } from './read.js'

interface Watched {
  gateway: Gateway
  range: Range
  /** The most bytes in one message. */
  most: number
}

interface WatchMessage {
  result?: {
    header?: RangeAnswer['header']
    created?: boolean
    canceled?: boolean
    events?: { type?: 'DELETE'; kv: WireEntry }[]
  }
}

/** How long an event may be on its way before the stream is taken for dead. */
const GRACE = 1000
/** A stream that lasted this long was sound, so its end does not lengthen the wait before the next. */
const SOUND = 5000

/**
 * Watches from the revision after the one that is held. Whatever ends a stream, the prefix is read again before the
 * next: history may have been compacted meanwhile, and a cluster that was restored reuses old revision numbers.
 */
export async function keepWatching(follower: Follower<Keys>, watched: Watched): Promise<void> {
  const { signal } = follower.context
  let failures = 0
  let isCurrent = follower.snapshot !== undefined
  do {
    if (isCurrent || (await follower.check())) {
      const start = performance.now()
      await watchOnce(follower, watched)
      if (performance.now() - start > SOUND) failures = 0
    }
    isCurrent = false
  } while (await pause(backoff(++failures, 250, Math.min(follower.poll, 15_000)), signal))
}

/** Resolves when the stream ends, is cancelled, or proves to be behind. */
async function watchOnce(follower: Follower<Keys>, watched: Watched): Promise<void> {
  const { gateway, range, most } = watched
  const life = new AbortController()
  const end = () => life.abort()
  if (follower.context.signal.aborted) return
  follower.context.signal.addEventListener('abort', end)
  const listen = async () => {
    const { sequence, cluster } = heldBy(follower)
    const start_revision = String(sequence + 1)
    const stream = await gateway.stream('v3/watch', { create_request: { ...range, start_revision } }, life.signal)
    await forEachLine(stream, most, (line) => {
      const { result }: WatchMessage = JSON.parse(line)
      // The events of a cluster that has been rebuilt since the read do not belong on top of it.
      const isAnother =
        result?.created && (Number(result.header?.revision) < sequence || result.header?.cluster_id !== cluster)
      if (!result || result.canceled || isAnother || life.signal.aborted) end()
      // A loss is ended by a read, which can tell what has come back.
      else if (result.events && follower.isFailing && heldBy(follower).content.size === 0) end()
      else if (result.events) applyEvents(follower, result.events)
    })
  }
  // Why it ended makes no difference: the read that follows either works or says what is wrong.
  await Promise.race([listen(), checkPulse(follower, watched, life.signal)]).catch(() => {})
  follower.context.signal.removeEventListener('abort', end)
  end()
}

/** etcd sends all events of one revision in one message, so a transaction is never seen in part. */
function applyEvents(follower: Follower<Keys>, events: { type?: string; kv: WireEntry }[]): void {
  const held = heldBy(follower)
  const content = new Map(held.content)
  let revision = held.sequence
  for (const { type, kv } of events) {
    const [key, entry] = entryOf(kv)
    // A reload or a save has read further than the stream.
    if (entry.revision <= held.sequence) continue
    if (type === 'DELETE') content.delete(key)
    else content.set(key, entry)
    revision = entry.revision
  }
  if (revision === held.sequence) return
  follower.advance({ sequence: revision, revision, content, state: identifyState(content), cluster: held.cluster })
}

/**
 * Resolves once the stream has missed a change. A silent stream looks like a quiet one, and the gateway takes no
 * request for progress on an open stream, so this asks the same member for the count of keys and the newest one.
 */
async function checkPulse(follower: Follower<Keys>, { gateway, range }: Watched, signal: AbortSignal): Promise<void> {
  const { member } = gateway
  const newest = { ...range, keys_only: true, limit: 1, sort_target: 'MOD', sort_order: 'DESCEND' }
  while (await pause(jitter(follower.poll), signal)) {
    const before = heldBy(follower)
    const { kvs, count = 0 } = await within({ timeout: follower.timeout, signal }, (call) =>
      gateway.askMember<RangeAnswer>(member, 'v3/kv/range', newest, call),
    )
    const latest = kvs?.[0] && entryOf(kvs[0])
    const isLatestHeld = !latest || before.content.get(latest[0])?.revision === latest[1].revision
    if (!isLatestHeld || Number(count) !== before.content.size) {
      await pause(GRACE, signal)
      if (heldBy(follower) === before) return
    } else if (follower.isFailing) await follower.check()
  }
}

function heldBy(follower: Follower<Keys>): Snapshot<Keys> {
  return follower.snapshot as Snapshot<Keys>
}

function forEachLine(stream: Readable, most: number, take: (line: string) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    let partial = ''
    stream.setEncoding('latin1').on('error', reject).on('close', resolve)
    stream.on('data', (text: string) => {
      const lines = text.split('\n')
      lines[0] = partial + lines[0]
      partial = lines.pop() as string
      try {
        for (const line of lines) if (line) take(line)
        if (partial.length > most) resolve()
      } catch (error) {
        reject(error)
      }
    })
  })
}
