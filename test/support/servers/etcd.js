import { execFile } from 'node:child_process'
import { rmSync } from 'node:fs'
import { connect } from 'node:net'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { freePorts, installed, launch, readyOrStopped, scratch } from './process.js'

export const hasEtcd = () => installed('etcd', 'etcdctl')

/** An etcd cluster on loopback. With `certificates`, it speaks TLS and wants a client certificate. */
export async function startEtcd({ size = 1, flags = [], certificates } = {}) {
  const { dir, remove } = scratch('etcd')
  const ports = await freePorts(size * 2)
  const peers = ports.slice(size).map((port) => `http://127.0.0.1:${port}`)
  const endpoints = ports.slice(0, size).map((port) => `${certificates ? 'https' : 'http'}://127.0.0.1:${port}`)
  const { ca, server, client } = certificates?.files ?? {}
  const serverTls = ca
    ? ['--client-cert-auth', `--trusted-ca-file=${ca}`, `--cert-file=${server.cert}`, `--key-file=${server.key}`]
    : []
  const clientFlags = ca ? [`--cacert=${ca}`, `--cert=${client.cert}`, `--key=${client.key}`] : []

  const ctlAt = async (urls, args) => {
    const all = [`--endpoints=${urls}`, '--dial-timeout=20s', '--command-timeout=20s', ...clientFlags, ...args]
    const { stdout } = await promisify(execFile)('etcdctl', all, { env: { PATH: process.env.PATH, ETCDCTL_API: '3' } })
    return stdout
  }
  const members = endpoints.map((url, index) => {
    const data = join(dir, `m${index}`)
    const args = [
      `--name=m${index}`,
      `--data-dir=${data}`,
      `--listen-client-urls=${url}`,
      `--advertise-client-urls=${url}`,
      `--listen-peer-urls=${peers[index]}`,
      `--initial-advertise-peer-urls=${peers[index]}`,
      `--initial-cluster=${peers.map((peer, at) => `m${at}=${peer}`)}`,
      // A member that is alone has nobody to wait for.
      ...(size === 1 ? ['--heartbeat-interval=20', '--election-timeout=100'] : []),
      ...serverTls,
      ...flags,
    ]
    let running
    return {
      url,
      kill: () => running.kill(),
      signal: (name) => running.signal(name),
      wipe: () => rmSync(data, { recursive: true }),
      async start() {
        running = launch('etcd', args, { env: { PATH: process.env.PATH } })
        await running.until(() => listening(url))
        await running.until(() => ctlAt(url, ['endpoint', 'health']).then(() => true))
      },
    }
  })
  const learners = []
  const stop = async () => {
    await Promise.all([...members, ...learners].map((member) => member.kill()))
    remove()
  }
  await readyOrStopped(() => Promise.all(members.map((member) => member.start())), stop)

  const ctl = (...args) => ctlAt(endpoints, args)
  return {
    endpoints,
    members,
    /** Runs `etcdctl`. */
    ctl,
    /** Every key under a prefix, with its text. */
    async dump(prefix) {
      const { kvs = [] } = JSON.parse(await ctl('get', '--prefix', prefix, '-w', 'json'))
      const text = (base64 = '') => Buffer.from(base64, 'base64').toString()
      return Object.fromEntries(kvs.map(({ key, value }) => [text(key), text(value)]))
    },
    /** Adds a member that only copies the others, and gives its address. */
    async addLearner() {
      const [url, peer] = (await freePorts(2)).map((port) => `http://127.0.0.1:${port}`)
      await ctl('member', 'add', 'learner', '--learner', `--peer-urls=${peer}`)
      const cluster = [...peers.map((other, at) => `m${at}=${other}`), `learner=${peer}`]
      const args = [
        '--name=learner',
        `--data-dir=${join(dir, 'learner')}`,
        ...['listen-client', 'advertise-client'].map((flag) => `--${flag}-urls=${url}`),
        ...['listen-peer', 'initial-advertise-peer'].map((flag) => `--${flag}-urls=${peer}`),
        `--initial-cluster=${cluster}`,
        '--initial-cluster-state=existing',
      ]
      const learner = launch('etcd', args, { env: { PATH: process.env.PATH } })
      learners.push(learner)
      await learner.until(async () => (await listening(url)) && ctlAt(url, ['endpoint', 'status']))
      return url
    },
    async leader() {
      const rows = (await ctl('endpoint', 'status')).split('\n').map((line) => line.split(', '))
      const [url] = rows.find((row) => row[4] === 'true')
      return members.find((member) => member.url === url)
    },
    /** Turns authentication on. `users` maps a name to its password, what it may do, and under which prefix. */
    async requireLogin(users) {
      await ctl('user', 'add', 'root:root-password')
      await ctl('user', 'grant-role', 'root', 'root')
      for (const [name, { password, access, prefix }] of Object.entries(users)) {
        await ctl('user', 'add', `${name}:${password}`)
        await ctl('role', 'add', name)
        await ctl('role', 'grant-permission', '--prefix', name, access, prefix)
        await ctl('user', 'grant-role', name, name)
      }
      await ctl('auth', 'enable')
      clientFlags.push('--user=root:root-password')
    },
    stop,
  }
}

// etcdctl waits a whole second after a refused connection.
function listening(url) {
  return new Promise((resolve) => {
    const socket = connect(new URL(url).port, '127.0.0.1')
    socket.on('error', () => resolve(false)).on('connect', () => resolve(socket.destroy()))
  })
}
