import { backoff, jitter, pause } from '../../sources/timing.js'
import { within } from '../retry.js'
import type { Follower } from '../store.js'
import type { OwnConnection } from './connection.js'

/** Checks the key on each message, and after each subscription, since Redis keeps no messages for those who are away. */
export async function keepSubscribed<Content>(fork: () => OwnConnection, channel: string, follower: Follower<Content>) {
  const { signal } = follower.context
  const patience = { timeout: follower.timeout, signal }
  const check = oneAtATime(() => follower.check())
  let failures = 0
  do {
    let subscriber: OwnConnection | undefined
    const close = () => subscriber?.close()
    signal.addEventListener('abort', close)
    try {
      const opened = fork()
      subscriber = opened
      await within(patience, () => opened.connect().then(() => opened.subscribe(channel, check)))
      failures = 0
      check()
      while (await pause(jitter(follower.poll), opened.ended)) await within(patience, () => opened.ping())
    } catch {
      // The polls report an outage, and go on alone where subscribing is not allowed.
    }
    signal.removeEventListener('abort', close)
    close()
  } while (await pause(backoff(++failures), signal))
}

/** Calls that come while the action runs lead to one more run. */
function oneAtATime(action: () => Promise<unknown>): () => void {
  let wanted = 0
  return async () => {
    if (wanted++ > 0) return
    while (wanted > 0) {
      const served = wanted
      await action()
      wanted -= served
    }
  }
}
