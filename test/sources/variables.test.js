import { fromDotenv, fromEnv, fromObject, loadConfigSync, t } from 'varve'
import { describe, expect, test } from 'vitest'
import { issueOf, loadFiles, loadObjects } from '../support/load.js'

const schema = {
  port: t.port({ default: 1, env: ['PORT', 'HTTP_PORT'] }),
  db: { poolSize: 1, host: 'h', password: t.string({ optional: true }) },
  log: { file: t.string({ optional: true }) },
  replicas: t.list({ host: t.string(), password: t.string({ optional: true }) }, { default: [] }),
  limits: t.map(t.int(), { default: { eu_north: 1 } }),
  fixed: t.int({ default: 1, env: false }),
}
const shop = (env, ...objects) => loadObjects({ name: 'shop', schema }, objects, env)

describe('names', () => {
  test.each(['SHOP_DB_POOL_SIZE', 'SHOP_DB_POOLSIZE', 'SHOP_DB__POOL_SIZE', 'SHOP_db__poolSize'])(
    '%s is db.poolSize',
    (name) => {
      expect(shop({ [name]: '7' }).explain('db.poolSize')).toMatchObject({ value: 7, origin: { variable: name } })
    },
  )

  test('declared names win within one layer, the first of them first', () => {
    expect(shop({ SHOP_PORT: '2' }).get('port')).toBe(2)
    expect(shop({ HTTP_PORT: '3', SHOP_PORT: '2' }).get('port')).toBe(3)
    expect(shop({ HTTP_PORT: '3', PORT: '4', SHOP_PORT: '2' }).get('port')).toBe(4)
  })

  test('env: false takes no variable, and says so', () => {
    const config = shop({ SHOP_FIXED: '2' })
    expect([config.get('fixed'), config.warnings.length]).toEqual([1, 1])
  })

  test('a name is turned into a prefix', () => {
    expect(loadObjects({ name: '@acme/my-shop', schema }, [], { ACME_MY_SHOP_PORT: '2' }).get('port')).toBe(2)
    expect(
      loadConfigSync({ name: 'shop', schema, sources: fromEnv({ prefix: 'X' }) }, { env: { X_PORT: '2' } }).get('port'),
    ).toBe(2)
  })

  test('a name that fits two keys is an issue, which a divider settles', () => {
    const load = (env) => loadObjects({ schema: { a: { bC: 1 }, aB: { c: 1 } } }, [], env)
    expect(issueOf(() => load({ A_B_C: '2' }))).toMatchObject({
      code: 'ambiguous',
      message: 'A_B_C fits a.bC and aB.c',
    })
    expect(load({ A_B__C: '2' }).values).toEqual({ a: { bC: 1 }, aB: { c: 2 } })
  })

  test('two spellings with different values are an issue', () => {
    expect(issueOf(() => shop({ SHOP_DB_POOLSIZE: '2', SHOP_DB_POOL_SIZE: '3' }))).toMatchObject({
      code: 'ambiguous',
      path: 'db.poolSize',
    })
    expect(shop({ SHOP_DB_POOLSIZE: '2', SHOP_DB_POOL_SIZE: '2' }).get('db.poolSize')).toBe(2)
  })

  test("a prefixed name that matches nothing is a warning, even under unknown: 'error'", () => {
    const env = { SHOP_DB_HOTS: 'x', SHOP_PROFILE: '', SHOP_CONFIG: '', OTHER: 'x' }
    expect(loadObjects({ name: 'shop', schema, unknown: 'error' }, [], env).warnings).toMatchObject([
      { code: 'unknown', message: 'SHOP_DB_HOTS matches no setting', hint: 'Did you mean SHOP_DB_HOST?' },
    ])
  })

  test('Kubernetes service links are ignored', () => {
    const links = {
      SHOP_SERVICE_HOST: '10.0.0.1',
      SHOP_SERVICE_PORT: '80',
      SHOP_SERVICE_PORT_HTTP: '80',
      SHOP_PORT: 'tcp://10.0.0.1:80',
      SHOP_PORT_80_TCP: 'tcp://10.0.0.1:80',
      SHOP_PORT_80_TCP_ADDR: '10.0.0.1',
      SHOP_DB_SERVICE_HOST: '10.0.0.2',
      SHOP_DB_PORT: 'tcp://10.0.0.2:5432',
    }
    expect([shop(links).get('port'), shop(links).warnings]).toEqual([1, []])
    const own = shop({ ...links, SHOP_PORT: '8080' })
    expect([own.get('port'), own.warnings]).toEqual([8080, []])
  })
})

