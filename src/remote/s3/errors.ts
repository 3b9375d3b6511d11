import { messageOf } from '../../report/error.js'
import { own } from '../../tree/tree.js'
import { isTransientStatus, networkFault, StoreError } from '../errors.js'
import { parseRetryAfter } from '../retry.js'

interface SdkError extends Error {
  code?: string
  $metadata?: { httpStatusCode?: number; attempts?: number }
  $response?: { headers?: Record<string, string> }
}

const CREDENTIALS_HINT = "check the client's credentials"
const HINTS: Record<string, string> = {
  AccessDenied: 'check the permissions; without s3:ListBucket, a missing object is also reported so',
  InvalidAccessKeyId: CREDENTIALS_HINT,
  SignatureDoesNotMatch: CREDENTIALS_HINT,
  ExpiredToken: CREDENTIALS_HINT,
  NoSuchBucket: "check the bucket's name",
  PermanentRedirect: "give the client the bucket's region",
  RequestTimeTooSkewed: "set this machine's clock",
  NotImplemented: 'saving needs a server that supports conditional writes',
}

// S3 answers these with 400, though they only mean that the request did not all arrive.
const CUT_REQUESTS = ['RequestTimeout', 'IncompleteBody']
const UNSENT = ['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN']

/** What an error of the SDK means. Only its code is shown: the server's message may name the access key. */
export function explainError(error: unknown): unknown {
  const { name, $response } = error as SdkError
  const status = statusOf(error)
  if (status === undefined || status < 300) {
    const timeout = name === 'TimeoutError' && new StoreError("the client's own timeout passed", { transient: true })
    return networkFault(error) ?? (timeout || error)
  }
  return new StoreError(`the server answered ${status} ${/^(Unknown|Error|\d)/.test(name) ? '' : name}`.trimEnd(), {
    transient: isTransientStatus(status) || CUT_REQUESTS.includes(name),
    retryAfter: parseRetryAfter($response?.headers),
    hint: own(HINTS, name),
  })
}

/**
 * Gives false for a put that lost to another writer, and otherwise throws. Only a refusal of its one attempt proves that
 * nothing was written. Any other error is made transient, which has the writer read back.
 */
export function judgeFailedPut(error: unknown): false {
  const { name, code = '', $metadata } = error as SdkError
  const status = statusOf(error) ?? 0
  // 409 is another write in progress, and a missing key is a deletion since the read.
  const isBeaten = status === 412 || status === 409 || name === 'NoSuchKey'
  const isUnsent = name === 'CredentialsProviderError' || UNSENT.includes(code)
  const isDeclined = (status >= 300 && status < 500) || status === 501 || name === 'SlowDown'
  // A client that has tried twice by itself may have lost to its own first try.
  const refused = (isBeaten || isUnsent || isDeclined) && ($metadata?.attempts ?? 1) === 1
  if (refused && isBeaten) return false
  const reason = explainError(error)
  const { hint, retryAfter, transient } = reason as Partial<StoreError>
  const message = isBeaten ? 'the answer to a write was lost' : messageOf(reason)
  throw new StoreError(message, { hint, retryAfter, refused, transient: transient || !refused })
}

export function statusOf(error: unknown): number | undefined {
  return (error as SdkError).$metadata?.httpStatusCode
}
