import { own } from '../../tree/tree.js'
import { isTransientStatus, networkFault, StoreError } from '../errors.js'

type Refusal = [message: string, hint: string]

const CHECK_NAME = "check its name, and the client's region and account"
const BAD_CREDENTIALS: Refusal = [
  'AWS refused the credentials',
  "check the client's credentials, and this machine's clock",
]
const NO_VERSION: Refusal = [
  'there is no value for that version or label',
  'check the version, and that a value was stored',
]
const BAD_KEY: Refusal = ['AWS could not decrypt it', 'check that its KMS key is enabled, and allow kms:Decrypt on it']
const BAD_NAME: Refusal = ['AWS does not accept that name or version', 'check its spelling and its characters']

const REFUSALS: Record<string, Refusal> = {
  ResourceNotFoundException: ['there is no such secret', CHECK_NAME],
  ParameterNotFound: ['there is no such parameter', CHECK_NAME],
  ParameterVersionNotFound: NO_VERSION,
  DecryptionFailure: BAD_KEY,
  InvalidKeyId: BAD_KEY,
  InvalidParameterException: BAD_NAME,
  ValidationException: BAD_NAME,
  UnrecognizedClientException: BAD_CREDENTIALS,
  InvalidClientTokenId: BAD_CREDENTIALS,
  InvalidSignatureException: BAD_CREDENTIALS,
  ExpiredTokenException: ['the credentials have expired', 'sign in again, or give the client credentials that renew'],
}

/** What an error of the SDK means. Only its code is shown: the server's message may name the account or the access key. */
export function explainError(error: unknown, action: string): unknown {
  const { name, message, $metadata } = error as Error & { $metadata?: { httpStatusCode?: number } }
  const status = $metadata?.httpStatusCode
  // The SDK's parser quotes the body that it could not read, and that may be the secret.
  if (name === 'SyntaxError' || (status !== undefined && status < 300)) {
    const hint = "check the client's endpoint; a proxy may be answering in its place"
    return new StoreError('the answer is damaged, or is not from AWS', { transient: true, hint })
  }
  if (status === undefined) return networkFault(error) ?? explainClientError(name, message) ?? error
  if (/Throttl|TooManyRequests|RequestLimitExceeded/.test(name) || status === 429) {
    const hint = "ask less often, or raise the account's quota or the client's maxAttempts"
    return new StoreError(`AWS is limiting the rate of requests (${name})`, { transient: true, hint })
  }
  const [cause, hint] = findRefusal(name, message, action) ?? [`AWS answered ${status}`, "check the service's status"]
  return new StoreError(`${cause} (${name})`, { transient: isTransientStatus(status), hint })
}

function findRefusal(name: string, message: string, action: string): Refusal | undefined {
  if (name === 'AccessDeniedException') {
    const needed = /kms/i.test(message) ? 'kms:Decrypt on its key' : `${action} on it`
    return ['access was denied', `allow this role ${needed}`]
  }
  if (/marked (?:for deletion|deleted)/.test(message)) {
    return ['the secret is scheduled for deletion', 'restore it with `aws secretsmanager restore-secret`']
  }
  return /secret value for/.test(message) ? NO_VERSION : own(REFUSALS, name)
}

function explainClientError(name: string, message: string): StoreError | undefined {
  if (name === 'TimeoutError') return new StoreError("the client's own time limit passed", { transient: true })
  if (/Region is missing/.test(message)) {
    return new StoreError('the client has no region', { hint: 'set AWS_REGION, or give the client one' })
  }
  if (!/ProviderError$/.test(name)) return undefined
  return new StoreError('the client found no credentials', { hint: 'sign in, or give this process a role' })
}
