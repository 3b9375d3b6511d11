import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { Redis } from 'ioredis'
import { createClient, createClientPool, createCluster, createSentinel } from 'redis'
import { createClient as createClient4, createCluster as createCluster4 } from 'redis4'
import { cached, firstOf, fromObject } from 'varve'
import { fromHttp } from 'varve/http'
import { fromRedis } from 'varve/redis'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { rejectionOf, sandbox } from '../support/sandbox.js'
import { hasRedis, startRedis, startReplica, startSentinel } from '../support/servers/redis.js'
import { during, open, shown, statusOf, unique, until, watch } from './support.js'

const libraries = [
  { name: 'redis', create: (url) => createClient({ url }) },
  { name: 'redis 4', create: (url) => createClient4({ url }) },
  { name: 'ioredis', create: (url) => new Redis(url, { lazyConnect: true }) },
]

async function connected(client) {
  await client.on('error', () => {}).connect()
  onTestFinished(() => (client.destroy ? client.destroy() : client.disconnect()))
  return client
}

/** One address for whichever server is chosen when a connection is made, as a name in DNS is. */
async function startName(server) {
  const name = { server }
  const listener = createServer((near) => {
    const far = connect(name.server.port, '127.0.0.1')
    for (const [from, to] of [
      [near, far],
      [far, near],
    ])
      from.on('error', () => to.destroy()).pipe(to)
  })
  await once(listener.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void listener.close())
  return Object.assign(name, { url: `redis://127.0.0.1:${listener.address().port}` })
}

