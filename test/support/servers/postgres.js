import { execFileSync } from 'node:child_process'
import { chownSync, existsSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import pg from 'pg'
import { required } from '../needs.js'
import { freePorts, launch, readyOrStopped, scratch } from './process.js'

// Debian keeps the server's programs off the PATH.
const VERSIONS = '/usr/lib/postgresql'
const program = (name) => join(VERSIONS, readdirSync(VERSIONS).at(-1), 'bin', name)

export function hasPostgres(tests) {
  return required(existsSync(VERSIONS) && existsSync(program('initdb')), tests, 'PostgreSQL is not installed')
}

/** A new PostgreSQL on loopback. Every role needs its password but `admin`, as whom `query` runs. */
export async function startPostgres() {
  const { dir, remove } = scratch('postgres')
  const [port] = await freePorts(1)
  // It refuses to run as root.
  const user = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {}
  if (user.uid) chownSync(dir, user.uid, user.gid)
  const options = { ...user, cwd: dir, env: { LC_ALL: 'C' } }
  execFileSync(program('initdb'), ['-D', dir, '-U', 'admin', '--no-sync'], { ...options, stdio: 'pipe' })
  writeFileSync(
    join(dir, 'pg_hba.conf'),
    'host all admin 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n',
  )
  const server = launch(program('postgres'), ['-D', dir, '-h', '127.0.0.1', '-p', `${port}`, '-k', '', '-F'], options)
  const query = async (text) => {
    const client = new pg.Client({ host: '127.0.0.1', port, user: 'admin', database: 'postgres' })
    await client.connect()
    return client.query(text).finally(() => client.end())
  }
  const stop = async () => {
    // Unlike a kill, this ends its workers and frees its shared memory.
    server.signal('SIGQUIT')
    await server.until(() => false).catch(() => {})
    remove()
  }
  await readyOrStopped(() => server.until(() => query('select 1')), stop)
  return { port, query, stop }
}
