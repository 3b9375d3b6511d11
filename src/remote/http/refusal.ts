import type { IncomingMessage } from 'node:http'
import { builtin } from '../../platform/builtin.js'
import { isTransientStatus, StoreError } from '../errors.js'
import { parseRetryAfter } from '../retry.js'

/** Neither the body nor the server's own status text is shown, since either may repeat the request's credentials. */
export function refusal({ statusCode = 0, headers }: IncomingMessage): StoreError {
  const words = builtin('node:http').STATUS_CODES[statusCode] ?? ''
  const retryAfter = parseRetryAfter(headers)
  const wait = retryAfter >= 1000 ? `, and asked to wait ${Math.round(retryAfter / 1000)} s` : ''
  return new StoreError(`the server answered ${statusCode} ${words}${wait}`, {
    transient: isTransientStatus(statusCode),
    retryAfter,
    hint: statusCode === 401 || statusCode === 403 ? 'check the credentials in the headers option' : undefined,
  })
}
