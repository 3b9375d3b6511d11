import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, rmSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { required } from '../needs.js'

const running = new Set()
process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL')
})

/** Whether these programs are on the PATH. */
export function installed(...programs) {
  const folders = process.env.PATH.split(delimiter)
  const missing = programs.filter((program) => !folders.some((folder) => existsSync(join(folder, program))))
  return required(missing.length === 0, `what needs ${missing.join(', ')}`, 'not installed')
}

/** Loopback ports that nothing listens on. */
export async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'))
  await Promise.all(servers.map((server) => once(server, 'listening')))
  const ports = servers.map((server) => server.address().port)
  await Promise.all(servers.map((server) => once(server.close(), 'close')))
  return ports
}

/** Whether something takes connections on a loopback port. */
export function isListening(port) {
  return new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1')
    socket.on('error', () => resolve(false))
    socket.on('connect', () => resolve(socket.destroy().destroyed))
  })
}

/** A folder for a server's data, and the function that removes it. */
export function scratch(name) {
  const dir = mkdtempSync(join(tmpdir(), `varve-${name}-`))
  return { dir, remove: () => rmSync(dir, { recursive: true, force: true, maxRetries: 5 }) }
}

/** Starts a program, which ends with this process at the latest. */
export function launch(program, args, options) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options })
  let log = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (log = (log + data).slice(-4000)))
  running.add(child)
  const exited = once(child, 'exit').finally(() => running.delete(child))
  return {
    signal: (name) => child.kill(name),
    async kill() {
      child.kill('SIGKILL')
      await exited
    },
    /** Waits until `check` gives something, without throwing. */
    async until(check, seconds = 120) {
      let reason
      for (const end = Date.now() + seconds * 1000; Date.now() < end && running.has(child); await sleep(50)) {
        try {
          const result = await check()
          if (result) return result
        } catch (error) {
          reason = error
        }
      }
      throw new Error(`${program} did not become ready:\n${log}`, { cause: reason })
    },
  }
}

/** Waits for a server to get ready, and leaves nothing behind if it does not. */
export async function readyOrStopped(getReady, stop) {
  try {
    await getReady()
  } catch (error) {
    await stop()
    throw error
  }
}
