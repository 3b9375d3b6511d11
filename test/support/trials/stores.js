// The real servers that a trial runs on, each for one trial. A store has:
// - `ports` and `servers`, one for each member; a server has `kill`, `start` and `signal`;
// - `source(ports, index)`: what worker.js makes a source from, and `options` for it. One that cannot be saved to
//   has `writesTo`, the source that its writers use, and the others have `isWriteAnswer(text)`;
// - `read()`, `restore(values)` and `wipe()`, which go around Varve; and `stop()`.
import { execFile } from 'node:child_process'
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { DeleteObjectCommand, GetObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3'
import { dump, load } from 'js-yaml'
import { hasEtcd, startEtcd } from '../servers/etcd.js'
import { hasNginx, startNginx } from '../servers/nginx.js'
import { freePorts, launch, scratch } from '../servers/process.js'
import { hasRedis } from '../servers/redis.js'
import { hasS3, startS3 } from '../servers/s3.js'

export const STORES = {
  etcd: { isInstalled: hasEtcd, start: startEtcdStore },
  Redis: { isInstalled: hasRedis, start: startRedisStore },
  S3: { isInstalled: hasS3, start: startS3Store },
  HTTP: { isInstalled: hasNginx, start: startHttpStore },
}

// The documents are YAML, in which a text that is cut short is often still valid.
const KEY = 'shop.yaml'
const urlOf = (port) => `http://127.0.0.1:${port}`

async function startEtcdStore({ size = 1 } = {}) {
  const etcd = await startEtcd({ size, flags: ['--max-txn-ops=100000'] })
  const each = (action) => Promise.all(etcd.members.map(action))
  return {
    ports: etcd.endpoints.map((url) => Number(new URL(url).port)),
    servers: etcd.members,
    isWriteAnswer: (text) => /response_put/.test(text),
    source: (ports) => ({ kind: 'etcd', place: { endpoints: ports.map(urlOf), prefix: 'shop/' } }),
    async read() {
      const values = { entries: {}, twins: {} }
      for (const [key, text] of Object.entries(await etcd.dump('shop/'))) {
        const [, name, id] = key.split('/')
        if (id) values[name][id] = Number(text)
        else values[name] = name === 'last' ? text : Number(text)
      }
      return values
    },
    /** The keys are put back, so the new cluster's revisions are lower than those that the processes have seen. */
    async restore(values) {
      const put = (key, value) =>
        typeof value === 'object'
          ? Object.entries(value).flatMap(([name, part]) => put(`${key}/${name}`, part))
          : [{ request_put: { key: btoa(key), value: btoa(value) } }]
      const body = JSON.stringify({ success: put('shop', values) })
      const response = await fetch(`${etcd.endpoints[0]}/v3/kv/txn`, { method: 'POST', body })
      if (!response.ok) throw new Error(`etcd was not restored: ${await response.text()}`)
    },
    async wipe() {
      await each((member) => member.kill())
      await each((member) => member.wipe())
      await each((member) => member.start())
    },
    stop: etcd.stop,
  }
}

/** Without this log, Redis itself would forget saves that it has acknowledged. */
async function startRedisStore() {
  const { dir, remove } = scratch('redis')
  const [port] = await freePorts(1)
  const args = ['--bind', '127.0.0.1', '--port', port, '--dir', dir, '--appendonly', 'yes', '--appendfsync', 'always']
  const cli = async (...words) =>
    (await promisify(execFile)('redis-cli', ['-h', '127.0.0.1', '-p', port, ...words])).stdout
  let running
  const server = {
    async start() {
      running = launch('redis-server', args)
      await running.until(async () => (await cli('ping')) === 'PONG\n')
    },
    kill: () => running.kill(),
    signal: (name) => running.signal(name),
  }
  await server.start()
  return {
    ports: [port],
    servers: [server],
    options: { create: true },
    isWriteAnswer: (text) => text === ':1\r\n',
    source([port], index) {
      const library = index % 3 === 1 ? 'ioredis' : 'redis'
      return { kind: 'redis', place: { library, url: `redis://127.0.0.1:${port}`, key: KEY } }
    },
    read: async () => load(await cli('get', KEY)),
    restore: (values) => cli('set', KEY, dump(values, { noRefs: true })),
    async wipe() {
      await server.kill()
      rmSync(join(dir, 'appendonlydir'), { recursive: true })
      await server.start()
    },
    stop: () => server.kill().finally(remove),
  }
}

/** Ceph's gateway is what is killed and stopped, since its disk here is in memory. */
async function startS3Store() {
  const s3 = await startS3()
  const { bucket, credentials } = s3
  const tool = s3.client()
  const send = (Command, input) => tool.send(new Command({ Bucket: bucket, Key: KEY, ...input }))
  return {
    ports: [s3.port],
    servers: [s3.gateway],
    options: { create: true },
    isWriteAnswer: (text) => /^HTTP\/1.1 200.*content-length: 0\r/is.test(text),
    source([port], index) {
      const client = { endpoint: urlOf(port), region: 'us-east-1', forcePathStyle: true, credentials }
      const impatient = { maxAttempts: 1, requestHandler: { requestTimeout: 1000, throwOnRequestTimeout: true } }
      return { kind: 's3', place: { bucket, key: KEY, client: { ...client, ...(index % 3 === 1 && impatient) } } }
    },
    read: async () => load(await (await send(GetObjectCommand)).Body.transformToString()),
    restore: (values) => send(PutObjectCommand, { Body: dump(values, { noRefs: true }) }),
    wipe: () => send(DeleteObjectCommand),
    stop() {
      tool.destroy()
      return s3.stop()
    },
  }
}

/** The writers save to a file, which nginx serves by a link: as it is, with no length, and behind a redirect. */
async function startHttpStore() {
  const nginx = await startNginx(`
    location /unframed/ { rewrite ^/unframed(.*) $1 break; sub_filter_types *; sub_filter a a; chunked_transfer_encoding off; }
    location /moved/ { return 302 /${KEY}; }`)
  const [path, link] = [join(nginx.root, `saved-${KEY}`), join(nginx.root, KEY)]
  return {
    ports: [nginx.port],
    servers: [nginx],
    source: ([port], index) => ({
      kind: 'http',
      place: { url: urlOf(port) + ['/', '/unframed/', '/moved/'][index] + KEY },
    }),
    writesTo: { kind: 'file', place: { path } },
    read: async () => load(readFileSync(path, 'utf8')),
    /** The file outlives a wipe, which takes only the link. */
    async restore(values) {
      if (!existsSync(path)) writeFileSync(path, dump(values, { noRefs: true }))
      symlinkSync(path, link)
    },
    wipe: async () => rmSync(link),
    stop: nginx.stop,
  }
}
