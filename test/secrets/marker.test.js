// Plants one marker as a secret through every source and kind of schema, and looks for it in everything meant for eyes.
import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import * as v from 'valibot'
import * as varve from 'varve'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { rejectionOf, sandbox } from '../support/sandbox.js'
import { expectHidden, MARKER } from './support.js'

const { fromEnv, fromFile, fromFlags, fromFolder, fromKeyFiles, fromObject, jsonSchema, loadConfig, mount, t } = varve

/** Each way of giving `db.pin` a value: the files, and the options to load them with. */
const SOURCES = {
  object: (value) => [{}, { sources: fromObject({ db: { pin: value } }) }],
  function: (value) => [{}, { sources: async () => ({ db: { pin: value } }) }],
  json: (value) => [{ 'config/default.json': { db: { pin: value } } }],
  json5: (value) => [{ 'config/default.json5': `{ db: { pin: '${value}' } }` }],
  yaml: (value) => [{ 'config/default.yaml': `db:\n  pin: ${value}` }],
  toml: (value) => [{ 'config/default.toml': `[db]\npin = "${value}"` }],
  ini: (value) => [{ 'config/default.ini': `[db]\npin = ${value}` }],
  module: (value) => [{ 'config/default.cjs': `exports.db = { pin: '${value}' }` }],
  dotenv: (value) => [{ '.env': `APP_DB__PIN=${value}` }],
  variable: (value) => [{ 'config/default.json': { db: { pin: 'beneath' } } }, { env: { APP_DB_PIN: value } }],
  'JSON in a variable': (value) => [
    {},
    { env: { APP__DB: JSON.stringify({ pin: value }) }, sources: [fromObject({ db: {} }), fromEnv()] },
  ],
  _FILE: (value) => [{ pin: value }, { env: { APP_DB__PIN_FILE: 'pin' } }],
  flag: (value) => [{}, { argv: ['--db.pin', value], sources: [fromObject({ db: {} }), fromFlags()] }],
  'key files': (value) => [{ 'keys/db.pin': value }, { sources: fromKeyFiles('keys') }],
  folder: (value) => [{ 'all/db.yaml': `pin: ${value}` }, { sources: fromFolder('all') }],
  mount: (value) => [{ 'db.yaml': `pin: ${value}` }, { sources: mount('db', fromFile('db.yaml')) }],
  expansion: (value) => [
    {},
    { env: { X: value }, sources: fromObject({ db: { pin: '${X}' } }, { interpolate: true }) },
  ],
  fallback: (value) => [{}, { sources: fromObject({ db: { pin: `\${X:-${value}}` } }, { interpolate: true }) }],
  resolver: (value) => [{ 'config/default.yaml': 'db:\n  pin: safe://db' }, { resolvers: { safe: async () => value } }],
  'part of an answer': (value) => [
    { '.env': 'APP_DB__PIN=safe://db#pin' },
    { resolvers: { safe: () => JSON.stringify({ pin: value }) } },
  ],
  append: (value) => [
    {},
    { sources: [fromObject({ db: { pin: value } }), fromObject({ db: { pin: { $append: '' } } })] },
  ],
}

const quote = (value) => `${value} will not do`
const hidden = { 'x-secret': true }
const jsonPin = (pin) =>
  jsonSchema({ type: 'object', properties: { db: { type: 'object', properties: { pin: { ...pin, ...hidden } } } } })
const zodPin = (pin) => z.object({ db: z.object({ pin: pin.meta(hidden) }) })
const valibotPin = (pin) => toStandardJsonSchema(v.object({ db: v.object({ pin }) }))
const secrets = ['db.pin']

const ACCEPTING = {
  none: { secrets },
  t: { schema: { db: { pin: t.string({ secret: true, default: `${MARKER}0` }) } } },
  'a secret group': { schema: { db: t.group({ pin: t.string() }, { secret: true }) } },
  'a custom field': { schema: { db: { pin: t.custom((text) => ({ parts: [text] }), { secret: true }) } } },
  derive: { secrets, derive: ({ db }) => ({ line: `pin=${db.pin}`, list: [encodeURIComponent(db.pin)] }) },
  zod: { schema: zodPin(z.string()) },
  valibot: { schema: valibotPin(v.string()), secrets },
  arktype: { schema: type({ db: { pin: 'string' } }), secrets },
  'JSON Schema': { schema: jsonPin({ type: 'string' }) },
}

