// Values as other tools spell or mangle them: each is read rightly, warned of, or refused with its true cause.
import { fromEnv, fromFile, loadConfigSync, t } from 'varve'
import { describe, expect, onTestFinished, test } from 'vitest'
import { errorOf, sandbox } from '../support/sandbox.js'

const load = (definition, env, files) => loadConfigSync(definition, sandbox(files).options({ env }))
const loadOne = (a, text) =>
  loadConfigSync({ name: 'shop', schema: { a }, sources: fromEnv() }, { env: { SHOP_A: text }, onWarning() {} })

test.each([
  ['int', '0o640', 416],
  ['number', '0o640', 416],
  ['int', '1_000_000', 1e6],
  ['int', '1.048576e+06', 2 ** 20],
  ['bigint', '1e+06', 1_000_000n],
  ['bytes', '8.388608e+06', 2 ** 23],
  ['duration', '2.16e+07', 21_600_000],
  ['duration', 'PT1M30S', 90_000],
  ['duration', '500us', 0.5],
])('t.%s reads %s', (kind, text, value) => {
  expect(loadOne(t[kind](), text).values.a).toBe(value)
})

test.each([
  'postgresql://shop:plum@/orders?host=/run/postgresql',
  'postgresql://shop:plum@:5433/orders',
  'mysql://shop:plum@unix(/run/mysqld.sock)/orders',
  'mysql://shop:plum@tcp(db:3306)/orders',
  'mongodb://shop:plum@a:1,b:2/orders',
  'sqlserver://db:1433;user=shop;password=plum',
])('%s is a URL, and masked', (text) => {
  const config = loadOne(t.url(), text)
  expect(config.values.a).toBe(text)
  expect(JSON.stringify(config)).not.toContain('plum')
})

test.each([
  [t.port(), '"80"', 'remove the quotes'],
  [t.url(), "'https://a.test'", 'remove the quotes'],
  [t.enum(['warn', 'off']), '"something else"', undefined],
  [t.map(t.int()), `'{"a":1}'`, 'remove the quotes'],
  [t.port(), '80 # web', 'comment'],
  [t.url(), 'https://a.test\r', 'line break'],
  [t.url(), 'pg://u:pl/um@h/db', '%2F'],
  [t.url(), 'https://u:p@/a', 'no host'],
  [t.url(), 'https://a.test:99999', 'port'],
  [t.url(), 'a.test/b', 'scheme'],
  [t.int(), '<no value>', 'placeholder'],
  [t.int(), '$(PORT)', 'placeholder'],
  [t.number(), '1,5', 'decimal point'],
  [t.port(), 'tcp://10.0.0.1:80', 'Kubernetes'],
  [t.port(), ':8080', 'number alone'],
  [t.ip(), '10.0.0.0/8', 'no range'],
  [t.duration(), '-5s', 'negative'],
  [t.duration(), '1y', 'vary in length'],
  [t.duration({ min: '1m' }), '5s', undefined],
  [t.date(), '2030-02-30', 'no such day'],
  [t.map(t.int()), 'map[a:1]', 'toJson'],
  [t.map(t.int()), '{a:1}', 'double quotes'],
])('the hint fits the input (%#: %j)', (field, text, cause) => {
  const [{ hint }] = errorOf(() => loadOne(field, text)).issues
  expect(hint).toEqual(cause && expect.stringContaining(cause))
})

describe('what a tool leaves in a variable is named, and kept', () => {
  test.each([
    ['"plum"', 'quotes'],
    ["'plum'", 'quotes'],
    ['plum\r', 'line break'],
    ['plum   # the fruit', 'comment'],
    ['${PLUM}', 'placeholder'],
    ['<no value>', 'missing'],
    ['undefined', 'missing'],
  ])('%j', (text, cause) => {
    const { values, warnings } = loadOne(t.string(), text)
    expect(values.a).toBe(text)
    expect(warnings).toMatchObject([
      { path: 'a', message: expect.stringContaining(cause), origin: { variable: 'SHOP_A' } },
    ])
    expect(JSON.stringify(warnings)).not.toMatch(/plum/i)
  })

  test('the quotes around a list', () => {
    expect(loadOne(t.list(t.string()), '"east,west"').warnings[0].message).toContain('quotes')
  })

  test.each(['"Shop" <a@b.test>', '"a" or "b"', 'one\ntwo\n', '#fff', '<b>', 'Hi ${name}'])('but not %j', (text) => {
    expect(loadOne(t.string(), text).warnings).toEqual([])
  })
})

