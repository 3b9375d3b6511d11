import { type ConfigError, failure, isConfigError, messageOf } from '../report/error.js'
import type { Origin } from '../report/issue.js'
import { type Limits, limitIssue } from '../report/limits.js'
import { maskUrls } from '../report/mask.js'

/** Why a store did not do what was asked. Its message must hold no credentials. */
export class StoreError extends Error {
  readonly hint: string | undefined
  /** Trying again may help. */
  readonly transient: boolean
  /** The least wait that the store asked for, in milliseconds. */
  readonly retryAfter: number
  /** Though the failure may pass, the request is known to have had no effect: it was never sent, or the store said no. */
  readonly refused: boolean

  constructor(message: string, details: Partial<Omit<StoreError, keyof Error>> = {}) {
    super(message)
    this.hint = details.hint
    this.transient = details.transient ?? false
    this.retryAfter = details.retryAfter ?? 0
    this.refused = details.refused ?? false
  }
}

const NETWORK_FAULTS: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: 'the connection broke before the answer was complete',
  EPIPE: 'the connection broke before the request was sent',
  ETIMEDOUT: 'the connection timed out',
  ENOTFOUND: 'the host name is unknown',
  EAI_AGAIN: 'the host name could not be looked up',
  EHOSTUNREACH: 'the host is unreachable',
  ENETUNREACH: 'the network is unreachable',
}

/** What a socket's error means, if it is one. */
export function networkFault(error: unknown): StoreError | undefined {
  const { code, reason, message } = error as { code?: unknown; reason?: string; message?: string }
  if (typeof code !== 'string') return undefined
  if (code in NETWORK_FAULTS) return new StoreError(`${NETWORK_FAULTS[code]} (${code})`, { transient: true })
  if (!/CERT|SSL|TLS|^EPROTO$|^UNABLE_TO_/.test(code)) return undefined
  return new StoreError(`the secure connection failed: ${(reason ?? message)?.trim()} (${code})`, {
    hint: 'check the address and the certificates; tls takes their content, not their paths',
  })
}

/** Whether an HTTP status says to come back later. */
export function isTransientStatus(status: number): boolean {
  return status === 408 || status === 429 || (status >= 500 && status !== 501)
}

/** Refuses an option that is not a text. This waits for the load, since a definition must import without its variables. */
export function requireText(value: unknown, name: string, example: string): asserts value is string {
  if (typeof value === 'string' && value !== '') return
  throw new StoreError(`the option ${name} is missing`, { hint: `give a text such as '${example}'` })
}

export function sizeFailure(limits: Limits, origin: Origin): Error {
  return failure(limitIssue('size', limits, origin))
}

/** The error for the user. It has no cause, since a client's own error may hold the request with its credentials. */
export function toConfigError(
  error: unknown,
  verb: 'read' | 'save',
  origin: Origin,
  what = 'the settings',
): ConfigError {
  if (isConfigError(error)) return error
  const hint = error instanceof StoreError ? error.hint : undefined
  const message = `cannot ${verb} ${what}: ${maskUrls(messageOf(error))}`
  return failure({ code: 'source', message, origin, ...(hint && { hint }) })
}
