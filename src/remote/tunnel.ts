import type { IncomingMessage } from 'node:http'
import type { RequestOptions } from 'node:https'
import type { Socket } from 'node:net'
import { builtin } from '../platform/builtin.js'
import { isTransientStatus, networkFault, StoreError } from './errors.js'

type Exchange = (url: URL, options: RequestOptions) => Promise<IncomingMessage>

const HINT = 'check HTTP_PROXY and HTTPS_PROXY, or add the host to NO_PROXY'

/** Sends a request by way of a proxy. One for HTTPS goes through a tunnel, so the proxy sees only the host's name. */
export async function sendThrough(
  proxy: URL,
  url: URL,
  options: RequestOptions,
  exchange: Exchange,
): Promise<IncomingMessage> {
  const blame = (error: unknown) => Promise.reject(proxyFault(proxy, error))
  if (url.protocol === 'https:') {
    const socket = await openTunnel(proxy, url, options.signal).catch(blame)
    return exchange(url, { ...options, agent: false, socket } as RequestOptions).catch((error) => {
      socket.destroy()
      throw error
    })
  }
  const response = await exchange(new URL(proxy.origin), {
    ...connectionTo(proxy, options.signal),
    method: options.method,
    path: url.origin + url.pathname + url.search,
    headers: {
      host: url.host,
      // A caching proxy would otherwise guess for how long the document stays fresh.
      'cache-control': 'max-age=0',
      ...basicLogin('authorization', url),
      ...basicLogin('proxy-authorization', proxy),
      ...options.headers,
    },
  }).catch(blame)
  if (response.statusCode !== 407) return response
  response.destroy()
  throw refusal(proxy, 407)
}

function openTunnel(proxy: URL, url: URL, signal: AbortSignal | undefined): Promise<Socket> {
  return new Promise((resolve, reject) => {
    const { request } = builtin(proxy.protocol === 'https:' ? 'node:https' : 'node:http')
    const path = `${url.hostname}:${url.port || 443}`
    const headers = { host: path, connection: 'keep-alive', ...basicLogin('proxy-authorization', proxy) }
    const sent = request(proxy.origin, { ...connectionTo(proxy, signal), method: 'CONNECT', path, headers })
    sent.on('socket', (socket) => socket.unref())
    sent.on('connect', ({ statusCode = 0 }, socket) => {
      if (statusCode >= 200 && statusCode < 300) return resolve(socket)
      socket.destroy()
      reject(refusal(proxy, statusCode))
    })
    sent.on('error', reject).end()
  })
}

/** Node would take the name that a TLS proxy must prove from the Host header, which is the server's. */
function connectionTo({ hostname }: URL, signal: AbortSignal | undefined): RequestOptions {
  const isAddress = builtin('node:net').isIP(hostname.replace(/[[\]]/g, ''))
  return { agent: false, servername: isAddress ? '' : hostname, signal }
}

function basicLogin(header: string, { username, password }: URL): Record<string, string> {
  if (!username && !password) return {}
  // Unlike decodeURIComponent, this takes a percent sign that was not escaped.
  const login = builtin('node:querystring').unescape(`${username}:${password}`)
  return { [header]: `Basic ${Buffer.from(login).toString('base64')}` }
}

function refusal(proxy: URL, status: number): StoreError {
  const words = builtin('node:http').STATUS_CODES[status] ?? ''
  return new StoreError(`the proxy ${proxy.host} answered ${status} ${words}`, {
    transient: isTransientStatus(status),
    hint: status === 407 ? "check the user and password in the proxy's URL" : HINT,
  })
}

function proxyFault(proxy: URL, error: unknown): unknown {
  const fault = networkFault(error)
  if (!fault) return error
  return new StoreError(`at the proxy ${proxy.host}, ${fault.message}`, { transient: fault.transient, hint: HINT })
}
