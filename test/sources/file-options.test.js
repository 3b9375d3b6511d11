import { conventions, fromFile, fromFolder, loadConfigSync, t } from 'varve'
import { describe, expect, test } from 'vitest'
import { errorOf, sandbox } from '../support/sandbox.js'

describe('pick', () => {
  const manifest = '{\n  "name": "app",\n  "shop": { "version": 4.10 }\n}\n'

  test('reads one key, with its spelling and place, and saves into it', async () => {
    const box = sandbox({ 'package.json': manifest })
    const schema = { version: t.string(), port: t.port({ default: 1 }) }
    const config = loadConfigSync({ schema, sources: fromFile('package.json', { pick: 'shop' }) }, box.options())
    expect([config.values, config.warnings]).toEqual([{ version: '4.10', port: 1 }, []])
    expect(config.explain('version').origin).toMatchObject({ file: 'package.json', line: 3 })
    await config.save({ port: 80 })
    expect(box.read('package.json')).toBe(manifest.replace('4.10', '4.10, "port": 80'))
  })

  test('a file without the key counts as missing, and a save adds it', async () => {
    const box = sandbox({ 'a.toml': 'x = 1\n' })
    const load = (more) =>
      loadConfigSync({ sources: fromFile('a.toml', { pick: 'tool.shop', ...more }) }, box.options())
    expect(errorOf(load).issues[0].message).toBe('a.toml has no key tool.shop')
    await load({ optional: true }).save({ port: 80 })
    expect(load().values).toEqual({ port: 80 })
  })

  test('a search goes on past a file without the key', async () => {
    const box = sandbox({ 'package.json': manifest, 'a/package.json': {} })
    const sources = fromFile('package.json', { pick: 'shop', search: true })
    await loadConfigSync({ sources }, box.options({ cwd: box.path('a') })).save({ version: 5 })
    expect(JSON.parse(box.read('package.json')).shop).toEqual({ version: 5 })
  })

  test('create puts the first values under the key', () => {
    const box = sandbox()
    const sources = fromFile('a.json', { pick: 'shop', create: { port: 80 } })
    expect(loadConfigSync({ sources }, box.options()).values).toEqual({ port: 80 })
    expect(JSON.parse(box.read('a.json'))).toEqual({ shop: { port: 80 } })
  })

  test('a single value cannot be picked', () => {
    const options = sandbox({ 'package.json': manifest }).options()
    const [issue] = errorOf(() =>
      loadConfigSync({ sources: fromFile('package.json', { pick: 'name' }) }, options),
    ).issues
    expect(issue).toMatchObject({ message: expect.stringContaining('holds no keys'), origin: { line: 2 } })
  })
})

test('required fails unless config/ has a file that is read', () => {
  const load = (files) =>
    loadConfigSync({ sources: conventions({ required: true }), profile: 'live' }, sandbox(files).options())
  expect(errorOf(() => load({})).message).toContain('config has no file to read')
  expect(errorOf(() => load({ 'config/other.json': {}, '.env': 'A=1' })).message).toContain('default.*, live.*')
  expect(load({ 'config/live.json': { a: 1 } }).values).toEqual({ a: 1 })
})

test('fromFolder searches upward for the nearest folder', () => {
  const box = sandbox({ 'parts/db.json': { far: true }, 'a/parts/db.json': { near: true }, 'a/b/parts': 'a file' })
  const sources = fromFolder('parts', { search: true })
  expect(loadConfigSync({ sources }, box.options({ cwd: box.path('a/b') })).values).toEqual({ db: { near: true } })
})
