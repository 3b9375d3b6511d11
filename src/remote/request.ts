import type { IncomingMessage } from 'node:http'
import type { RequestOptions } from 'node:https'
import type { Readable } from 'node:stream'
import { builtin } from '../platform/builtin.js'
import { networkFault, StoreError } from './errors.js'
import type { TlsOptions } from './options.js'
import * as tunnel from './tunnel.js'

interface Request extends Pick<RequestOptions, 'method' | 'headers' | 'agent'> {
  signal: AbortSignal
  body?: string
  tls?: TlsOptions | undefined
  /** As `findProxy` gives it. A request through a proxy does not use `agent`. */
  proxy?: URL | undefined
}

// Many firewalls refuse a request that names no client.
const COMMON_HEADERS = { 'user-agent': 'varve' }

/**
 * Sends one request, whose socket does not keep the process alive. This is not `fetch`, which is slow to load, has no
 * client certificates, and holds the process for as long as a stream is open.
 */
export async function send(url: URL, { body, tls, proxy, ...given }: Request): Promise<IncomingMessage> {
  const options = { ...(tls as RequestOptions), ...given, headers: { ...COMMON_HEADERS, ...given.headers } }
  try {
    if (!proxy) return await exchange(url, options, body)
    return await tunnel.sendThrough(proxy, url, options, (to, routed) => exchange(to, routed, body))
  } catch (error) {
    throw transferFault(error)
  }
}

/** All of a body. It stops reading, and throws what `tooLarge` gives, once there are more than `most` bytes. */
export async function readBody(body: Readable, most: number, tooLarge: () => Error): Promise<Buffer> {
  const chunks: Buffer[] = []
  let size = 0
  try {
    for await (const chunk of body) {
      size += chunk.length
      if (size > most) throw tooLarge()
      chunks.push(chunk)
    }
  } catch (error) {
    throw transferFault(error)
  }
  return Buffer.concat(chunks, size)
}

function exchange(url: URL, options: RequestOptions, body: string | undefined): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const { request } = builtin(url.protocol === 'https:' ? 'node:https' : 'node:http')
    const sent = request(url, options, (response) => {
      // Only a caller's own agent keeps connections: polls are far apart, and a fleet's idle ones weigh on the server.
      if (!options.agent) sent.shouldKeepAlive = false
      resolve(response)
    })
    sent.on('socket', (socket) => socket.unref())
    sent.on('error', reject).end(body)
  })
}

function transferFault(error: unknown): unknown {
  const { code } = error as { code?: unknown }
  if (!String(code).startsWith('HPE_')) return networkFault(error) ?? error
  return new StoreError(`the answer is damaged, or is not HTTP (${code})`, { transient: true })
}
