import { fromObject, t } from 'varve'
import { describe, expect, test } from 'vitest'
import { errorOf } from '../support/sandbox.js'
import { briefly, open } from './support.js'

const files = { 'config/default.json': { port: 80, db: { host: 'db' }, zones: ['a', 'b'], limits: { eu: 1 } } }

describe('set', () => {
  test('converts, wins over every source, and replaces the snapshot as a whole', async () => {
    const { config } = await open({ env: { SHOP_PORT: '81' } }, files)
    const before = config.values
    expect(config.get('port')).toBe(81)
    config.set('port', '82')
    expect([config.get('port'), before.port]).toEqual([82, 81])
    expect(config.values.db).toBe(before.db)
    expect(Object.isFrozen(config.values)).toBe(true)
    expect(config.explain('port').origin.source).toBe('set')
  })

  test('changes nothing if the result is not valid', async () => {
    const check = ({ port, db }) => (port === db.poolSize ? [{ path: 'port', message: 'clashes' }] : [])
    const { config, changes } = await open({ check }, files)
    const before = config.values
    expect(briefly(errorOf(() => config.set('db.poolSize', 0)))).toEqual(['invalid db.poolSize'])
    expect(briefly(errorOf(() => config.set('port', 10)))).toEqual(['invalid port'])
    expect(briefly(errorOf(() => config.merge({ port: 1, level: 'loud' })))).toEqual(['invalid level'])
    expect(errorOf(() => config.set('db.poolSzie', 2)).message).toContain('Did you mean db.poolSize?')
    expect(config.values).toBe(before)
    config.set('level', 'warn')
    expect(changes).toEqual([[{ path: 'level', previous: 'info', next: 'warn' }]])
  })

  test("copies the caller's object, and leaves it unfrozen", async () => {
    const { config } = await open()
    const zones = ['a']
    config.set('zones', zones)
    zones.push('b')
    config.set('port', 1)
    expect(config.values.zones).toEqual(['a'])
  })

  test('refuses what is no path, no tree, or circular', async () => {
    const { config } = await open({ schema: undefined })
    const circular = {}
    circular.self = circular
    expect(errorOf(() => config.set({ port: 1 })).message).toContain('a path must be text or a list of keys')
    expect(errorOf(() => config.merge([1])).message).toContain('must be a plain object')
    expect(briefly(errorOf(() => config.set('a', circular)))).toEqual(['limit'])
  })

  test('reaches no prototype', async () => {
    const { config } = await open({ schema: undefined })
    config.set('__proto__.polluted', 1)
    config.merge(JSON.parse('{ "constructor": { "prototype": { "polluted": 2 } }, "__proto__": { "more": 3 } }'))
    expect(config.fork({ a: 1 }).get('__proto__')).toEqual({ polluted: 1, more: 3 })
    expect({}.polluted ?? {}.more).toBeUndefined()
  })

  test('takes every spelling of a key for the same key', async () => {
    const { config } = await open()
    config.set('db.poolSize', 2)
    config.merge({ db: { pool_size: 3 } })
    config.merge({ 'db.pool-size': 4, db: { host: 'h' } })
    expect(config.values.db).toEqual({ host: 'h', poolSize: 4 })
    config.unset('db.PoolSize')
    expect(config.values.db).toEqual({ host: 'h', poolSize: 10 })
  })

  test('keeps the case and dots of map keys', async () => {
    const { config } = await open()
    config.merge({ limits: { 'EU.west': 1 } })
    config.set('limits["us.East"]', 2)
    expect(config.values.limits).toEqual({ 'EU.west': 1, 'us.East': 2 })
  })
})

describe('lists and markers', () => {
  test('an index changes one item, of a list beneath or of one that was set', async () => {
    const { config } = await open({}, files)
    config.set('zones[1]', 'x')
    expect(config.values.zones).toEqual(['a', 'x'])
    config.unset('zones[1]')
    expect(config.values.zones).toEqual(['a', 'b'])
    config.set('zones', ['p', 'q'])
    config.merge({ zones: { 1: 'r' } })
    config.set('zones.2', 's')
    expect(config.values.zones).toEqual(['p', 'r', 's'])
  })

  test('an index past the end is refused either way', async () => {
    const { config } = await open({}, files)
    expect(errorOf(() => config.set('zones.5', 'x')).message).toContain('has 2 items, so item 5 would leave a gap')
    config.set('zones', ['p'])
    expect(errorOf(() => config.set('zones.5', 'x')).message).toContain('has 1 item, so item 5 would leave a gap')
  })

  test('$append adds to the current value, each time', async () => {
    const { config } = await open({}, files)
    config.set('zones', { $append: ['c'] })
    config.merge({ zones: { $append: ['d'] } })
    expect(config.values.zones).toEqual(['a', 'b', 'c', 'd'])
    config.set('zones', ['p'])
    config.set('zones', { $append: ['q'] })
    expect(config.values.zones).toEqual(['p', 'q'])
    config.merge({ banner: { $replace: 'wet' }, zones: { $unset: true } })
    config.merge({ banner: { $append: ', sunny' }, zones: { $append: ['r'] } })
    expect(config.values).toMatchObject({ banner: 'wet, sunny', zones: ['r'] })
  })

  test.each([{ $replace: {} }, { $unset: true }])(
    'what %j hid stays hidden when a key below is set',
    async (marker) => {
      const { config } = await open({}, files)
      config.set('limits', marker)
      config.set('limits.us', 2)
      config.merge({ limits: { asia: 3 } })
      expect(config.values.limits).toEqual({ us: 2, asia: 3 })
      config.unset('limits')
      expect(config.values.limits).toEqual({ eu: 1 })
    },
  )
})