describe.skipIf(!hasRedis())('Redis', () => {
  let redis
  beforeAll(async () => {
    redis = await startRedis()
  })
  afterAll(() => redis?.stop())
  const source = (key, options) => fromRedis(createClient({ url: redis.url }), { key, poll: 50, ...options })

  describe('a document that vanishes', () => {
    test('takes its values along if it is optional, with one warning', async () => {
      const key = unique('shop')
      const { cwd } = sandbox({})
      const withCopy = () => cached(source(key, { optional: true }), { file: 'copy.json' })
      const running = await watch(source(key, { optional: true }))
      await running.save({ banner: 'mine' })
      await open(withCopy(), { cwd })
      expect(running.seen.warnings).toEqual([])
      await redis.cli('del', key)
      for (const config of [running, await open(withCopy(), { cwd })]) {
        await until(() => expect(config.values.banner).toBe('hello'))
        await config.reload()
        expect(config.seen.warnings).toMatchObject([{ message: 'the document has vanished: Redis has no such key' }])
      }
      await running.save({ banner: 'again' })
      expect(running.warnings).toEqual([])
    })

    test('is a warning too where another source stands in', async () => {
      const key = unique('shop')
      await redis.cli('set', key, '{"banner":"mine"}')
      const config = await open(firstOf(source(key), fromObject({ banner: 'spare' })))
      await redis.cli('del', key)
      await config.reload()
      expect([config.values.banner, shown(config.warnings)]).toEqual(['spare', expect.stringContaining('vanished')])
    })

    test('is an error with create, which lets only the first save make it', async () => {
      const key = unique('shop')
      const { cwd } = sandbox({})
      const withCopy = () => cached(source(key, { create: true }), { file: 'copy.json' })
      const running = await watch(source(key, { create: true }))
      await running.save({ banner: 'mine' })
      await open(withCopy(), { cwd })
      await redis.cli('del', key)
      const configs = [running, await watch(withCopy(), { cwd })]
      for (const config of configs) {
        await until(() => expect(statusOf(config).stale).toBe(true))
        expect((await rejectionOf(config.save({ 'db.poolSize': 2 }))).message).toContain('the document has vanished')
        expect(config.values.banner).toBe('mine')
      }
      await redis.cli('set', key, '{}')
      await until(() =>
        configs.map((config) => expect([config.values.banner, statusOf(config).stale]).toEqual(['hello', false])),
      )
    })

    test('create is refused for a source that cannot be saved to', async () => {
      const { message } = await rejectionOf(open(fromHttp(`http://127.0.0.1:${redis.port}`, { create: true })))
      expect(message).toContain('create needs a source that can be saved to')
    })
  })

  test('after a FAILOVER behind one name, saves reach the new primary', async () => {
    const primary = await during(startRedis())
    const replica = await during(startReplica(primary))
    const name = await startName(primary)
    const clients = await Promise.all(
      libraries.flatMap(({ create }) => [create(name.url), connected(create(name.url))]),
    )
    const configs = await Promise.all(
      clients.map((client) => open(fromRedis(client, { key: 'shop', create: true, retries: 1 }))),
    )
    await configs[0].save({ banner: 'before' })
    await primary.cli('failover')
    await until(async () => expect(await primary.cli('info', 'replication')).toMatch(/role:slave.*no-failover/s))
    expect((await rejectionOf(configs[1].save({ banner: 'lost' }))).message).toMatch(
      /cannot save.*READONLY.*is a replica/s,
    )

    name.server = replica
    for (const [index, config] of configs.entries()) {
      await config.save({ banner: `after ${index}` })
      expect([config.values.banner, JSON.parse(await replica.cli('get', 'shop')).banner]).toEqual(
        Array(2).fill(`after ${index}`),
      )
    }
  })

  describe.each(libraries)('through $name', ({ create }) => {
    test.each([
      ['NOREPLICAS', 'min-replicas-to-write', '1'],
      ['OOM', 'maxmemory', '1'],
    ])('%s is an answer, so nothing was saved', async (code, setting, value) => {
      const key = unique('shop')
      const config = await open(fromRedis(create(redis.url), { key, create: true, retries: 1 }))
      await redis.cli('config', 'set', setting, value)
      onTestFinished(() => redis.cli('config', 'set', setting, '0'))
      expect((await rejectionOf(config.save({ banner: 'new' }))).message).toContain(
        `cannot save the settings: the server answered ${code}`,
      )
    })

    test('a server that has too many clients is tried again', async () => {
      const server = await during(startRedis())
      await server.cli('set', 'shop', '{"banner":"one"}')
      const admin = await connected(new Redis(server.url, { lazyConnect: true }))
      await admin.config('SET', 'maxclients', 1)
      const loading = open(fromRedis(create(server.url), { key: 'shop', retries: 20, timeout: '50s' }))
      await until(async () => expect(await admin.info('stats')).not.toContain('rejected_connections:0'))
      await admin.config('SET', 'maxclients', 100)
      expect((await loading).values.banner).toBe('one')
    })

    test('a save keeps text in another encoding', async () => {
      const key = `${unique('shop')}.yaml`
      const admin = await connected(new Redis(redis.url, { lazyConnect: true }))
      const text = (poolSize) => Buffer.from(`banner: grüß # für später\ndb:\n  poolSize: ${poolSize}\n`, 'latin1')
      await admin.set(key, text(1))
      const config = await open(fromRedis(create(redis.url), { key, encoding: 'windows-1252' }))
      await config.save({ 'db.poolSize': 2 })
      expect([config.values.banner, await admin.getBuffer(key)]).toEqual(['grüß', text(2)])
    })
  })

  test('the legacy mode of redis 4 reads and saves', async () => {
    const create = () => createClient4({ url: redis.url, legacyMode: true })
    for (const client of [create(), await connected(create())]) {
      const config = await open(fromRedis(client, { key: unique('shop'), create: true }))
      await config.save({ banner: 'grüß' })
      expect(config.values.banner).toBe('grüß')
    }
  })

  test('a cluster client of redis 4, which gives only text, refuses other bytes', async () => {
    const server = await during(startRedis({ cluster: true }))
    const client = await connected(createCluster4({ rootNodes: [{ url: server.url }] }))
    const load = () => open(fromRedis(client, { key: 'shop', encoding: 'windows-1252' }))
    await client.set('shop', '{"banner":"plain"}')
    expect((await load()).values.banner).toBe('plain')
    await client.set('shop', Buffer.from('{"banner":"grüß"}', 'latin1'))
    expect((await rejectionOf(load())).message).toContain('this client cannot give its bytes')
  })

  test('clients of Sentinel and of a pool work once connected, and say so before', async () => {
    const { port } = await during(startSentinel(redis, 'main'))
    const sentinels = [{ host: '127.0.0.1', port }]
    const save = async (client) => {
      const key = unique('shop')
      await (await open(fromRedis(client, { key, create: true }))).save({ banner: 'one' })
      expect(await redis.cli('get', key)).toContain('one')
    }
    const clients = [
      createSentinel({ name: 'main', sentinelRootNodes: sentinels }),
      createClientPool({ url: redis.url }),
    ]
    for (const client of [
      ...clients,
      ...[createCluster, createCluster4].map((create) => create({ rootNodes: [{ url: redis.url }] })),
    ]) {
      expect((await rejectionOf(save(client))).message).toMatch(/is not connected.*await client.connect\(\)/s)
    }
    for (const client of clients) await save(await connected(client))
    await save(new Redis({ name: 'main', sentinels, lazyConnect: true }))
  })
})
