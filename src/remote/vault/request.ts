import type { IncomingHttpHeaders } from 'node:http'
import { DEFAULT_LIMITS } from '../../report/limits.js'
import { parseAnswer } from '../../secrets/json.js'
import { StoreError } from '../errors.js'
import { findProxy } from '../proxy.js'
import { readBody, send } from '../request.js'
import type { VaultOptions } from './index.js'

export interface Answer {
  status: number
  headers: IncomingHttpHeaders
  /** Nothing, if it is not JSON. */
  body: Body | undefined
}

interface Body {
  errors?: unknown
  data?: { data?: object | null; metadata?: { version?: number; deletion_time?: string; destroyed?: boolean } } | null
}

/** Reads from Vault. A standby that does not forward requests redirects them, once, to the active server. */
export async function get(url: URL, token: string | undefined, options: VaultOptions, signal: AbortSignal) {
  const headers = {
    // An agent or proxy can be set to refuse requests without this.
    'x-vault-request': 'true',
    ...(token && { 'x-vault-token': token }),
    ...(options.namespace && { 'x-vault-namespace': options.namespace }),
  }
  const ask = async (to: URL): Promise<Answer> => {
    const response = await send(to, { headers, signal, tls: options.tls, proxy: findProxy(to, process.env) })
    const bytes = await readBody(response, DEFAULT_LIMITS.size, () => new StoreError('the answer is too large'))
    const body = parseAnswer(bytes.toString()) as Body | undefined
    return { status: response.statusCode ?? 0, headers: response.headers, body }
  }
  const answer = await ask(url)
  const { location } = answer.headers
  if (answer.status !== 307 || !location || !URL.canParse(location, url.href)) return answer
  const active = new URL(location, url)
  // The token goes along, so only to what can be another server of the cluster, and never from HTTPS to HTTP.
  const isSafe = active.protocol === 'https:' || active.protocol === url.protocol
  return isSafe && url.pathname.endsWith(active.pathname) && active.pathname.includes('/v1/') ? ask(active) : answer
}
