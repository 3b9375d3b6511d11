import { fromFile, t } from 'varve'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { errorOf, rejectionOf } from '../support/sandbox.js'
import { briefly, open } from './support.js'

async function openFile(definition, values) {
  const opened = await open({ sources: [fromFile('app.json')], ...definition }, { 'app.json': values })
  const edit = (next) => {
    opened.box.write('app.json', next)
    return opened.config.reload()
  }
  return { ...opened, edit }
}

describe('seal', () => {
  test('makes every kind of write throw', async () => {
    const { config, box } = await openFile({}, {})
    config.set('db.poolSize', 2)
    config.scope('db').seal('poolSize')
    const writes = [
      () => config.set('db.poolSize', 3),
      () => config.set('db', { host: 'h' }),
      () => config.merge({ db: { pool_size: 3 } }),
      () => config.merge({ 'db.poolSize': 3 }),
      () => config.merge({ db: { poolSize: undefined } }),
      () => config.merge({ db: { $unset: true } }),
      () => config.unset('db.poolSize'),
      () => config.reset(),
    ]
    for (const write of writes) expect(briefly(errorOf(write))).toEqual(['sealed db.poolSize'])
    expect(briefly(await rejectionOf(config.save({ 'db.poolSize': 3 })))).toEqual(['sealed db.poolSize'])
    expect(box.read('app.json')).toBe('{}\n')
    config.merge({ db: { host: 'h' } })
    expect(config.values.db).toEqual({ host: 'h', poolSize: 2 })
  })

  test('holds a key, its absence and its origin through a reload', async () => {
    const { config, edit } = await openFile({}, { port: 80, db: { host: 'a' } })
    for (const path of ['port', 'level', 'banner']) config.seal(path)
    await edit({ db: { host: 'b' }, port: 'broken', level: 'warn', banner: 'new' })
    expect(config.values).toMatchObject({ port: 80, level: 'info', db: { host: 'b' } })
    expect(config.has('banner')).toBe(false)
    expect(config.explain('port')).toMatchObject({ value: 80, origin: { line: 2 } })
    expect(config.status().pending).toEqual([])
  })

  test('with no path holds everything', async () => {
    const { config, edit, changes } = await openFile({}, { port: 80 })
    const before = config.values
    config.seal()
    await edit({ port: 81, limits: { eu: 1 } })
    expect(config.values).toBe(before)
    expect(changes).toEqual([])
    expect(briefly(errorOf(() => config.set('level', 'warn')))).toEqual(['sealed level'])
  })

  test('of an item holds its list', async () => {
    const { config, edit } = await openFile({}, { zones: ['a', 'b', 'c'] })
    config.seal('zones[2]')
    await edit({ zones: ['x'] })
    expect(config.values.zones).toEqual(['a', 'b', 'c'])
  })

  test("holds a key that a map's default gave, and leaves the other defaults alone", async () => {
    const schema = { limits: t.map(t.int(), { default: { eu: 1, us: 2 } }) }
    const { config, edit } = await openFile({ schema }, {})
    config.seal('limits.eu')
    await edit({ limits: { eu: 5, us: 6 } })
    expect(config.values.limits).toEqual({ eu: 1, us: 6 })

    const second = await openFile({ schema }, { limits: { eu: 5 } })
    second.config.seal('limits.eu')
    await second.edit({})
    expect(second.config.values.limits).toEqual({ eu: 5, us: 2 })
  })

  test('holds a derived value', async () => {
    const { config } = await openFile({ derive: ({ port }) => ({ url: `:${port}` }) }, { port: 80 })
    config.seal('url')
    config.set('port', 81)
    expect(config.values).toMatchObject({ port: 81, url: ':80' })
  })

  test('keeps a secret masked after its source has gone', async () => {
    const { config } = await openFile({ sources: [fromFile('app.json', { secret: true })] }, { banner: 'hush-hush' })
    config.seal('banner')
    await config.reload({ sources: [] })
    expect([config.values.banner, config.toJSON().banner]).toEqual(['hush-hush', '[secret]'])
  })
})

