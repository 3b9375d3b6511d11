import { loadConfigSync, t } from 'varve'
import { describe, expect, test } from 'vitest'
import { errorOf, sandbox } from '../support/sandbox.js'

const SHARED = 'JNe3ovVOCiZ8AoJLShkDvcfrpawR4z3fKjEdw4ZAELk'
const PUBLIC = 'varve-public-nsp8k24DmGHZiz5IJgXgOYDKY0YdCLREEFcGvzTdY2g'
const PRIVATE = 'varve-private-F1r2m4CE80ZKGobYKeLQC5AaF6cptYayagT6erVaaOY'
const OTHER = {
  public: 'varve-public-U19Z6IgLScuc-0pZ9i-FhhUnOBjT79slTAricf0ReUY',
  private: 'varve-private-l8HvTiLpySbD6V6ngLupWV7Z5XSqiX2_rIsyUMHmlLY',
}
// `tangerine-41 ü` for db.password, as the first release wrote it.
const RELEASED =
  'enc:eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIiwia2lkIjoiVVZfZ2tydFUiLCJwYXRoIjoiZGIucGFzc3dvcmQifQ..b70Br4pqi7jbTUoK.ZDFjUmlPWeQbYyajufkA.PCm9Bd57emxeYkBBVr4diA'

const text = (more) => t.string({ optional: true, ...more })
const schema = {
  motto: text(),
  db: { password: text(), pin: t.int({ optional: true, secret: true }), code: text({ secret: true }) },
}

function project(files, encryptTo) {
  const box = sandbox(files).link()
  const define = (key) =>
    box.write(
      'varve.config.mjs',
      `import { t } from 'varve'
const text = (more) => t.string({ optional: true, ...more })
const schema = { motto: text(), db: { password: text(), pin: t.int({ optional: true, secret: true }), code: text({ secret: true }) } }
export default { name: 'app', schema, encryptTo: ${JSON.stringify(key)} }`,
    )
  define(encryptTo)
  return {
    ...box,
    define,
    run: (line, ...keys) => box.varve(line.split(' '), { env: { VARVE_KEY: keys.join() } }),
    load: (encryptionKeys, more) =>
      loadConfigSync({ name: 'app', schema }, box.options({ encryptionKeys, ...more })).values,
  }
}
const passes = { status: 0, stderr: expect.not.stringMatching(/warning|problem|plain text/) }

test('a second person, with only the public key, adds secrets to a file that has others', () => {
  const box = project({ 'config/default.yaml': 'db:\n  password: plum # first\n' })
  const pair = JSON.parse(box.run('keygen --pair').stdout)
  expect(pair).toEqual({
    public: expect.stringMatching(/^varve-public-/),
    private: expect.stringMatching(/^varve-private-/),
  })
  box.define(pair.public)
  expect(box.run('encrypt db.password')).toMatchObject(passes)
  const before = box.read('config/default.yaml')

  const setting = box.run('set db.pin 4711 --to config/default.yaml')
  expect(box.read('config/default.yaml').replace(before, '')).toMatch(/^ {2}pin: enc:\S+\n$/)
  expect(box.load(pair.private)).toEqual({ db: { password: 'plum', pin: 4711 } })
  expect(setting).toMatchObject(passes)
  expect(box.run('set db.pin many')).toMatchObject({ status: 1 })
  expect(box.run('get db.password --reveal')).toMatchObject({ status: 1, stdout: '' })
  expect(box.run('decrypt db', pair.private)).toMatchObject(passes)
  expect(box.read('config/default.yaml')).toBe('db:\n  password: plum # first\n  pin: 4711\n')
})

test('each profile has its own public key', () => {
  const box = project(
    { 'config/production.yaml': 'db:\n  password: plum\n' },
    { default: PUBLIC, production: OTHER.public },
  )
  box.run('encrypt db.password --profile production')
  box.run('set db.code fig')
  expect(box.load(PRIVATE)).toEqual({ db: { code: 'fig' } })
  expect(box.load(OTHER.private, { profile: 'production', local: false })).toEqual({ db: { password: 'plum' } })
})

