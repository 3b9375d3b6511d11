import { execFile } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { freePorts, installed, launch, readyOrStopped, scratch } from './process.js'

export const hasRedis = () => installed('redis-server', 'redis-cli')

/** A Redis server on loopback, with its default settings but for a log that lets it restart with its data. */
export async function startRedis({ cluster = false, flags = [] } = {}) {
  const { dir, remove } = scratch('redis')
  const [port, bus] = await freePorts(2)
  const args = ['--bind', '127.0.0.1', '--port', port, '--dir', dir, '--appendonly', 'yes', ...flags]
  if (cluster) args.push('--cluster-enabled', 'yes', '--cluster-port', bus, '--cluster-announce-ip', '127.0.0.1')
  const cli = async (...args) => {
    const { stdout } = await promisify(execFile)('redis-cli', ['-h', '127.0.0.1', '-p', port, ...args])
    return stdout.replace(/\n$/, '')
  }
  let running
  const server = {
    port,
    url: `redis://127.0.0.1:${port}`,
    /** Runs `redis-cli`. */
    cli,
    async start() {
      running = launch('redis-server', args)
      await running.until(async () => (await cli('ping')) === 'PONG')
    },
    until: (check) => running.until(check),
    signal: (name) => running.signal(name),
    kill: () => running.kill(),
    async stop() {
      await running.kill()
      remove()
    },
  }
  await readyOrStopped(async () => {
    await server.start()
    if (!cluster) return
    await cli('cluster', 'addslotsrange', '0', '16383')
    await running.until(async () => (await cli('cluster', 'info')).includes('cluster_state:ok'))
  }, server.stop)
  return server
}

/** A replica that has caught up with a server. */
export async function startReplica(primary) {
  await primary.cli('config', 'set', 'repl-diskless-sync-delay', '0')
  const replica = await startRedis({ flags: ['--replicaof', '127.0.0.1', primary.port] })
  await readyOrStopped(
    () => replica.until(async () => /state=online/.test(await primary.cli('info', 'replication'))),
    replica.stop,
  )
  return replica
}

/** A Sentinel that knows a server under a name. */
export async function startSentinel(primary, name) {
  const { dir, remove } = scratch('sentinel')
  const [port] = await freePorts(1)
  const file = join(dir, 'sentinel.conf')
  writeFileSync(
    file,
    `bind 127.0.0.1\nport ${port}\ndir ${dir}\nsentinel monitor ${name} 127.0.0.1 ${primary.port} 1\n`,
  )
  const running = launch('redis-server', [file, '--sentinel'])
  const stop = () => running.kill().then(remove)
  const ping = () => promisify(execFile)('redis-cli', ['-h', '127.0.0.1', '-p', port, 'ping'])
  await readyOrStopped(() => running.until(ping), stop)
  return { port, stop }
}
