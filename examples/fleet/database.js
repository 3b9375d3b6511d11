// Stands for a database with a limit that no schema knows of. It turns away connections past that.
import { once } from 'node:events'
import { connect, createServer } from 'node:net'

const MOST_IN_A_POOL = 60

export async function startDatabase() {
  const counts = new Map()
  const server = createServer((socket) => {
    socket.on('error', () => {})
    socket.once('data', (name) => {
      const pool = String(name)
      const add = (step) => counts.set(pool, (counts.get(pool) ?? 0) + step).get(pool)
      socket.on('close', () => add(-1))
      socket.write(add(1) > MOST_IN_A_POOL ? 'too many connections' : 'ok')
    })
  })
  await once(server.listen(0, '127.0.0.1').unref(), 'listening')
  return server.address().port
}

/** Opens all the connections of a pool, or none. */
export async function openPool(port, size, signal) {
  const name = crypto.randomUUID()
  const sockets = []
  const close = () => sockets.map((socket) => socket.destroy())
  try {
    while (sockets.length < size) {
      const socket = connect(port, '127.0.0.1')
      sockets.push(socket.on('error', () => {}))
      socket.write(name)
      const [answer] = await once(socket, 'data', { signal })
      if (String(answer) !== 'ok') throw new Error(String(answer))
    }
    return { close }
  } catch (error) {
    close()
    throw error
  }
}
