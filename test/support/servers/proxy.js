import { once } from 'node:events'
import { connect, createServer } from 'node:net'

/** A TCP proxy to a loopback port, which can fail in the ways that a network does. A long run sets `records: false`. */
export async function startProxy(targetPort, { records = true } = {}) {
  const links = new Set()
  let refusing = false
  let hanging = false
  const server = createServer((near) => {
    if (refusing) return near.resetAndDestroy()
    const far = connect(targetPort, '127.0.0.1')
    const link = { near, far, silent: hanging, sent: '' }
    links.add(link)
    near.on('data', (data) => {
      const text = records ? data.toString('latin1') : ''
      proxy.sent += text
      link.sent += text
      if (!link.silent) far.write(data)
    })
    far.on('data', (data) => {
      if (records) proxy.received += data.toString('latin1')
      if (proxy.losesAnswer?.(data.toString('latin1'))) return near.destroy()
      if (link.silent || near.writableEnded) return
      const length = proxy.cutsAnswer?.(data)
      if (length === undefined) near.write(data)
      else near.end(data.subarray(0, length), () => far.destroy())
    })
    near.on('error', () => {}).on('close', () => links.delete(link) && far.destroy())
    far.on('error', () => {}).on('close', () => link.silent || near.end())
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  const proxy = {
    port,
    url: `http://127.0.0.1:${port}`,
    /** All that clients have sent, and all that the server has answered. */
    sent: '',
    received: '',
    /** Set it to a function that picks answers, and their connections break before the client has them. */
    losesAnswer: undefined,
    /** Set it to a function that gives how many bytes of an answer arrive before its connection ends, as if in order. */
    cutsAnswer: undefined,
    connections: () => links.size,
    /** Open connections, or those that have sent a text, carry nothing more, as when a firewall forgets them. */
    silence(text = '') {
      for (const link of links) link.silent ||= link.sent.includes(text)
    },
    /** New connections are silent too, until `restore`. */
    hang() {
      hanging = true
      proxy.silence()
    },
    /** Breaks every connection, and new ones too until `restore`. */
    cut() {
      refusing = true
      for (const { near } of links) near.destroy()
    },
    restore() {
      refusing = false
      hanging = false
    },
    async stop() {
      proxy.cut()
      await once(server.close(), 'close')
    },
  }
  return proxy
}