test('a key that is no secret is not encrypted to a public key, and such a value does not open there', () => {
  const files = { 'config/default.yaml': 'motto: plum\ndb:\n  code: fig\n' }
  const box = project(files, PUBLIC)
  expect(box.run('encrypt motto')).toMatchObject({ status: 1, stderr: expect.stringContaining('declare it secret') })
  expect(box.read('config/default.yaml')).toBe(files['config/default.yaml'])
  box.run('encrypt db.code')
  expect(errorOf(() => box.load(PRIVATE, { secrets: ['!db.code'] })).message).toContain('only a secret may be')
})

test.each([PRIVATE, SHARED, { production: PRIVATE }])(
  'a key that decrypts is refused as encryptTo (%#)',
  (encryptTo) => {
    const { message } = errorOf(() => project({}).load(undefined, { encryptTo }))
    expect(message).toContain('encryptTo needs a public key')
    expect(message).not.toMatch(/F1r2m4CE|JNe3ovVO/)
  },
)

test('encrypt names the plain text that an earlier YAML document holds', () => {
  const box = project({ 'config/default.yaml': 'DB:\n  password: fig\n---\nmotto: a\n---\ndb:\n  password: plum\n' })
  for (const _again of [1, 2]) {
    const { stderr } = box.run('encrypt db.password', SHARED)
    expect(stderr.match(/still in plain text at .*/g)).toEqual(['still in plain text at config/default.yaml:2'])
  }
})

describe('rotate', () => {
  const released = { 'config/default.yaml': `db:\n  password: ${RELEASED}\n` }
  const db = { password: 'tangerine-41 ü' }

  test("moves the first release's values to a pair, to another, and back", () => {
    const box = project(released)
    for (const keys of [
      [PRIVATE, SHARED],
      [OTHER.private, PRIVATE],
      [SHARED, OTHER.private],
    ]) {
      expect(box.run('rotate', ...keys)).toMatchObject(passes)
      expect(box.load(keys[0])).toEqual({ db })
    }
  })

  test('moves them to encryptTo with only the old key, in every profile, and can be run again', () => {
    const box = project({ ...released, '.env.production': 'APP_DB_PIN=4711\n' })
    box.run('encrypt db.pin --profile production', SHARED)
    box.define(PUBLIC)
    expect(box.run('rotate', SHARED)).toMatchObject(passes)
    expect(box.load(PRIVATE, { profile: 'production' })).toEqual({ db: { ...db, pin: 4711 } })
    expect(box.run('rotate', SHARED)).toMatchObject({ status: 0, stderr: 'nothing to rotate\n' })
    expect(box.run('rotate', OTHER.private, PRIVATE).stderr).toContain('encryptTo still names the old key')
    expect(box.load(OTHER.private)).toEqual({ db })
  })

  test("gives each profile's file its own key", () => {
    const box = project(
      { ...released, 'config/production.yaml': released['config/default.yaml'] },
      { default: PUBLIC, production: OTHER.public },
    )
    expect(box.run('rotate', SHARED)).toMatchObject(passes)
    expect([box.load(PRIVATE), box.load(OTHER.private, { profile: 'production' })]).toEqual([{ db }, { db }])
  })

  test('keeps back a value that would not open under a public key', () => {
    const box = project({ ...released, 'config/production.yaml': 'motto: plum\n' })
    box.run('encrypt motto --profile production', SHARED)
    const { status, stderr } = box.run('rotate', PRIVATE, SHARED)
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/motto in config\/production.yaml is not declared secret/),
    ])
    expect(box.load([PRIVATE, SHARED], { profile: 'production' })).toEqual({ db, motto: 'plum' })
  })
})

test('the advice for a password in a plain key is one that works with a public key', () => {
  expect(project({}, PUBLIC).run('set motto postgres://app:plum@db/shop').stderr).toContain('declares it secret')
})