describe('groups, lists and maps', () => {
  const replicas = [{ host: 'a' }, { host: 'b' }]

  test('JSON sets a group, and a longer name refines it', () => {
    const config = shop({ SHOP_DB_HOST: 'mine', SHOP_DB: '{"pool_size":3,"host":"json"}' }, { db: { password: 'p' } })
    expect(config.get('db')).toEqual({ poolSize: 3, host: 'mine', password: 'p' })
    expect(config.explain('db.poolSize').origin.variable).toBe('SHOP_DB')
  })

  test('an index changes one item, or adds the next', () => {
    const config = shop({ SHOP_REPLICAS_1_PASSWORD: 'p', SHOP_REPLICAS_2_HOST: 'c' }, { replicas })
    expect(config.get('replicas')).toEqual([{ host: 'a' }, { host: 'b', password: 'p' }, { host: 'c' }])
    expect(config.explain('replicas[1].host').origin).toEqual({ source: 'layer0' })
    expect(shop({ SHOP_REPLICAS: JSON.stringify(replicas), SHOP_REPLICAS_0_HOST: 'z' }).get('replicas')).toEqual([
      { host: 'z' },
      { host: 'b' },
    ])
  })

  test.each([{}, { SHOP_REPLICAS: JSON.stringify(replicas) }])('an index that leaves a gap is an issue', (env) => {
    expect(issueOf(() => shop({ ...env, SHOP_REPLICAS_5_HOST: 'x' }, { replicas }))).toMatchObject({
      path: 'replicas',
      message: 'has 2 items, so item 5 would leave a gap',
      origin: { variable: 'SHOP_REPLICAS_5_HOST' },
    })
  })

  test("a map's known keys match loosely, and a divider adds one as written", () => {
    const env = { SHOP_LIMITS_EU_NORTH: '2', SHOP_LIMITS__eu_west: '5', SHOP_LIMITS__US: '6', 'SHOP_LIMITS__a.b': '7' }
    expect(shop(env).get('limits')).toEqual({ eu_north: 2, eu_west: 5, US: 6, 'a.b': 7 })
  })
})

describe('_FILE', () => {
  const load = (env, files) => loadFiles({ name: 'shop', schema }, files, { env })

  test('reads the file, less one line end, as a secret that is never expanded', () => {
    const config = load({}, { '.env': 'SHOP_DB_HOST_FILE=host', host: '${A}\n\r\n' })
    expect(config.get('db.host')).toBe('${A}\n')
    expect(config.explain('db.host')).toMatchObject({
      value: '[secret]',
      origin: { variable: 'SHOP_DB_HOST_FILE', file: 'host' },
    })
    expect(load({ PORT_FILE: 'p' }, { p: '80\n' }).get('port')).toBe(80)
  })

  test('a known key comes first', () => {
    expect(load({ SHOP_LOG_FILE: 'out.log' }).get('log.file')).toBe('out.log')
  })

  test('a file that is missing, or a value given both ways, is an issue', () => {
    expect(issueOf(() => load({ SHOP_DB_PASSWORD_FILE: '/no/such/file' }))).toMatchObject({
      path: 'db.password',
      message: '/no/such/file does not exist',
      origin: { variable: 'SHOP_DB_PASSWORD_FILE' },
    })
    expect(issueOf(() => load({ SHOP_DB_PASSWORD_FILE: 'p', SHOP_DB_PASSWORD: 'b' }, { p: 'a' })).code).toBe(
      'ambiguous',
    )
  })
})

describe('with no name', () => {
  const plain = {
    user: 'app',
    path: '/api',
    debug: false,
    HOME: 'here',
    term: t.string({ default: 'x', env: 'TERM' }),
    port: 1,
  }
  const system = { USER: 'root', PATH: '/bin', DEBUG: 'express:*', HOME: '/root', TERM: 'vt100', PORT: '2' }

  test("the system's variables reach only keys that declare them or are spelt exactly so", () => {
    expect(loadObjects({ schema: plain }, [], system).values).toEqual({
      user: 'app',
      path: '/api',
      debug: false,
      HOME: '/root',
      term: 'vt100',
      port: 2,
    })
  })

  test('in a .env file they are meant', () => {
    expect(loadFiles({ schema: plain }, { '.env': 'DEBUG=1\nUSER=me' }).values).toMatchObject({
      debug: true,
      user: 'me',
    })
  })
})

