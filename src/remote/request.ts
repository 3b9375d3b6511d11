import type { ClientRequest, IncomingMessage } from 'node:http'
import type { RequestOptions } from 'node:https'
import type { Readable } from 'node:stream'
import { builtin } from '../platform/builtin.js'
import { networkFault } from './errors.js'
import type { TlsOptions } from './options.js'

interface Request extends Pick<RequestOptions, 'method' | 'headers' | 'agent'> {
  signal: AbortSignal
  body?: string
  tls?: TlsOptions | undefined
}

/**
 * Sends one request, whose socket does not keep the process alive. This is not `fetch`, which is slow to load, has no
 * client certificates, and holds the process for as long as a stream is open.
 */
export function send(url: URL, { body, tls, ...options }: Request): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const { request } = builtin(url.protocol === 'https:' ? 'node:https' : 'node:http')
    const fail = (error: unknown) => reject(networkFault(error) ?? error)
    try {
      const sent: ClientRequest = request(url, { ...(tls as RequestOptions), ...options }, resolve)
      sent.on('socket', (socket) => socket.unref())
      sent.on('error', fail).end(body)
    } catch (error) {
      fail(error)
    }
  })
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
    throw networkFault(error) ?? error
  }
  return Buffer.concat(chunks, size)
}
