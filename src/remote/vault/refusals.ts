import { isTransientStatus, StoreError } from '../errors.js'
import { parseRetryAfter } from '../retry.js'
import type { Answer } from './request.js'

const CHECK_URL = 'check the option url; a proxy or a login page may be answering in its place'

/** Why an answer holds no secret. Its own words are recognized and never quoted, since they may repeat the token. */
export function refusal({ status, headers, body }: Answer, path: string, hasToken: boolean): StoreError {
  // 412 comes from a replica that has not caught up yet.
  const transient = isTransientStatus(status) || status === 412
  const [message, hint] = describe(status, body, path, hasToken)
  return new StoreError(message, { hint, transient, retryAfter: parseRetryAfter(headers) })
}

function describe(status: number, body: Answer['body'], path: string, hasToken: boolean): [string, string] {
  const errors = JSON.stringify(body?.errors ?? '')
  if (status >= 300 && status < 400) {
    return [`Vault redirected to where the token is not sent (${status})`, "give the active server's address as url"]
  }
  if (status === 429) return ['Vault is limiting the rate of requests (429)', 'ask less often, or raise its quota']
  if (!body) return [`the answer is not from Vault (${status})`, CHECK_URL]
  if (status === 200) {
    return ['the engine there is not KV version 2', 'check the mount, or upgrade it with `vault kv enable-versioning`']
  }
  if (status === 503 && /sealed/i.test(errors)) return ['Vault is sealed', 'unseal it with `vault operator unseal`']
  if (status === 403 || /missing client token/.test(errors)) {
    if (!hasToken) return ['Vault needs a token, and none was given', 'set the option token']
    if (/invalid token/.test(errors))
      return ['the token is invalid or has expired', 'log in again, or renew it in time']
    return ['Vault denied permission', `check that the token has not expired, and that its policy can read ${path}`]
  }
  if (status === 404) return describeAbsence(body, errors, path)
  return [`Vault answered ${status}`, "see Vault's log"]
}

function describeAbsence({ data }: NonNullable<Answer['body']>, errors: string, path: string): [string, string] {
  const { version, destroyed, deletion_time: deleted } = data?.metadata ?? {}
  if (destroyed)
    return [`version ${Number(version)} was destroyed`, 'write a new version, or choose one with ?version=']
  if (deleted) return [`version ${Number(version)} was deleted`, 'bring it back with `vault kv undelete`']
  if (/namespace not found/.test(errors)) return ['there is no such namespace', 'check the option namespace']
  if (/no handler for route|unsupported path/.test(errors)) {
    return [
      'no KV engine is mounted there',
      'check the mount and the namespace; a mount with a / needs the option mount',
    ]
  }
  const hint = path.includes('/data/data/')
    ? 'leave data/ out of the reference, as for `vault kv get`'
    : 'check its path and version, the namespace, and that the engine is KV version 2'
  return ['there is no such secret', hint]
}