describe('with no schema', () => {
  test.each([
    [1, '8080', 8080],
    [1, '1.5', 1.5],
    [1, '007', '007'],
    [1, '12abc', '12abc'],
    [1, '9007199254740993', 9007199254740993n],
    [false, 'on', true],
    [false, 'auto', 'auto'],
    ['text', '42', '42'],
    [null, '42', '42'],
    [[1], '2,3', [2, 3]],
    [['a'], '2,3', ['2', '3']],
    [{ a: 1 }, '{"b":2}', { a: 1, b: 2 }],
  ])('over %j, %s is %o', (beneath, text, value) => {
    expect(loadObjects({ name: 'a' }, [{ key: beneath }], { A_KEY: text }).get('key')).toEqual(value)
  })

  test('dividers reach keys that are not known yet', () => {
    const config = loadObjects({ name: 'a' }, [{ db: { host: 'h' } }], {
      A_DB__maxIdle: '1',
      A_CACHE__TTL: '2',
      A__TOP: '3',
      A_LOST: '4',
    })
    expect(config.values).toEqual({ db: { host: 'h', maxIdle: '1' }, cache: { ttl: '2' }, top: '3' })
    expect(config.warnings).toMatchObject([{ message: 'A_LOST matches no setting' }])
  })

  test('and no name, only mapped names are read, and .env variables are keys that the environment overrides', () => {
    const files = {
      'config/default.json': { port: 1, HOST: 'file', db: { size: 1 } },
      'config/custom-environment-variables.json': {
        db: { url: 'PG_URL', size: 'PG_SIZE', ssl: { __name: 'PG_SSL', __format: 'json' } },
      },
      '.env': 'PG_URL=pg://db\nMODE=file\nBLANK=\nVARVE_KEY=x',
    }
    const env = { PORT: '2', HOST: 'env', MODE: 'env', BLANK: 'filled', PG_SIZE: '5', PG_SSL: '{"verify":true}' }
    const config = loadFiles({}, files, { env })
    expect(config.values).toEqual({
      port: 1,
      HOST: 'file',
      db: { url: 'pg://db', size: 5, ssl: { verify: true } },
      MODE: 'env',
      BLANK: 'filled',
    })
    expect(config.warnings).toMatchObject([{ message: 'VARVE_KEY has no effect in a file' }])
    expect(issueOf(() => loadFiles({}, files, { env: { PG_SSL: '{oops' } }))).toMatchObject({
      path: 'db.ssl',
      origin: { variable: 'PG_SSL' },
    })
  })

  test("all takes every variable under its own name, but for Varve's key", () => {
    const config = loadConfigSync(
      { sources: [fromObject({ a: 1 }), fromEnv({ all: true })] },
      { env: { A__B: '1', VARVE_KEY: 'k' } },
    )
    expect(config.values).toEqual({ a: 1, A__B: '1' })
  })
})

test('loading writes nothing to process.env', () => {
  const before = { ...process.env }
  const config = loadFiles(
    { sources: fromDotenv(['a.env', 'b.env', 'none.env']) },
    { 'a.env': 'X=1\nY=1', 'b.env': 'Y=2' },
    { env: process.env },
  )
  expect(config.values).toEqual({ X: '1', Y: '2' })
  expect({ ...process.env }).toEqual(before)
})

test.each([
  [undefined, ''],
  ['shop', 'SHOP_'],
])("a Worker's bindings may be objects, lists and numbers, with the name %s", (name, prefix) => {
  const schema = {
    db: { host: t.string(), port: t.port() },
    sizes: t.map(t.int()),
    zones: t.list(t.string()),
    on: false,
  }
  const bindings = { DB: { host: 'a', port: 1 }, DB_PORT: 2, SIZES: { s: 1 }, ZONES: ['eu'], ON: true }
  const env = Object.fromEntries(Object.entries(bindings).map(([key, value]) => [prefix + key, value]))
  const { values } = loadConfigSync({ name, schema, env, sources: [fromEnv()] })
  expect(values).toEqual({ db: { host: 'a', port: 2 }, sizes: { s: 1 }, zones: ['eu'], on: true })
})
