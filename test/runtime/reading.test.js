import { inspect } from 'node:util'
import { ConfigError, fromObject, loadConfig, loadConfigSync, t } from 'varve'
import { describe, expect, test } from 'vitest'
import { issueOf, loadFiles, loadObjects } from '../support/load.js'
import { errorOf, rejectionOf } from '../support/sandbox.js'

const tree = { a: { b: [{ 'x.y': 1 }], zero: 0, nothing: null }, wait: '5s' }

describe('reading', () => {
  const config = loadObjects({}, [tree])

  test.each(
    ['a.b[0]["x.y"]', 'a.b.0["x.y"]', "a.b[0]['x.y']", '["a"].b[0].["x.y"]', [['a', 'b', 0, 'x.y']]].map((path) =>
      [path].flat(),
    ),
  )('the path %j', (path) => expect([config.get(path), config.get(path), config.has(path)]).toEqual([1, 1, true]))

  test('the fallback is for undefined alone', () => {
    expect([config.get('a.zero', 9), config.get('a.nothing', 9), config.get('a.none.deeper', 9)]).toEqual([0, null, 9])
  })

  test.each(['a.b.length', 'wait.length', 'constructor', 'a.toString', '__proto__', 'a..b'])('%s is no key', (path) => {
    expect([config.get(path), config.has(path)]).toEqual([undefined, false])
  })

  test('require gives the values, or names all that are missing', () => {
    expect(config.require('a.zero', 'wait')).toEqual([0, '5s'])
    const { issues } = errorOf(() => config.require('x', 'wait', 'a.y'))
    expect(issues).toMatchObject([
      { code: 'required', path: 'x' },
      { code: 'required', path: 'a.y' },
    ])
  })

  test('first skips what is undefined', () => {
    expect([config.first('x', 'a.zero', 'wait'), config.first('x')]).toEqual([0, undefined])
  })

  test('as converts one value, and reports like a schema', () => {
    expect([config.as('wait', t.duration()), config.as('none', t.int({ default: 4 }))]).toEqual([5000, 4])
    expect(config.as('wait', t.list(t.string()))).toEqual(['5s'])
    expect(issueOf(() => config.as('wait', t.int()))).toMatchObject({
      message: 'expected an integer, got "5s"',
      origin: { source: 'layer0' },
    })
    expect(issueOf(() => config.as('wait', t.int({ secret: true }))).message).toBe('expected an integer, got [secret]')
    expect(loadFiles({}, { 'config/default.yaml': 'v: 4.10' }).as('v', t.string())).toBe('4.10')
  })

  test('a scope is a live view with a parent', () => {
    const root = config.fork()
    const scope = root.scope('a.b').scope([0])
    expect([scope.values, scope.parent.parent.get('zero'), root.parent]).toEqual([{ 'x.y': 1 }, 0, undefined])
    root.set('a.b', [{ 'x.y': 2 }])
    expect(scope.get('["x.y"]')).toBe(2)
    expect(JSON.stringify(scope)).toBe('{"x.y":2}')
  })
})

describe('explain', () => {
  const files = {
    'config/default.yaml': 'db:\n  poolSize: 2\nhosts:\n  - name: a\nzones: [x]\n',
    'config/production.json': '{\n  "db": { "pool_size": 3 },\n  "hosts": { "$append": [\n    { "name": "b" }] }\n}',
    '.env': '\nSHOP_DB_POOL_SIZE=4',
  }
  const schema = {
    db: { poolSize: 1, name: t.string({ optional: true }) },
    hosts: t.list({ name: t.string(), port: 80 }),
    zones: t.list(t.string()),
  }
  const load = () =>
    loadFiles({ name: 'shop', schema }, files, {
      profile: 'production',
      env: { SHOP_DB__POOLSIZE: '5' },
      argv: ['--db.pool-size=6'],
    })

  test('gives the origin and all that it shadows, highest first', () => {
    expect(load().explain('db.poolSize')).toEqual({
      path: 'db.poolSize',
      value: 6,
      secret: false,
      origin: { source: 'flags', flag: '--db.pool-size' },
      shadowed: [
        { value: 5, origin: { source: 'env', variable: 'SHOP_DB__POOLSIZE' } },
        { value: 4, origin: { source: '.env', file: '.env', line: 2, column: 19, variable: 'SHOP_DB_POOL_SIZE' } },
        { value: 3, origin: { source: 'config/production.json', file: 'config/production.json', line: 2, column: 24 } },
        { value: 2, origin: { source: 'config/default.yaml', file: 'config/default.yaml', line: 2, column: 13 } },
        { value: 1, origin: { source: 'default' } },
      ],
    })
  })

  test('a group has a child for each leaf, and appended items keep their own files', () => {
    const places = load()
      .explain()
      .children.map(({ path, origin }) => `${path} ${origin.source}:${origin.line ?? ''}`)
    expect(places).toEqual([
      'db.poolSize flags:',
      'hosts[0].name config/default.yaml:4',
      'hosts[0].port default:',
      'hosts[1].name config/production.json:4',
      'hosts[1].port default:',
      'zones config/default.yaml:5',
    ])
  })

  test('a key with no value has no origin', () => {
    expect(load().explain('db.name')).toEqual({
      path: 'db.name',
      value: undefined,
      secret: false,
      origin: undefined,
      shadowed: [],
    })
  })

  test('an item of a replaced list is shadowed, not the origin', () => {
    const config = loadObjects({ schema: { hosts: t.list({ port: 80 }) } }, [{ hosts: [{ port: 1 }] }, { hosts: [{}] }])
    expect(config.explain('hosts[0].port')).toMatchObject({
      value: 80,
      origin: { source: 'default' },
      shadowed: [{ value: 1 }],
    })
  })

  test('layers lists what each source gave', () => {
    expect(load().layers.map(({ name, values }) => [name, values.db.poolSize])).toEqual([
      ['config/default.yaml', 2],
      ['config/production.json', 3],
      ['.env', 4],
      ['env', 5],
      ['flags', 6],
    ])
  })
})

