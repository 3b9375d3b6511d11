// Whoever can only use the page, set a value or write to a remote store must not get a secret shown at another key.
import { fromDotenv, fromFile, loadConfig, t } from 'varve'
import { fromHttp } from 'varve/http'
import { describe, expect, onTestFinished, test } from 'vitest'
import { sandbox } from '../support/sandbox.js'
import { startHttp } from '../support/servers/http.js'
import { served } from '../ui/support.js'
import { expectHidden, MARKER } from './support.js'

const encryptionKeys = 'JNe3ovVOCiZ8AoJLShkDvcfrpawR4z3fKjEdw4ZAELk'
const schema = {
  token: t.string({ optional: true }),
  db: { password: t.string({ optional: true }) },
  motto: t.string({ default: '' }),
  open: t.string({ default: '', secret: false }),
  list: t.list(t.string(), { default: [] }),
  map: t.map(t.string(), { default: {} }),
}

/** Secrets by reference, encrypted and in a variable, and the values that try to reach them from another key. */
async function plant() {
  const box = sandbox({ 'base.json': { token: 'safe://shop/token' } })
  const asked = []
  const resolvers = { safe: (reference) => asked.push(reference) && MARKER }
  const definition = { name: 'app', schema, resolvers, encryptionKeys, env: { ADMIN_TOKEN: MARKER } }
  const writer = await loadConfig({ ...definition, cwd: box.cwd, sources: [fromFile('base.json')] })
  await writer.save({ 'db.password': `${MARKER.slice(0, -1)}!` })
  const base = JSON.parse(box.read('base.json'))
  const texts = [
    'safe://shop/token',
    'safe://admin/key',
    '${token}',
    '${db.password}',
    '${ADMIN_TOKEN}',
    base.db.password,
  ]
  const attempts = texts.flatMap((text) => [
    ['motto', text],
    ['open', text],
    ['open', { $replace: text }],
    ['open', { $append: text }],
    ['open', JSON.stringify({ $replace: text })],
    ['list', [text]],
    ['list', `a,${text}`],
    ['list', [`a,${text}`]],
    ['map', { a: text }],
    ['map', JSON.stringify({ a: text })],
  ])
  return { definition, base, attempts, asked }
}

const others = ({ token: _token, db: _db, ...rest }) => structuredClone(rest)

describe.each([
  ['own.yaml', () => fromFile('own.yaml', { optional: true, interpolate: true })],
  ['own.env', () => fromDotenv('own.env')],
])('with %s to save to', (file, source) => {
  const start = async () => {
    const { definition, base, ...rest } = await plant()
    const files = { 'base.json': base, [file]: '' }
    return {
      ...rest,
      ...(await served({ ...definition, files, sources: [fromFile('base.json'), source()], page: { to: file } })),
    }
  }

  test('the page gets no secret to another key, and has no resolver asked', async () => {
    const { attempts, asked, config, save, heard } = await start()
    for (const [path, value] of [
      ...attempts,
      ['motto', { $secret: 'token' }],
      ['list', [{ $secret: 'db.password' }]],
    ]) {
      expect((await save({ [path]: value })).status, JSON.stringify(value)).toBeLessThan(500)
      expectHidden(others(config.values))
    }
    expect(await save({ motto: 'plain' })).toMatchObject({ status: 200 })
    expectHidden(heard)
    expect(asked).not.toContain('safe://admin/key')
  })

  test('set gets none there, nor does saving what it holds', async () => {
    const { attempts, asked, config } = await start()
    for (const [path, value] of attempts) {
      try {
        config.set(path, value)
        await config.save(undefined, { to: file })
      } catch (error) {
        expect(error.name).toBe('ConfigError')
        expectHidden(error)
      }
      expectHidden(others(config.values))
      config.unset(path)
    }
    expect(asked).not.toContain('safe://admin/key')
  })
})

test.each([
  ['no references', {}],
  ['a prefix', { resolve: ['safe://shop/'] }],
])('a remote store that is allowed %s has no secret shown', async (_name, options) => {
  const { definition, base, attempts, asked } = await plant()
  const site = await startHttp({})
  onTestFinished(() => site.stop())
  const files = { 'base.json': base }
  const { config, state, heard } = await served({
    ...definition,
    files,
    sources: [fromFile('base.json'), fromHttp(site.url, options)],
  })
  let refusals = 0
  for (const [path, value] of attempts) {
    site.answer = { [path]: value }
    const error = await config.reload().then(
      () => undefined,
      (reason) => reason,
    )
    if (error) refusals++
    await state()
    expectHidden(error, config.toJSON(), config.explain(), options.resolve ? undefined : others(config.values))
  }
  expectHidden(heard)
  expect(asked).not.toContain('safe://admin/key')
  expect(refusals).toBeGreaterThan(0)
  expect(refusals).toBeLessThan(attempts.length)
})

test('the page edits around a reference in a list, and cannot move it', async () => {
  const users = t.list({ name: t.string(), token: t.string({ optional: true }) })
  const files = { 'own.yaml': 'users:\n  - name: a\n    token: safe://a\n' }
  const { box, save, heard } = await served({ files, schema: { users }, resolvers: { safe: () => MARKER } })
  expect(await save({ users: (list) => list.push({ name: 'b' }) })).toMatchObject({ issues: [] })
  expect(await save({ users: (list) => (list[0].name = 'c') })).toMatchObject({ issues: [] })
  const text = 'users:\n  - name: c\n    token: safe://a\n  - name: b\n'
  expect(box.read('own.yaml')).toBe(text)
  for (const move of [
    (list) => list.reverse(),
    (list) => (list[1].token = list[0].token),
    (list) => (list[1].name = list[0].token),
  ]) {
    expect((await save({ users: move })).issues, String(move)).toHaveLength(1)
  }
  expect(box.read('own.yaml')).toBe(text)
  expectHidden(heard)
})

test('the page cannot have an answer written by renaming its key in a map', async () => {
  const files = { 'own.yaml': 'keys:\n  a: safe://a\n' }
  const definition = { schema: { keys: t.map(t.string(), { secret: true }) }, resolvers: { safe: () => MARKER } }
  const { box, save } = await served({ files, ...definition })
  expect((await save({ keys: { b: { $secret: 'keys.a' } } })).issues).toHaveLength(1)
  expect(box.read('own.yaml')).toBe(files['own.yaml'])
})
