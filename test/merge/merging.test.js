import { fromObject, loadConfigSync, t } from 'varve'
import { describe, expect, test } from 'vitest'
import { issueOf, loadFiles, loadObjects } from '../support/load.js'
import { errorOf, sandbox } from '../support/sandbox.js'

const merged = (...objects) => loadObjects({}, objects).values

describe('merging', () => {
  test('objects merge, and everything else is replaced', () => {
    expect(
      merged(
        { a: { b: 1, c: [1, 2] }, d: { e: 1 }, f: 1, g: [1] },
        { a: { c: [3] }, d: null, f: { x: 1 }, g: { 0: 2 } },
      ),
    ).toEqual({
      a: { b: 1, c: [3] },
      d: null,
      f: { x: 1 },
      g: { 0: 2 },
    })
  })

  test('undefined is no value', () => {
    expect(merged({ a: 1 }, { a: undefined })).toEqual({ a: 1 })
  })

  test('$append extends lists and text, with or without something beneath', () => {
    const more = { list: { $append: [{ n: 2 }] }, text: { $append: 'b' } }
    expect(merged({ list: [{ n: 1 }], text: 'a' }, more, more)).toEqual({
      list: [{ n: 1 }, { n: 2 }, { n: 2 }],
      text: 'abb',
    })
    expect(merged({ deep: more })).toEqual({ deep: { list: [{ n: 2 }], text: 'b' } })
  })

  test('$unset hides the layers beneath and leaves the default', () => {
    const layers = [
      { a: 5, b: 5 },
      { a: { $unset: true }, b: { $unset: true } },
    ]
    const config = loadObjects({ schema: { a: 1, b: t.int({ optional: true }) } }, layers)
    expect(config.values).toStrictEqual({ a: 1 })
    expect(config.explain('a')).toMatchObject({ origin: { source: 'default' }, shadowed: [{ value: 5 }] })
  })

  test("$replace on a group leaves its fields' defaults", () => {
    const config = loadObjects({ schema: { db: { a: 1, b: 2 } } }, [
      { db: { a: 5, b: 5 } },
      { db: { $replace: { b: 9 } } },
    ])
    expect(config.values).toEqual({ db: { a: 1, b: 9 } })
    expect(config.explain('db.a').origin).toEqual({ source: 'default' })
  })

  test.each([
    [{ $append: [1], more: 1 }, 'has other keys beside $append'],
    [{ $unset: 'yes' }, 'has a $unset that is not true'],
    [{ $append: 'text' }, 'has a $append that does not fit the value beneath'],
  ])('a malformed marker is an issue: %j', (marker, message) => {
    expect(issueOf(() => merged({ a: [0] }, { a: marker }))).toMatchObject({
      path: 'a',
      message,
      origin: { source: 'layer1' },
    })
  })

  test('a bad value that a higher layer covers is no error', () => {
    expect(loadObjects({ schema: { a: t.int() } }, [{ a: 'x' }, { a: 1 }]).values).toEqual({ a: 1 })
  })
})

describe('the values', () => {
  test("are deeply frozen copies, and the caller's objects are not frozen", () => {
    const given = { a: { list: [{ b: 1 }] } }
    const fallback = [{ b: 1 }]
    const { values } = loadObjects({ schema: { a: t.any(), other: t.any({ default: fallback }) } }, [given])
    given.a.list[0].b = 2
    expect(values.a.list[0].b).toBe(1)
    expect([values, values.a, values.a.list, values.a.list[0], values.other[0]].every(Object.isFrozen)).toBe(true)
    expect([given, given.a.list, fallback, fallback[0]].some(Object.isFrozen)).toBe(false)
  })

  test('let dates, buffers, expressions, functions and instances through whole and unfrozen', () => {
    const given = { date: new Date(), buffer: Buffer.from('a'), pattern: /a/, run() {}, map: new Map([[1, 2]]) }
    const values = merged({ map: { a: 1 } }, given)
    for (const [key, value] of Object.entries(given)) {
      expect(values[key]).toBe(value)
      expect(Object.isFrozen(value)).toBe(false)
    }
  })
})

describe('spellings', () => {
  const schema = {
    db: { poolSize: 1, hosts: t.map(t.int(), { default: {} }) },
    jobs: t.list({ retryLimit: 1 }, { default: [] }),
  }
  const load = (text) => loadFiles({ schema }, { 'config/default.yaml': text })

  test.each([
    'db:\n  pool_size: 7',
    'db:\n  pool-size: 7',
    'DB:\n  PoolSize: 7',
    '\ndb.poolSize: 7',
    'db: {}\ndb.pool_size: 7',
  ])('%j reaches db.poolSize, and is found again', (text) => {
    const config = load(text)
    expect(config.explain('db.poolSize')).toMatchObject({ value: 7, origin: { line: 2 } })
    expect(config.warnings).toEqual([])
  })

  test('apply inside lists, but not to the keys of a map', () => {
    const { values } = load('jobs: [{ retry_limit: 3 }]\ndb.hosts.a.example: 1\ndb: { hosts: { pool_Size: 2 } }')
    expect(values).toEqual({ db: { poolSize: 1, hosts: { 'a.example': 1, pool_Size: 2 } }, jobs: [{ retryLimit: 3 }] })
  })

  test.each([
    'db:\n  poolSize: 1\n  pool_size: 2',
    'db:\n  poolSize: 1\ndb.poolSize: 2',
    'db:\n  pool-size: 1\n  pool_size: 2',
  ])('two in one file are an issue: %j', (text) => {
    expect(issueOf(() => load(text))).toMatchObject({ code: 'ambiguous', path: 'db.poolSize', origin: { line: 3 } })
  })

  test('two in different files are layers like any others', () => {
    expect(loadObjects({ schema }, [{ db: { pool_size: 2 } }, { 'db.pool-size': 3 }]).get('db.poolSize')).toBe(3)
  })
})

