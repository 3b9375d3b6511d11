import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { createServer as createSecureServer } from 'node:https'

/**
 * A web server on loopback. `answer` is a document to serve as JSON, with an ETag, or a request handler. It can be
 * replaced at any time.
 */
export async function startHttp(answer, tls) {
  const handle = (request, response) => {
    site.requests.push({ url: request.url, headers: request.headers, at: performance.now(), response })
    const handler = typeof site.answer === 'function' ? site.answer : serve(JSON.stringify(site.answer))
    handler(request, response)
  }
  const server = tls ? createSecureServer(tls, handle) : createServer(handle)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  const site = {
    answer,
    port,
    url: `${tls ? 'https' : 'http'}://127.0.0.1:${port}`,
    requests: [],
    connections: () => new Promise((resolve) => server.getConnections((_error, count) => resolve(count))),
    async stop() {
      if (!server.listening) return
      server.close().closeAllConnections()
      await once(server, 'close')
    },
  }
  return site
}

/** A handler that serves a body with an ETag, and answers 304 to a client that has it. */
export function serve(body, headers = { 'content-type': 'application/json' }) {
  const etag = `"${createHash('sha1').update(body).digest('hex')}"`
  return (request, response) => {
    if (request.headers['if-none-match'] === etag) response.writeHead(304, { etag }).end()
    else response.writeHead(200, { etag, ...headers }).end(body)
  }
}

/** A handler whose body has no length, and ends with the connection, as from an HTTP/1.0 server. It heeds its ETag. */
export function serveUnframed(body, etag = '"1"') {
  return (request, response) => {
    if (request.headers['if-none-match'] === etag) response.writeHead(304, { etag }).end()
    else request.socket.end(`HTTP/1.1 200 OK\r\nETag: ${etag}\r\nConnection: close\r\n\r\n${body}`)
  }
}

/** A handler that answers with a status. */
export function refuse(status, headers, body) {
  return (_request, response) => response.writeHead(status, headers).end(body)
}

/** A handler that uses each of these once, and the last from then on. */
export function inTurn(...handlers) {
  return (request, response) => (handlers.length > 1 ? handlers.shift() : handlers[0])(request, response)
}
