import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { rmSync, symlinkSync } from 'node:fs'
import { createClient } from 'redis'
import { t } from 'varve'
import { fromEtcd } from 'varve/etcd'
import { fromRedis } from 'varve/redis'
import { afterAll, beforeAll, describe, onTestFinished } from 'vitest'
import { unique } from '../remote/support.js'
import { command, sandbox } from '../support/sandbox.js'
import { hasEtcd, startEtcd } from '../support/servers/etcd.js'
import { hasRedis, startRedis } from '../support/servers/redis.js'

const makeSchema = (t) => ({
  banner: t.string({ default: 'hello' }),
  port: t.port({ default: 80, restart: true }),
  db: {
    host: t.string({ default: 'localhost' }),
    poolSize: t.int({ default: 10, min: 1 }),
    pin: t.string({ secret: true, optional: true }),
  },
  zones: t.list(t.string(), { default: [] }),
  quotas: t.map(t.int(), { default: {} }),
})
export const schema = makeSchema(t)

/**
 * A place is an unused prefix or key, as:
 * - `source(options, port)`, and `text(options)`, which is the same as code; `imports` and `packages` go with that;
 * - `put(tree)`: the store's own tool, which leaves the other keys as they are;
 * - `dump()`: the settings and all that is kept beside them, by key.
 */
export const STORES = [
  { name: 'etcd', isInstalled: hasEtcd, start: startEtcd, newPlace: newEtcdPlace },
  { name: 'Redis', isInstalled: hasRedis, start: startRedis, newPlace: newRedisPlace },
]

function newEtcdPlace(etcd, prefix = `${unique('shop')}/`) {
  const common = { name: 'store', endpoints: etcd.endpoints, prefix }
  const put = async (key, value) => {
    if (value.constructor !== Object) return etcd.ctl('put', key, String(value))
    for (const [name, child] of Object.entries(value)) await put(`${key}/${name}`, child)
  }
  return {
    prefix,
    port: new URL(etcd.endpoints[0]).port,
    source: (options, port) => fromEtcd({ ...common, ...(port && { endpoints: `127.0.0.1:${port}` }), ...options }),
    text: (options) => `fromEtcd(${JSON.stringify({ ...common, ...options })})`,
    imports: "import { fromEtcd } from 'varve/etcd'",
    packages: [],
    isWriteAnswer: (text) => text.includes('"succeeded":true'),
    put: (tree) => put(prefix.slice(0, -1), tree),
    dump: async () => ({
      ...(await etcd.dump(prefix)),
      ...(await etcd.dump(`.varve/1/${encodeURIComponent(prefix)}/`)),
    }),
  }
}

function newRedisPlace(redis, key = unique('shop')) {
  const common = { name: 'store', key, create: true, poll: 100 }
  const merge = (one, other) =>
    other.constructor === Object
      ? {
          ...one,
          ...Object.fromEntries(Object.entries(other).map(([name, child]) => [name, merge(one?.[name], child)])),
        }
      : other
  return {
    key,
    port: redis.port,
    source: (options, port = redis.port) =>
      fromRedis(createClient({ url: `redis://127.0.0.1:${port}` }), { ...common, ...options }),
    text: (options) => `fromRedis(createClient({ url: '${redis.url}' }), ${JSON.stringify({ ...common, ...options })})`,
    imports: "import { createClient } from 'redis'\nimport { fromRedis } from 'varve/redis'",
    packages: ['redis'],
    isWriteAnswer: (text) => text === ':1\r\n',
    put: async (tree) =>
      redis.cli('set', key, JSON.stringify(merge(JSON.parse((await redis.cli('get', key)) || '{}'), tree))),
    async dump() {
      const beside = (name) => `varve:1:{${key}}:${name}`
      const texts = [key, beside('revision'), beside('history')].map(async (name) => [
        name,
        await redis.cli('get', name),
      ])
      const reports = [beside('instances'), await redis.cli('hvals', beside('instances'))]
      return Object.fromEntries([...(await Promise.all(texts)), reports].filter(([, text]) => text))
    },
  }
}

/** Runs the tests on each store, with one server for them all. */
export function forEachStore(defineTests) {
  for (const { name, isInstalled, start, newPlace } of STORES) {
    describe.skipIf(!isInstalled())(name, () => {
      let server
      beforeAll(async () => {
        server = await start()
      })
      afterAll(() => server?.stop())
      defineTests((...args) => newPlace(server, ...args), name)
    })
  }
}

/**
 * A project whose definition reads a place, with this build of Varve or the one in the folder `release`.
 * `start` runs a script in it and `varve` the command, and neither blocks.
 */
export function projectFor(place, options, files, release) {
  const definition = `import { defineConfig, fromEnv, t } from 'varve'
    ${place.imports}
    export default defineConfig({ name: 'shop', schema: (${makeSchema})(t), sources: [${place.text(options)}, fromEnv()] })`
  const box = sandbox({ 'varve.config.mjs': definition, ...files })
  const start = (args, env) => {
    const child = spawn(process.execPath, args, { cwd: box.cwd, env: { PATH: process.env.PATH, ...env } })
    onTestFinished(() => child.kill('SIGKILL'))
    const run = { child, stdout: '', stderr: '' }
    for (const stream of ['stdout', 'stderr']) child[stream].on('data', (data) => (run[stream] += data))
    run.ended = once(child, 'close').then(([status]) => Object.assign(run, { status }))
    return run
  }
  box.link(...place.packages)
  if (release) {
    rmSync(box.path('node_modules/varve'))
    symlinkSync(release, box.path('node_modules/varve'))
  }
  return { box, start, varve: (...args) => start([command, ...args]) }
}
