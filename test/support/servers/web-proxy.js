import { once } from 'node:events'
import { createServer, request as forward } from 'node:http'
import { createServer as createSecureServer } from 'node:https'
import { connect } from 'node:net'

/**
 * A forward proxy, as HTTP_PROXY names one. Whatever host it is asked for, it connects to that port on loopback. With
 * `login`, it wants that user and password.
 */
export async function startWebProxy({ login, tls } = {}) {
  const requests = []
  const sockets = new Set()
  const admits = ({ method, url, headers }) => {
    requests.push({ method, url, headers })
    return !login || headers['proxy-authorization'] === `Basic ${btoa(login)}`
  }
  const server = (tls ? createSecureServer(tls) : createServer())
    .on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))))
    .on('request', (request, response) => {
      if (!admits(request)) return response.writeHead(407).end()
      const { port, pathname, search } = new URL(request.url)
      const { 'proxy-authorization': _own, ...headers } = request.headers
      forward({ host: '127.0.0.1', port, path: pathname + search, headers, agent: false })
        .on('response', (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)))
        .on('error', () => response.writeHead(502).end())
        .end()
    })
    .on('connect', (request, near) => {
      near.on('error', () => {})
      if (!admits(request)) return near.end('HTTP/1.1 407 No\r\n\r\n')
      const far = connect(request.url.split(':').at(-1), '127.0.0.1', () => {
        near.write('HTTP/1.1 200 OK\r\n\r\n')
        near.pipe(far).pipe(near)
      })
      far.on('error', () => near.end('HTTP/1.1 502 No\r\n\r\n'))
      near.on('close', () => far.destroy())
    })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  return {
    port,
    url: `${tls ? 'https' : 'http'}://127.0.0.1:${port}`,
    requests,
    connections: () => sockets.size,
    async stop() {
      if (!server.listening) return
      for (const socket of sockets) socket.destroy()
      await once(server.close(), 'close')
    },
  }
}