const tPin = (make) => ({ schema: { db: { pin: make({ secret: true }) } } })
const REFUSING = {
  'an integer': tPin(t.int),
  'a URL': tPin(t.url),
  'a list': tPin((options) => t.list(t.int(), options)),
  'a group': tPin((options) => t.group({ a: t.int() }, options)),
  'a near choice': tPin((options) => t.enum(['other'], options)),
  'a pattern': tPin((options) => t.string({ ...options, pattern: /^a/ })),
  'a check that quotes': tPin((options) => t.string({ ...options, check: quote })),
  'a check that quotes a piece': tPin((options) =>
    t.string({ ...options, check: (value) => quote(value.slice(0, 8).toUpperCase()) }),
  ),
  'a parser that quotes': tPin((options) => t.custom(JSON.parse, options)),
  'a rule that quotes it elsewhere': { secrets, check: ({ db }) => [{ path: 'other', message: quote(db.pin) }] },
  'a rule that throws it': { secrets, derive: ({ db }) => expect.fail(quote(db.pin)) },
  'another missing key': { schema: { db: { pin: t.string({ secret: true }) }, other: t.int() } },
  zod: { schema: zodPin(z.string().refine(() => false, { error: ({ input }) => quote(input) })) },
  valibot: { schema: valibotPin(v.number()), secrets },
  arktype: { schema: type({ db: { pin: "'a' | 'b'" } }), secrets },
  'JSON Schema': { schema: jsonPin({ enum: ['a'] }) },
}

describe.each(Object.keys(SOURCES))('a secret from %s', (source) => {
  const load = (definition, warnings = []) => {
    const [files, options] = SOURCES[source](MARKER)
    return loadConfig(
      { name: 'app', ...definition },
      sandbox(files).options({ ...options, onWarning: (issue) => warnings.push(issue) }),
    )
  }

  test('is in no output of a valid configuration', async () => {
    for (const definition of Object.values(ACCEPTING)) {
      const heard = []
      const config = await load(definition, heard)
      expect(JSON.stringify(config.values)).toContain(MARKER)
      for (const event of ['change', 'read', 'error']) config.on(event, (...payload) => heard.push(payload))
      config.subscribe('db', (_next, previous) => expect.fail(JSON.stringify(previous)))
      const look = () => [
        config.get('db.pin') && [config, config.values, config.scope('db'), JSON.stringify(config), config.help()],
        [config.explain(), config.explain('db'), config.layers, config.status(), config.warnings, config.flags],
        ['json', 'yaml', 'toml', 'env'].map((format) => config.stringify(format)),
      ]
      expectHidden(look())
      config.set('db.pin', 'another')
      expectHidden(look(), heard)
    }
  })

  test('is in no error', async () => {
    for (const definition of Object.values(REFUSING)) {
      const error = await rejectionOf(load(definition))
      expectHidden(error, JSON.stringify(error))
    }
  })
})