describe('errors', () => {
  test('report everything at once, in the spelling that was used', () => {
    const schema = {
      db: {
        url: t.url({ secret: true }),
        poolSize: t.int({ default: 10, min: 1 }),
        timeout: t.duration({ default: '5s' }),
      },
    }
    const files = { 'config/production.yaml': '\n\ndb:\n  poolSize: ten\n' }
    const error = errorOf(() =>
      loadFiles({ name: 'shop', schema }, files, { env: { NODE_ENV: 'production', SHOP_DB_TIMOUT: '1s' }, argv: [] }),
    )
    expect(error).toBeInstanceOf(ConfigError)
    expect(error.message).toBe(`shop: 2 problems in the configuration

  db.poolSize  expected an integer of at least 1, got "ten"
               config/production.yaml:4:13
  db.url       is required
               set SHOP_DB_URL, pass --db.url, or add it to config/local.yaml

  warning: SHOP_DB_TIMOUT matches no setting. Did you mean SHOP_DB_TIMEOUT?`)
  })

  test('a broken file is reported with the faults above it, but not with keys that it may hold', () => {
    const files = { 'config/default.yaml': 'a: x', 'config/local.json': '{ "b": ' }
    const { issues } = errorOf(() =>
      loadFiles({ schema: { a: t.int(), b: t.int(), c: t.int() } }, files, { env: { C: 'y' } }),
    )
    expect(issues.map(({ code, path }) => `${code} ${path}`)).toEqual(['syntax ', 'invalid c'])
  })

  test('a missing key in a list item says where the item is', () => {
    const files = { 'config/default.yaml': 'hosts:\n  - name: a\n  - port: 1\n' }
    const issue = issueOf(() => loadFiles({ schema: { hosts: t.list({ name: t.string(), port: 80 }) } }, files))
    expect(issue).toMatchObject({ code: 'required', path: 'hosts[1].name', origin: { line: 3 } })
  })

  test('text from a file cannot steer the terminal', () => {
    const { message } = errorOf(() =>
      loadObjects({ schema: { a: 1 }, unknown: 'error' }, [{ 'x\u001b[2J': 1, a: '\u009b\n' }]),
    )
    expect(message).not.toMatch(/[^\P{Cc}\n]/u)
  })
})