describe('a leading zero', () => {
  const schema = {
    mode: t.int({ optional: true }),
    zip: t.string({ optional: true }),
    pin: t.int({ optional: true, secret: true }),
  }
  const warningsOf = (files, env) => load({ name: 'shop', schema }, env, files).warnings

  test.each([
    [{ 'config/default.yaml': 'mode: 0755' }],
    [{ 'config/default.ini': 'mode = 0755' }],
    [{ '.env': 'SHOP_MODE=0755' }],
    [{}, { SHOP_MODE: '0755' }],
  ])('draws a warning that gives the octal form (%#)', (files, env) => {
    expect(warningsOf(files, env)).toMatchObject([{ path: 'mode', hint: expect.stringContaining('0o755') }])
  })

  test('but not for text, for a number that cannot be octal, or for one that is covered', () => {
    expect(warningsOf({ 'config/default.yaml': 'zip: 01234\nmode: 089\npin: 007' })).toEqual([])
    expect(warningsOf({ 'config/default.yaml': 'mode: 0755' }, { SHOP_MODE: '1' })).toEqual([])
  })

  test('shows no secret', () => {
    const warnings = warningsOf({ 'config/default.yaml': 'pin: 04711' })
    expect(warnings).toHaveLength(1)
    expect(JSON.stringify(warnings)).not.toContain('4711')
  })
})

describe('a file', () => {
  const warningsOf = (name, text) => load({ sources: fromFile(name) }, { HOME: '/h' }, { [name]: text }).warnings

  test.each([
    ['.env', String.raw`DIR="C:\Apps\new"`],
    ['.env', String.raw`DIR="\\server\share"`],
    ['.env', String.raw`DIR="logs\app\new"`],
    ['a.ini', String.raw`dir = "C:\Apps\new"`],
    ['a.yaml', String.raw`dir: "C:\new\table"`],
    ['a.json', String.raw`{"dir": "C:\\Apps\new"}`],
    ['a.json5', String.raw`{dir: 'C:\Apps'}`],
    ['a.toml', String.raw`dir = ".\temp"`],
  ])('%s %s names the quotes', (name, text) => {
    expect(warningsOf(name, text)).toMatchObject([{ message: expect.stringContaining('quotes'), origin: { line: 1 } }])
  })

  test.each([
    ['A=1\nB=$A1/x\nC=$HOME/x', '$NAME'],
    ['A=$(date +%s)', 'no command is run'],
    ['A=-Da=1 \\\n  -Db=2', 'does not continue'],
    ['export A=1 B=2', 'another variable'],
    ['A=“b”', 'typographic'],
  ])('.env %j says what is only text', (text, cause) => {
    expect(warningsOf('.env', text)).toMatchObject([{ message: expect.stringContaining(cause) }])
  })

  test.each([
    ['.env', String.raw`A="C:\Apps\data"`],
    ['.env', String.raw`A='C:\Apps\new'`],
    ['.env', String.raw`A="C:\\Apps\\new"`],
    ['.env', String.raw`A="one\ntwo"`],
    ['.env', `A='$HOME'\nB="\\$HOME"\nC=pa$$word\nD=5$each`],
    ['a.json', String.raw`{"a": "\\\\server\\share\\new", "b": "\\d+\\.txt", "c": "\\bword\\b"}`],
  ])('%s %s draws no warning', (name, text) => {
    expect(warningsOf(name, text)).toEqual([])
  })
})

describe('a .env file that was preloaded', () => {
  const definition = { name: 'shop', profile: 'staging', schema: { db: t.string(), port: t.port({ default: 1 }) } }
  const files = { '.env': 'SHOP_DB=dev\nSHOP_PORT=2\n', '.env.staging': 'SHOP_DB=staging\n' }

  test("is named where it outranks the profile's", () => {
    const script = `const v = require('varve'); v.loadConfigSync({ name: 'shop', profile: 'staging', schema: { db: v.t.string(), port: v.t.port() } })`
    expect(sandbox(files).link().node(['--env-file=.env', '-e', script]).stderr).toContain('outranks .env.staging')
  })

  test.each([
    ['SHOP_DB=a#b', 'a', 'cut off'],
    ['SHOP_DB=${A:-b}', '${A:-b}', 'unexpanded'],
  ])('is named where it garbles %s', (line, SHOP_DB, cause) => {
    expect(load(definition, { SHOP_DB }, { '.env': line }).warnings).toMatchObject([
      { message: expect.stringContaining(cause) },
    ])
  })

  test.each([[{ SHOP_DB: 'dev' }], [{ SHOP_DB: 'other', SHOP_PORT: '2' }], [{ SHOP_DB: 'staging', SHOP_PORT: '2' }]])(
    'is not suspected of %j',
    (env) => {
      expect(load(definition, env, files).warnings).toEqual([])
    },
  )
})