describe('a secret is in no issue about', () => {
  const schema = {
    db: { password: t.string({ optional: true }), url: t.url({ optional: true }) },
    list: t.list({ token: t.string() }, { default: [] }),
  }
  const throwing = { parse: (text) => expect.fail(text) }

  test.each([
    ['JSON', { 'config/default.json': `{ "db": { "password": ${MARKER} } }` }],
    ['JSON5', { 'config/default.json5': `{ db: { password: ${MARKER} } }` }],
    ['YAML', { 'config/default.yaml': `db:\n  password: "${MARKER}` }],
    ['a YAML alias', { 'config/default.yaml': `db:\n  password: *${MARKER}` }],
    ['a YAML tag', { 'config/default.yaml': `db:\n  password: !${MARKER}` }],
    ['TOML', { 'config/default.toml': `[db]\npassword = ${MARKER}` }],
    ['.env', { '.env': `APP_DB_PASSWORD="${MARKER}` }],
    ['a module', { 'config/default.cjs': `exports.password = ${MARKER} 1` }],
    ['a custom format', { 'config/default.own': MARKER }, { parsers: { own: throwing } }],
    ['an encoding', { 'config/default.yaml': Buffer.from(`password: ${MARKER}é`, 'latin1') }],
    ['an unknown key', { 'config/default.yaml': `db:\n  pasword: ${MARKER}` }, { unknown: 'error' }],
    ['two spellings', { 'config/default.yaml': `db:\n  password: ${MARKER}\n  PassWord: ${MARKER}` }],
    ['two variables', {}, { env: { APP_DB_PASSWORD: MARKER, APP_DB__PASSWORD: `${MARKER}2` } }],
    ['a reference', { '.env': `APP_DB_PASSWORD=a\${${MARKER}}` }],
    ['an unclosed reference', { '.env': `APP_DB_PASSWORD=a\${${MARKER}` }],
    ['a broken URL', {}, { env: { APP_DB_URL: `postgres//me:${MARKER}@host` } }],
    ['a URL with a bad port', {}, { env: { APP_DB_URL: `postgres://me:${MARKER}@host:port` } }],
    ['broken JSON for a group', {}, { env: { APP_DB: `{"password":"${MARKER}"` } }],
    ['broken JSON for a list', {}, { env: { APP_LIST: `[{"token":"${MARKER}"}` } }],
    ['a connection string for a group', {}, { env: { APP_DB: `user=me;password=${MARKER}` } }],
    ['a list in place of a secret', { 'config/default.yaml': `db:\n  password: [${MARKER}]` }],
    ['a misspelt flag', {}, { argv: [`--db.pasword=${MARKER}`], sources: fromFlags({ strict: true }) }],
    ['a malformed key', {}, { env: { VARVE_KEY: MARKER, APP_DB_PASSWORD: `enc:eyJhbGciOiJkaXIi..${MARKER}` } }],
    ['a limit', { '.env': `A=${MARKER}\nAPP_DB_PASSWORD=\${A}\${A}` }, { limits: { expansion: 20 } }],
    [
      'a source that throws it',
      {},
      { sources: [fromObject({ db: { password: MARKER } }), ({ db }) => expect.fail(db.password)] },
    ],
    ['a source that parses it', {}, { sources: () => JSON.parse(MARKER) }],
    ['a source that throws its URL', {}, { sources: () => expect.fail(`cannot reach pg://me:${MARKER}@host`) }],
  ])('%s', async (_name, files, options) => {
    expectHidden(await rejectionOf(loadConfig({ name: 'app', schema }, sandbox(files).options(options))))
  })

  test('a write that is refused', async () => {
    const box = sandbox({ 'config/local.yaml': 'db:\n  password: old' })
    const config = await loadConfig({ schema: { db: { password: t.string({ max: 5 }) } } }, box.options())
    expectHidden(await rejectionOf(config.save({ 'db.password': MARKER })))
    expectHidden(await rejectionOf(config.save({ 'db.password': 'new' }, { expect: { 'db.password': MARKER } })))
    expectHidden(await rejectionOf((async () => config.set('db.password', MARKER))()))
    config.seal()
    expectHidden(await rejectionOf((async () => config.merge({ db: { password: MARKER } }))()))
  })
})

test('a secret is in no output of the command', () => {
  const box = sandbox({
    'varve.config.mjs': `import { t } from 'varve'
export default { name: 'app', schema: { db: { password: t.string({ default: '${MARKER}0', max: 20 }), url: t.url({ default: 'pg://me:${MARKER}@db' }) } } }`,
    'config/a.yaml': `db:\n  password: ${MARKER}1\n  pasword: ${MARKER}`,
    'config/b.yaml': `db:\n  password: ${MARKER}2\n  url: pg://me:${MARKER}2@db`,
    'config/bad.yaml': `db:\n  password: ${MARKER}${MARKER}`,
  }).link()
  // A verb that crashes shows no secret either, so each must end and speak as it does when it works.
  const [masked, refused, invalid] = [
    [0, /\[secret\]/],
    [1, /add --reveal/],
    [1, /at most 20/],
  ]
  const lines = [
    ...['json', 'yaml', 'toml', 'env'].map((format) => [`print --profile a --format ${format}`, masked]),
    ...['explain', 'explain --json', 'explain db.password'].map((line) => [`${line} --profile a`, masked]),
    ...['db.password', 'db', 'db.url'].map((key) => [`get ${key} --profile a`, refused]),
    ...['check', 'check --json', 'explain', 'run -- true'].map((line) => [
      line.replace(/^\w+/, '$& --profile bad'),
      invalid,
    ]),
    ...['diff a b', 'diff a b --json'].map((line) => [line, [0, /\[secret\]/]]),
    [`set db.password ${MARKER}${MARKER}`, invalid],
    [`set db.password ${MARKER}3`, [0, /saved db.password/]],
    ...['markdown', 'env', 'schema', 'types'].map((kind) => [`generate ${kind}`, [0, /password/i]]),
  ]
  for (const [line, [expected, words]] of lines) {
    const { stdout, stderr, status } = box.varve(line.split(' '))
    expect([line, status, stdout + stderr]).toEqual([line, expected, expect.stringMatching(words)])
    expectHidden(stdout, stderr)
  }
  expect(box.varve(['get', 'db.password', '--reveal']).stdout).toBe(`${MARKER}3\n`)
})
