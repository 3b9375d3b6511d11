import { cached, loadConfigSync, mount, t, when } from 'varve'
import { fromEtcd } from 'varve/etcd'
import { describe, expect, test } from 'vitest'
import { during, open, schema, statusOf, until, watch } from '../remote/support.js'
import { rejectionOf, sandbox } from '../support/sandbox.js'
import { hasEtcd, startEtcd } from '../support/servers/etcd.js'
import { refuse, serve } from '../support/servers/http.js'
import { startProxy } from '../support/servers/proxy.js'
import { down, file, setUp } from './cached-support.js'

describe('in an outage', () => {
  test('a process starts from the copy, says that it is stale, and catches up', async () => {
    const { server, source, stored } = await setUp()
    const before = await open(source())
    server.answer = refuse(503)
    const config = await watch(source({}, { poll: '1h' }))
    expect(config.values).toEqual(before.values)
    expect(config.explain('banner')).toEqual(before.explain('banner'))
    expect(config.warnings).toMatchObject([
      { code: 'stale', message: expect.stringMatching(/503.*last good answer: 2/) },
    ])
    expect(statusOf(config).stale).toBe(true)
    server.answer = { banner: 'two' }
    await until(() => expect([config.values.banner, statusOf(config).stale]).toEqual(['two', false]))
    await until(() => expect(stored().layers[0].values).toEqual({ banner: 'two' }))
  })

  test.skipIf(!hasEtcd())('so does one on etcd, which then watches', async () => {
    const etcd = await during(startEtcd())
    const proxy = await during(startProxy(new URL(etcd.endpoints[0]).port))
    const { cwd } = sandbox()
    const source = cached(fromEtcd({ endpoints: proxy.url, prefix: 'shop/', retries: 0, poll: '1h' }), { file })
    await (await open(source, { cwd })).save({ 'db.poolSize': 7 })
    proxy.cut()
    const config = await watch(source, { cwd })
    expect(config.explain('db.poolSize')).toMatchObject({ value: 7, origin: { key: 'shop/db/poolSize' } })
    await rejectionOf(config.save({ banner: 'lost' }))
    proxy.restore()
    await until(() => expect(statusOf(config).stale).toBe(false))
    await etcd.ctl('put', 'shop/db/poolSize', '8')
    await until(() => expect(config.values.db.poolSize).toBe(8))
  })

  test('start-up fails with no copy, or one past maxAge', async () => {
    const { server, source, age } = await setUp(refuse(503))
    expect((await rejectionOf(open(source()))).message).toContain('503')
    server.answer = {}
    await open(source())
    server.answer = refuse(503)
    age(2 * 3600_000)
    await open(source({ maxAge: '3h' }))
    expect((await rejectionOf(open(source({ maxAge: '1h' })))).message).toMatch(/503.*older than maxAge/s)
  })

  test('a reload still applies the other sources', async () => {
    const { server, source } = await setUp()
    let poolSize = 1
    const config = await open([source(), () => ({ db: { poolSize: poolSize++ } })])
    server.answer = refuse(503)
    await config.reload()
    expect(config.values).toMatchObject({ banner: 'one', db: { poolSize: 2 } })
  })

  test('a source that was not there is remembered as such', async () => {
    const { server, source } = await setUp()
    await open(source({}, { optional: true }))
    server.answer = refuse(404)
    await open(source({}, { optional: true }))
    server.answer = refuse(503)
    expect((await open(source({}, { optional: true }))).values.banner).toBe('hello')
  })

  test('values come back with their types and spellings', async () => {
    const text =
      'code = 4.10\nbig = 9007199254740993\nday = 2024-02-29T10:00:00Z\nmost = inf\n__proto__ = { a = [1] }\n'
    const { server, source } = await setUp(serve(text), '/shop.toml')
    const options = { schema: { code: t.string(), big: t.bigint(), day: t.date(), most: t.any() }, unknown: 'allow' }
    const { values } = await open(source(), options)
    expect(values).toMatchObject({ code: '4.10', big: 9007199254740993n, most: Number.POSITIVE_INFINITY })
    await server.stop()
    expect((await open(source(), options)).values).toEqual(values)
  })

  test('it combines with functions, mount and when', async () => {
    const { cwd } = sandbox()
    let isDown = false
    const fetchSettings = async () => (isDown ? down().load() : { poolSize: 3 })
    const inner = { name: 'inner', load: async () => ({ values: await fetchSettings() }) }
    const sources = [
      mount('db', cached(fetchSettings, { file: 'a.json' })),
      cached(when('production', mount('quotas', inner)), { file: 'b.json' }),
    ]
    const { values } = await open(sources, { cwd, profile: 'production' })
    expect(values).toMatchObject({ db: { poolSize: 3 }, quotas: { poolSize: 3 } })
    isDown = true
    expect((await open(sources, { cwd, profile: 'production' })).values).toEqual(values)
    expect((await open(sources, { cwd })).values.quotas).toEqual({})
  })
})

describe('ttl', () => {
  test('a young copy is served without asking, even synchronously, until a reload', async () => {
    const { server, source, age } = await setUp()
    await open(source({ ttl: '1h' }))
    server.answer = { banner: 'two' }
    expect(loadConfigSync({ schema, sources: [source({ ttl: '1h' })], env: {} }).values.banner).toBe('one')
    const config = await open(source({ ttl: '1h' }))
    expect([config.values.banner, config.warnings, server.requests.length]).toEqual(['one', [], 1])
    await config.reload()
    expect(config.values.banner).toBe('two')
    server.answer = { banner: 'three' }
    age(2 * 3600_000)
    expect((await open(source({ ttl: '1h' }))).values.banner).toBe('three')
  })

  test('a copy made for another schema is not served while the source answers', async () => {
    const { server, source } = await setUp()
    await open(source({ ttl: '1h' }))
    server.answer = { region: 'north' }
    expect((await open(source({ ttl: '1h' }), { schema: { region: t.string() } })).values.region).toBe('north')
  })

  test('under watch, a source that cannot watch is refreshed', async () => {
    let poolSize = 0
    const config = await watch(
      cached(async () => ({ db: { poolSize: ++poolSize } }), { file, ttl: 20 }),
      { cwd: sandbox().cwd },
    )
    await until(() => expect(config.values.db.poolSize).toBeGreaterThan(2))
  })

  test('under watch, a copy that never changes stays younger than maxAge', async () => {
    const { source, stored } = await setUp()
    await watch(source({ maxAge: 200 }, { poll: '1h' }))
    const { fetchedAt } = stored()
    await until(() => expect(stored().fetchedAt > fetchedAt).toBe(true))
  })

  test('bad options are named', async () => {
    expect((await rejectionOf(open(cached(down('a'), { file: '' })))).message).toContain('must be a path')
    expect((await rejectionOf(open(cached(down('a'), file)))).message).toContain('must be an object')
    expect((await rejectionOf(open(cached(down('a'), { ifInvalid: true })))).message).toContain('cached needs a file')
    expect((await rejectionOf(open(cached(down('a'), { file, ttl: 'long' })))).message).toContain(
      'ttl must be a duration',
    )
  })
})