describe('masking', () => {
  const masked = (values, definition) => loadObjects({ ...definition }, [values]).toJSON()

  test.each(
    'password dbPassword DB_PASS passwd passphrase clientSecret auth-token salt credentials sentryDSN apiKey API_KEY apikey privateKey secretAccessKey appKey'.split(
      ' ',
    ),
  )('%s is secret by its name', (name) => expect(masked({ [name]: 'x' })).toEqual({ [name]: '[secret]' }))

  test.each('bypass compass key sortKey tokenUrl passwordPolicy monkey secretsDir'.split(' '))('%s is not', (name) => {
    expect(masked({ [name]: 'x' })).toEqual({ [name]: 'x' })
  })

  test('only strings are secret by name', () => {
    expect(masked({ token: { ttl: 5, kind: 'a' }, salt: 10, pass: ['a'] })).toEqual({
      token: { ttl: 5, kind: 'a' },
      salt: 10,
      pass: ['[secret]'],
    })
  })

  test('the option secrets adds paths and takes them away', () => {
    const values = { users: [{ pin: 1, name: 'a' }], vault: { a: { b: true } }, csrf: { token: 'header-name' } }
    expect(masked(values, { secrets: ['users.*.pin', 'vault', '!csrf.token'] })).toEqual({
      users: [{ pin: '[secret]', name: 'a' }],
      vault: { a: { b: '[secret]' } },
      csrf: { token: 'header-name' },
    })
  })

  test.each([
    ['pg://me:p@ss/w#rd@db:5432/x', 'pg://me:[secret]@db:5432/x'],
    ['redis://:pw@cache', 'redis://:[secret]@cache'],
    ['https://h/x?user=a&password=b&c=d', 'https://h/x?user=a&password=[secret]&c=d'],
    ['https://host:8080/@me', 'https://host:8080/@me'],
    ['ssh://git@host/x', 'ssh://git@host/x'],
  ])('%s is shown as %s', (url, shown) => {
    expect(masked({ url })).toEqual({ url: shown })
  })

  test('stringify can reveal, or show a part', () => {
    const config = loadObjects({ name: 'a' }, [{ db: { password: 'tangerine', port: 1 } }])
    expect(config.stringify('env', { reveal: true })).toBe('A_DB_PASSWORD=tangerine\nA_DB_PORT=1\n')
    expect(config.stringify('yaml', { mask: (secret, path) => `${path} ..${secret.slice(-2)}` })).toContain(
      'password: db.password ..ne',
    )
    expect(inspect(config)).toBe("{ db: { password: '[secret]', port: 1 } }")
  })

  test.each([{ password: '[secret]' }, { url: 'pg://me:[secret]@db' }])(
    'masked output fed back in is an issue: %j',
    (values) => {
      expect(issueOf(() => masked(values)).message).toContain('masked output')
      expect(masked({ note: '[secret]' })).toEqual({ note: '[secret]' })
    },
  )
})

describe('function sources and loading', () => {
  test('a function gets the values beneath it, converted but not validated', async () => {
    const schema = { wait: t.duration({ default: '1s' }), region: t.string(), host: t.string() }
    const seen = []
    const lookUp = async (values) => {
      seen.push(values)
      return { host: `db.${values.region}` }
    }
    const config = await loadConfig({
      schema,
      sources: [[async () => ({ region: 'eu' })], lookUp, fromObject({ wait: 5 })],
    })
    config.set('region', 'us')
    expect(seen).toEqual([{ wait: 1000, region: 'eu' }])
    expect(config.explain('host')).toMatchObject({ value: 'db.eu', origin: { source: 'lookUp' } })
  })

  test('sources are read concurrently and applied in order', async () => {
    let release
    const slow = {
      name: 'slow',
      load: () =>
        new Promise((resolve) => {
          release = () => resolve({ values: { a: 1, b: 1 } })
        }),
    }
    const quick = {
      name: 'quick',
      load: async () => {
        release()
        return { values: { a: 2 } }
      },
    }
    expect((await loadConfig({ sources: [slow, quick] })).values).toEqual({ a: 2, b: 1 })
  })

  test('the sync form names an async source, and aborts it', () => {
    let signal
    const vault = {
      name: 'vault',
      load: async (context) => {
        signal = context.signal
        throw new Error('late')
      },
    }
    expect(issueOf(() => loadConfigSync({ sources: [vault] })).message).toBe(
      'the source vault is asynchronous, so loadConfigSync cannot wait for it',
    )
    expect(signal.aborted).toBe(true)
  })

  test('a misspelt option of reload is refused', async () => {
    const config = await loadConfig({ sources: [] })
    expect((await rejectionOf(config.reload({ source: [] }))).issues[0].hint).toBe('Did you mean sources?')
  })

  test('a source that fails is named, and those that wait for it add nothing', async () => {
    const sources = [{ name: 'vault', load: () => Promise.reject(new Error('sealed')) }, () => expect.fail('ran')]
    expect((await rejectionOf(loadConfig({ sources }))).issues).toMatchObject([
      { code: 'source', message: 'the source vault could not be read: sealed' },
    ])
  })

  test.each([
    ['config.yaml', 'fromFile'],
    [{ port: 1 }, 'fromObject'],
  ])('%j in the list is refused with advice', (source, advice) => {
    expect(issueOf(() => loadConfigSync({ sources: [source] })).hint).toContain(advice)
  })

  test("a custom source can read each field's meta", () => {
    const vault = {
      name: 'vault',
      load: ({ fields }) => ({
        secret: true,
        text: true,
        values: Object.fromEntries(
          fields
            .filter(({ field }) => field.options.meta)
            .map(({ path, field }) => [path.join('.'), `${field.options.meta.id}`]),
        ),
      }),
    }
    const config = loadConfigSync({ schema: { db: { pin: t.int({ meta: { id: 7 } }), port: 1 } }, sources: [vault] })
    expect([config.values, config.toJSON()]).toEqual([
      { db: { pin: 7, port: 1 } },
      { db: { pin: '[secret]', port: 1 } },
    ])
  })
})
