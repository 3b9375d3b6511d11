import { loadConfigSync, loadPublic, t } from 'varve'
import { expect, test } from 'vitest'
import { errorOf, sandbox } from '../support/sandbox.js'

const resolvers = { safe: () => 'plum' }
const load = (files, definition) => loadConfigSync({ resolvers, ...definition }, sandbox(files).options())
const DOTENV = { '.env': 'DB_PASSWORD=safe://db\nADDRESS=pg://me:${DB_PASSWORD}@host/shop' }

test.each([
  ['no schema', undefined],
  ['a schema', { db: { password: t.string() }, ADDRESS: t.string() }],
])('with %s, a template takes in the answer of a variable that sets a key', (_name, schema) => {
  const config = load(DOTENV, { schema })
  expect([config.get('ADDRESS'), config.warnings]).toEqual(['pg://me:plum@host/shop', []])
  expect(config.toJSON().ADDRESS).toBe('[secret]')
})

test('a variable that sets no key is not resolved, and the warning says where it is used', () => {
  const { warnings } = load(DOTENV, { schema: { ADDRESS: t.string() } })
  expect(warnings).toMatchObject([{ code: 'reference', path: 'ADDRESS', origin: { file: '.env', line: 2 } }])
})

test('a reference as a default is a warning', () => {
  const { warnings } = load({}, { schema: { db: { pin: t.string({ default: 'safe://db' }) } } })
  expect(warnings).toMatchObject([{ code: 'schema', path: 'db.pin' }])
})

test('a misspelt path in secrets is a warning, and one that may be a flag is none', () => {
  const { warnings } = load({}, { schema: { db: { motto: 'x' } }, secrets: ['db.moto', 'db.motto', 'db.*', 'otp'] })
  expect(warnings).toMatchObject([{ code: 'schema', path: 'db.moto', hint: 'Did you mean db.motto?' }])
})

test('a public value that is a reference is reported once', async () => {
  const definition = { resolvers, schema: { api: t.string() }, public: ['api'], env: { API: 'safe://a' } }
  const { issues } = await loadPublic(definition, { cwd: sandbox().cwd }).catch((error) => error)
  expect(issues).toMatchObject([{ path: 'api', message: 'is public, but comes from a source of secrets' }])
})

test('an empty key file is named', () => {
  const box = sandbox({ 'config/default.yaml': 'pin: "4711"', key: '' }).link()
  box.varve(['encrypt', 'pin'], { env: { VARVE_KEY: box.varve(['keygen']).stdout.trim() } })
  const { issues } = errorOf(() => loadConfigSync({}, box.options({ env: { VARVE_KEY_FILE: 'key' } })))
  expect(issues[0].message).toContain('key, which VARVE_KEY_FILE names, is empty')
})