describe('renamedFrom', () => {
  const schema = { db: { url: t.string({ renamedFrom: ['uri', 'database.address'] }) } }

  test.each([
    [{ db: { uri: 'a' } }, {}, 'db.uri'],
    [{ database: { address: 'a' } }, {}, 'database.address'],
    [{}, { SHOP_DB_URI: 'a' }, 'SHOP_DB_URI'],
    [{}, { SHOP_DATABASE_ADDRESS: 'a' }, 'SHOP_DATABASE_ADDRESS'],
  ])('the old name works, with a warning: %j %j', (object, env, old) => {
    const config = loadObjects({ name: 'shop', schema }, [object], env)
    expect(config.values).toEqual({ db: { url: 'a' } })
    expect(config.warnings).toMatchObject([
      { code: 'renamed', path: 'db.url', message: `is set by its old name ${old}` },
    ])
  })

  test('the new name wins within one layer', () => {
    expect(loadObjects({ schema }, [{ db: { uri: 'old', url: 'new' } }]).get('db.url')).toBe('new')
    expect(loadObjects({ schema }, [], { DB_URL: 'new', DB_URI: 'old' }).get('db.url')).toBe('new')
  })
})

describe('unknown keys', () => {
  const load = (unknown) => loadObjects({ schema: { timeout: 1 }, unknown }, [{ timout: 'hidden', $schema: 'x' }])

  test('are a warning and left out, and their values are never shown', () => {
    const config = load()
    expect(config.values).toEqual({ timeout: 1 })
    expect(config.warnings).toMatchObject([{ code: 'unknown', path: 'timout', hint: 'Did you mean timeout?' }])
    expect(JSON.stringify([config.warnings, config.layers])).not.toContain('hidden')
  })

  test('can be errors, or allowed', () => {
    expect(issueOf(() => load('error'))).toMatchObject({ code: 'unknown', path: 'timout' })
    expect(load('allow').get('timout')).toBe('hidden')
  })

  test('go to onWarning', () => {
    const heard = []
    const config = loadConfigSync({
      schema: {},
      sources: fromObject({ a: 1 }),
      onWarning: (warning) => heard.push(warning),
    })
    expect(heard).toEqual(config.warnings)
    expect(heard).toHaveLength(1)
  })
})

describe('check and derive', () => {
  const schema = { min: 1, max: t.int({ default: 5, max: 100 }), password: 'tangerine' }

  test('check runs only once the schema passes, and its complaints get origins', () => {
    const check = ({ min, max }) => (min <= max ? [] : [{ path: 'min', message: 'is above max' }])
    expect(issueOf(() => loadObjects({ schema, check }, [{ min: 9 }]))).toEqual({
      code: 'invalid',
      path: 'min',
      message: 'is above max',
      origin: { source: 'layer0' },
    })
    expect(issueOf(() => loadObjects({ schema, check }, [{ min: 9, max: 'x' }])).path).toBe('max')
  })

  test('derived values go on top, and the others keep their origins', () => {
    const derive = (values) => ({ ...values, span: values.max - values.min, max: '50' })
    const config = loadObjects({ schema, derive }, [{ min: 2, max: 6 }])
    expect(config.values).toMatchObject({ min: 2, max: 50, span: 4 })
    expect(config.explain('max')).toMatchObject({
      origin: { source: 'derive' },
      shadowed: [{ value: 6 }, { value: 5 }],
    })
    expect(config.explain('min').origin).toEqual({ source: 'layer0' })
    expect(config.fork({ min: 0 }).get('span')).toBe(6)
  })

  test('a declared key that derive overwrites is validated again', () => {
    expect(issueOf(() => loadObjects({ schema, derive: () => ({ max: 101 }) }, []))).toMatchObject({
      path: 'max',
      message: 'expected an integer of at most 100, got 101',
      origin: { source: 'derive' },
    })
  })

  test("derive gets the program's own flags", () => {
    const derive = (_values, { flags }) => ({ dry: flags.dryRun })
    expect(loadFiles({ schema, derive }, {}, { argv: ['--dry-run'] }).get('dry')).toBe(true)
  })

  test('a derived value that holds a secret is one', () => {
    const derive = ({ password }) => ({ line: `pw=${password}`, header: `Basic ${btoa(`me:${password}`)}`, plain: 'x' })
    expect(loadObjects({ schema, derive }, []).toJSON()).toMatchObject({
      line: '[secret]',
      header: '[secret]',
      plain: 'x',
    })
  })

  test('a rule that throws or waits is an issue', () => {
    const check = ({ password }) => expect.fail(`no ${password}`)
    expect(errorOf(() => loadObjects({ schema, check }, [])).issues[0].message).toBe('check threw: no [secret]')
    expect(issueOf(() => loadObjects({ schema, derive: async () => ({}) }, [])).message).toBe(
      'derive returned a promise',
    )
  })
})

test('a flat key changes neither the group that an alias shares nor what the file is known to hold', async () => {
  const text = 'a: &shared { x: 1 }\nb: *shared\nb.y: 2\n'
  const box = sandbox({ 'config/local.yaml': text })
  const config = loadConfigSync({ schema: { a: { x: 0, y: 0 }, b: { x: 0, y: 0 }, c: 0 } }, box.options())
  await config.save({ c: 3 })
  expect(config.values).toEqual({ a: { x: 1, y: 0 }, b: { x: 1, y: 2 }, c: 3 })
  expect(box.read('config/local.yaml')).toBe(`${text}c: 3\n`)
})