describe('restart', () => {
  const schema = {
    port: t.port({ default: 3000, restart: true }),
    admin: t.port({ default: 9000 }),
    pool: t.group({ min: 1, max: 5 }, { restart: true }),
    tls: t.group({ cert: t.string({ restart: true }), note: '' }, { optional: true }),
    servers: t.list({ port: t.port({ restart: true }), weight: 1 }, { default: [] }),
  }

  test('keeps the first value, however it is changed, until that is undone', async () => {
    const { config, edit, box, changes } = await openFile({ schema }, { port: 80 })
    const pending = () => [config.values.port, config.status().pending]
    await edit({ port: 81, admin: 1 })
    expect(pending()).toEqual([80, ['port']])
    config.set('port', 82)
    expect(pending()).toEqual([80, ['port']])
    await config.save()
    expect(pending()).toEqual([80, ['port']])
    expect(JSON.parse(box.read('app.json')).port).toBe(82)
    await edit({ port: 80, admin: 1 })
    expect(pending()).toEqual([80, []])
    expect(changes).toEqual([[{ path: 'admin', previous: 9000, next: 1 }]])
  })

  test('on a group keeps all of it', async () => {
    const { config, edit } = await openFile({ schema }, {})
    const { pool } = config.values
    await edit({ pool: { max: 9 } })
    expect(config.values.pool).toBe(pool)
    expect(config.status().pending).toEqual(['pool'])
  })

  test('validates both the new value and the snapshot with the kept one', async () => {
    const check = ({ port, admin }) => (port === admin ? [{ path: 'admin', message: 'is the same as port' }] : [])
    const { config, edit } = await openFile({ schema, check }, { port: 80 })
    expect(briefly(await rejectionOf(edit({ port: 'broken' })))).toEqual(['invalid port'])
    expect(briefly(await rejectionOf(edit({ port: 81, admin: 80 })))).toEqual(['invalid admin'])
    expect(config.status().pending).toEqual([])
  })

  test('holds back a whole group that comes or goes with such a key in it', async () => {
    const { config, edit } = await openFile({ schema }, {})
    await edit({ tls: { cert: 'a' } })
    expect([config.values.tls, config.status().pending]).toEqual([undefined, ['tls']])

    const second = await openFile({ schema }, { tls: { cert: 'a' } })
    await second.edit({ tls: { cert: 'b', note: 'new' } })
    expect(second.config.status().pending).toEqual(['tls.cert'])
    await second.edit({})
    expect([second.config.values.tls, second.config.status().pending]).toEqual([{ cert: 'a', note: 'new' }, ['tls']])
  })

  test('holds back a list only when such a key in it changes, comes or goes', async () => {
    const { config, edit } = await openFile({ schema }, { servers: [{ port: 1 }] })
    await edit({ servers: [{ port: 1, weight: 2 }] })
    for (const servers of [[{ port: 2 }], [{ port: 1 }, { port: 2 }], []]) {
      await edit({ servers })
      expect([config.values.servers, config.status().pending]).toEqual([[{ port: 1, weight: 2 }], ['servers']])
    }
  })

  test('is x-restart in a Standard Schema', async () => {
    const zodSchema = z.object({
      port: z.number().default(1).meta({ 'x-restart': true }),
      admin: z.number().default(1),
    })
    const { config, edit } = await openFile({ schema: zodSchema }, {})
    await edit({ port: 2, admin: 2 })
    expect([config.values, config.status().pending]).toEqual([{ port: 1, admin: 2 }, ['port']])
  })

  test('derive sees the kept value', async () => {
    const { config } = await openFile({ schema, derive: ({ port }) => ({ url: `:${port}` }) }, { port: 80 })
    config.set('port', 81)
    expect(config.values.url).toBe(':80')
  })
})

describe('with a Standard Schema', () => {
  test('a default that differs each time is held by a seal and by restart', async () => {
    const fresh = () => z.string().default(() => crypto.randomUUID())
    const schema = z.object({ id: fresh().meta({ 'x-restart': true }), key: fresh(), n: z.int().default(0) })
    const { config } = await openFile({ schema }, {})
    const first = config.values
    config.seal('key')
    config.set('n', 1)
    await config.reload()
    expect(config.values).toEqual({ ...first, n: 1 })
  })

  test('a restart key that a transform renames waits too', async () => {
    const db = z.object({ h: z.string().meta({ 'x-restart': true }) }).transform(({ h }) => ({ host: h }))
    const { config, edit } = await openFile({ schema: z.object({ db }) }, { db: { h: 'a' } })
    await edit({ db: { h: 'b' } })
    expect([config.values, config.status().pending]).toEqual([{ db: { host: 'a' } }, ['db.h']])
  })
})

test('a misspelt key cannot be sealed', async () => {
  const { config } = await openFile({}, {})
  expect(errorOf(() => config.seal('db.hots')).issues).toMatchObject([
    { code: 'unknown', hint: 'Did you mean db.host?' },
  ])
  config.seal('limits.later')
  expect(briefly(errorOf(() => config.set('limits.later', 1)))).toEqual(['sealed limits.later'])
})

test('a refusal that is due to a restart key says so', async () => {
  const schema = { port: t.port({ default: 1, restart: true }), admin: 2 }
  const check = ({ port, admin }) => (port === admin ? [{ path: 'admin', message: 'is taken' }] : [])
  const { config } = await openFile({ schema, check }, {})
  expect(errorOf(() => config.merge({ port: 3, admin: 1 })).issues[0].hint).toContain('port must stay as at start-up')
  await config.save({ port: 3 })
  const { issues } = await rejectionOf(config.save({ port: 4 }, { expect: { port: 1 } }))
  expect(issues).toMatchObject([{ code: 'conflict', hint: expect.stringContaining('waits for a restart') }])
})
