import { isTransientStatus, StoreError } from '../errors.js'

/** A verdict of the cluster, which any other member would repeat. */
export class Verdict extends StoreError {}

export const GATEWAY_HINT =
  'check that this is the HTTP port of etcd 3.4 or later (--listen-client-http-urls, if gRPC has a port to itself), that http:// or https:// is right, and that --enable-grpc-gateway is on'

const HINTS: [RegExp, string?][] = [
  [/authentication failed/, 'check auth.username and auth.password'],
  [/user name is empty/, 'the cluster wants a login: pass auth'],
  [/permission denied/, "grant the user's role read on the prefix, and write to save"],
  [/too many operations/, "nothing was saved; save fewer keys at once, or raise etcd's --max-txn-ops (128)"],
  [/too large|larger than max/, "nothing was saved; save less at once, or raise etcd's --max-request-bytes (1.5 MiB)"],
  [/space exceeded/, 'compact and defragment the cluster, then disarm its alarm'],
  [/lease not found|authentication is not enabled/],
]

// A member says these before it proposes anything.
const TURNED_AWAY = /not supported for learner|no leader|too many requests|not capable/

/** What an answer that is no success means. The words count before the status, which differs between releases. */
export function refusal(status: number, answer: { message?: string } | undefined, bytes: Buffer): StoreError {
  if (typeof answer?.message === 'string') {
    const message = answer.message.replace(/^etcdserver: /, '')
    const known = HINTS.find(([pattern]) => pattern.test(message))
    if (known) return new Verdict(message, { hint: known[1] })
    // A compaction between two pages of a read passes, since the next read starts from the newest revision.
    if (/has been compacted/.test(message)) return new Verdict(message, { transient: true, refused: true })
    if (TURNED_AWAY.test(message)) return new StoreError(message, { transient: true, refused: true })
    // 499 is a request that the member has cancelled, as when it stops.
    const transient = isTransientStatus(status) || status === 499 || /future revision/.test(message)
    return new StoreError(message, { transient })
  }
  if (bytes.includes('CommonName')) {
    return new StoreError("etcd's gateway refuses a client certificate that has a common name", {
      hint: 'use a certificate whose subject has no CN, and log in with auth',
    })
  }
  return new StoreError(`the answer (status ${status}) is not from etcd's v3 gateway`, {
    hint: GATEWAY_HINT,
    transient: true,
  })
}

/** Whether the token has expired, is older than a change of users or roles, or was not needed until now. */
export function isLoginNeeded(error: Error): boolean {
  return /invalid auth token|user name is empty|revision (of auth store|in header) is old/.test(error.message)
}

export function isCompacted(error: unknown): boolean {
  return error instanceof Verdict && /has been compacted/.test(error.message)
}