test("another program's _FILE variable is left alone", () => {
  const schema = { ssl: { cert: t.string({ default: 'own' }), key: t.string() } }
  const env = { SSL_CERT_FILE: 'roots.pem', SSL_KEY_FILE: 'key.pem' }
  expect(load({ schema }, env, { 'roots.pem': 'roots', 'key.pem': 'key' }).values.ssl).toEqual({
    cert: 'own',
    key: 'key',
  })
})

describe('letter case', () => {
  const schema = {
    port: t.port({ default: 1 }),
    url: t.string({ env: 'BASE_URL', default: '' }),
    limits: t.map(t.int(), { default: {} }),
  }
  const env = { shop_port: '81', Base_Url: 'b', Shop_Limits__euWest: '5' }
  const pretend = (value) => {
    const real = Object.getOwnPropertyDescriptor(process, 'platform')
    Object.defineProperty(process, 'platform', { value })
    onTestFinished(() => Object.defineProperty(process, 'platform', real))
  }

  test('is ignored on Windows, in references too', () => {
    pretend('win32')
    const sources = [fromFile('a.json', { interpolate: true }), fromEnv()]
    expect(load({ name: 'shop', schema }, env).values).toEqual({ port: 81, url: 'b', limits: { euWest: 5 } })
    expect(load({ sources }, { Path: 'p' }, { 'a.json': { a: '${PATH}' } }).values).toEqual({ a: 'p' })
  })

  test('is named elsewhere', () => {
    pretend('linux')
    const config = load({ name: 'shop', schema }, { shop_port: '81', shop_other: '1' })
    expect([config.values.port, config.warnings]).toMatchObject([1, [{ hint: 'Did you mean SHOP_PORT?' }]])
  })
})

test('strip takes the variables with the prefix, without it', () => {
  const env = { APP_REGION: 'eu', APP_test: '1', APP_DB__HOST: 'h', HOME: '/h' }
  expect(load({ sources: fromEnv({ prefix: 'APP_', strip: true }) }, env).values).toEqual({
    REGION: 'eu',
    test: '1',
    db: { host: 'h' },
  })
})

test('a secret reference that a template takes in is named', () => {
  const definition = { resolvers: { pass: () => 'plum' }, sources: [fromFile('a.json', { interpolate: true })] }
  const { warnings } = load(definition, { PIN: 'pass://db' }, { 'a.json': { url: 'pg://u:${PIN}@h' } })
  expect(warnings).toMatchObject([{ code: 'reference', message: expect.stringContaining('${PIN}') }])
})

test('flags draw the same warnings, and one for a misspelt key of a group', () => {
  const schema = { mode: t.int(), zones: t.list(t.string()), db: { host: 'h' } }
  const argv = ['--mode', '0640', '--zones', "'a,b'", '--db.hots', 'x', '--own.flag', '--db-migrate']
  const { warnings } = loadConfigSync({ schema }, sandbox().options({ argv }))
  expect(warnings.map(({ hint }) => hint)).toEqual([
    'Did you mean --db.host?',
    expect.stringContaining('0o640'),
    expect.stringContaining('quotes'),
  ])
})

test('a long value beside a backslash is no burden', () => {
  const values = { pattern: '\\d', blob: 'a'.repeat(2_000_000) }
  expect(load({ sources: fromFile('a.json') }, {}, { 'a.json': values }).warnings).toEqual([])
})

test("a Worker's service bindings are no settings", () => {
  const env = { SHOP_SELF: new (class Fetcher {})(), SHOP_DB: { host: 'h' } }
  const config = loadConfigSync({ name: 'shop', schema: { db: { host: t.string() } }, sources: fromEnv() }, { env })
  expect([config.values, config.warnings]).toEqual([{ db: { host: 'h' } }, []])
})