describe('unset and reset', () => {
  test('let the sources decide again', async () => {
    const { config } = await open({}, files)
    const first = config.values
    config.merge({ port: 1, level: 'warn', db: { host: 'other' } })
    config.unset('port')
    config.merge({ level: undefined })
    config.unset('banner')
    expect(config.values).toEqual({ ...first, db: { ...first.db, host: 'other' } })
    config.reset()
    expect(config.values).toEqual(first)
    expect(config.layers.map(({ name }) => name)).not.toContain('set')
  })

  test('are refused if what is beneath has become invalid', async () => {
    const { config, box } = await open({}, files)
    config.set('port', 1)
    box.write('config/default.json', { port: 'eighty' })
    await config.reload()
    expect(briefly(errorOf(() => config.reset()))).toEqual(['invalid port'])
    expect(config.values.port).toBe(1)
  })
})

describe('a scope', () => {
  test('is live, and writes only below its key', async () => {
    const { config } = await open({}, files)
    const db = config.scope('db')
    expect(db.get('poolSize')).toBe(10)
    config.merge({ port: 1, db: { poolSize: 2 } })
    expect(db.get('poolSize')).toBe(2)
    db.merge({ host: 'h' })
    db.set('poolSize', 3)
    expect(db.parent.values.db).toEqual({ host: 'h', poolSize: 3 })
    db.reset()
    expect(config.values).toMatchObject({ port: 1, db: { host: 'db', poolSize: 10 } })
  })

  test('follows a key that comes and goes', async () => {
    const { config } = await open({ schema: undefined })
    const tenant = config.scope('tenants.acme')
    expect(tenant.get('plan', 'none')).toBe('none')
    tenant.set('plan', 'gold')
    expect(tenant.get('plan')).toBe('gold')
    config.reset()
    expect(tenant.get('plan')).toBeUndefined()
  })
})

describe('fork', () => {
  test('is independent both ways', async () => {
    const { config, box, changes } = await open({}, files)
    config.set('level', 'warn')
    const fork = config.fork({ db: { poolSize: 2 } })
    fork.set('port', 1)
    config.set('level', 'debug')
    box.write('config/default.json', { db: { host: 'new' } })
    await config.reload()
    expect(fork.values).toMatchObject({ port: 1, level: 'warn', db: { host: 'db', poolSize: 2 } })
    expect(config.values).toMatchObject({ port: 3000, level: 'debug', db: { host: 'new', poolSize: 10 } })
    await fork.reload()
    await fork.close()
    expect(fork.values.db).toEqual({ host: 'new', poolSize: 2 })
    expect(changes).toHaveLength(3)
    await config.reload()
  })

  test('validates its overrides, and of a scope is a scope', async () => {
    const { config } = await open({}, files)
    expect(briefly(errorOf(() => config.fork({ port: -1 })))).toEqual(['invalid port'])
    expect(config.scope('db').fork({ poolSize: 2 }).values).toEqual({ host: 'db', poolSize: 2 })
    expect(['port', 'zones'].map((path) => config.scope(path).fork().values)).toEqual([80, ['a', 'b']])
  })

  test('copies what a seal keeps, but is not sealed', async () => {
    const { config, box } = await open({}, files)
    config.seal()
    box.write('config/default.json', { port: 81, db: { host: 'new', poolSize: 'broken' } })
    await config.reload()
    const fork = config.fork({ level: 'warn' })
    fork.set('db.host', 'mine')
    expect(fork.values).toEqual({ ...config.values, level: 'warn', db: { host: 'mine', poolSize: 10 } })
  })

  test('may start with another value for a restart key, and then keeps that', async () => {
    const { config } = await open({ schema: { port: t.port({ restart: true }) }, sources: [fromObject({ port: 1 })] })
    config.set('port', 2)
    expect(config.fork().values.port).toBe(1)
    const fork = config.fork({ port: 3 })
    fork.set('port', 4)
    expect([fork.values.port, fork.status().pending]).toEqual([3, ['port']])
  })
})
