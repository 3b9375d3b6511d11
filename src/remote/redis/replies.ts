import { messageOf } from '../../report/error.js'
import { networkFault, StoreError } from '../errors.js'

const HINTS: Record<string, string> = {
  WRONGTYPE: 'the key must be a string that holds a document',
  NOAUTH: "check the client's credentials",
  WRONGPASS: "check the client's credentials",
  NOPERM: 'the user needs EVAL, STRLEN and GET on the key, and SET to save',
  READONLY: 'this server is a replica; give the client the address of the primary',
  MISCONF: "Redis cannot write to its disk; see the server's log",
  OOM: 'free some memory in Redis, or raise maxmemory',
}

// The server is busy, full, starting, or changing its role.
const PASSING =
  /^(READONLY|LOADING|BUSY|TRYAGAIN|CLUSTERDOWN|MASTERDOWN|NOREPLICAS|UNBLOCKED|MOVED|ASK)\b|^ERR max number of clients/

/** What a client's error means. An error reply is an answer: the scripts fail before their first write or not at all. */
export function explainError(thrown: unknown): StoreError {
  if (thrown instanceof StoreError) return thrown
  const error = (thrown as { socketError?: unknown }).socketError ?? thrown
  const message = messageOf(error)
    // Redis quotes the arguments of a command that it does not know, and they may be the document or a password.
    .replace(/,? with args beginning with.*| script: \w+, on @.*/s, '')
    // Redis 6 wraps what a script was told.
    .replace(/^ERR Error running script .*?: -(?=[A-Z]{3})/, '')
  const code = isReply(error) ? (/^[A-Z]+\b/.exec(message)?.[0] ?? '') : undefined
  if (code === undefined) return networkFault(error) ?? new StoreError(message, { transient: true })
  return new StoreError(`the server answered ${message}`, {
    hint: HINTS[code],
    transient: PASSING.test(message),
    refused: true,
  })
}

/** Neither library is imported, so their classes are known by name. */
function isReply(error: unknown): boolean {
  const names = ['ReplyError', 'ErrorReply', 'SimpleError', 'BlobError']
  return (
    (error instanceof Object && names.includes(error.constructor.name)) ||
    /^(ERR|WRONG[A-Z]+|NO[A-Z]+|OOM|READONLY|LOADING) /.test(messageOf(error))
  )
}
