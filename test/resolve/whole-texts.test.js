// A list or group that is given as one template or one encrypted text.
import { randomBytes } from 'node:crypto'
import { fromEnv, fromFile, fromObject, loadConfigSync, mount, t } from 'varve'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { issueOf, loadFiles, loadObjects } from '../support/load.js'
import { rejectionOf, sandbox } from '../support/sandbox.js'

const low = { 'config/default.json': { db: { host: 'low', poolSize: 9, tls: false }, zones: ['low'] } }
const fields = { db: { host: 'h', poolSize: 1, tls: false }, zones: t.list(t.string()) }
const zod = z.object({
  db: z.object({ host: z.string(), poolSize: z.number(), tls: z.boolean() }),
  zones: z.array(z.string()),
})

describe.each([
  ['t fields', fields],
  ['zod', zod],
  ['no schema', undefined],
])('a template, with %s,', (_kind, schema) => {
  const load = (dotenv, env) => loadFiles({ name: 'shop', schema }, { ...low, '.env': dotenv }, { env })
  const DB = '{"poolSize":3}'

  test('merges with the layers beneath and above', () => {
    const config = load('SHOP_DB=${DB}', { DB, SHOP_DB_TLS: 'on' })
    expect(config.values.db).toEqual({ host: 'low', poolSize: 3, tls: true })
    expect(config.explain('db').children.map(({ origin }) => origin.variable ?? origin.file)).toEqual([
      'config/default.json',
      'SHOP_DB',
      'SHOP_DB_TLS',
    ])
  })

  test('is refined by a variable beside it', () => {
    const { values } = load('SHOP_DB=${DB}\nSHOP_DB_TLS=on\nSHOP_ZONES=${AB},c\nSHOP_ZONES_1=z', { DB, AB: 'a,b' })
    expect(values).toEqual({ db: { host: 'low', poolSize: 3, tls: true }, zones: ['a', 'z', 'c'] })
  })

  test('keeps its other items when one is changed or added', () => {
    const config = load('SHOP_ZONES=${A},b', { A: 'a', SHOP_ZONES_0: 'z' })
    config.set('zones', { $append: ['c'] })
    expect(config.values.zones).toEqual(['z', 'b', 'c'])
  })

  test('is expanded once only', () => {
    expect(load('SHOP_ZONES=${A},b', { A: '${B}', B: 'no' }).values.zones).toEqual(['${B}', 'b'])
  })

  test('that fails is an issue while any part of it is used', () => {
    expect(issueOf(() => load('SHOP_DB=${DB}', { SHOP_DB_TLS: 'on' }))).toMatchObject({ code: 'reference', path: 'db' })
    expect(load('SHOP_ZONES=${A}', { SHOP_ZONES: 'x' }).values.zones).toEqual(['x'])
  })

  test('passes on its secrecy', () => {
    const config = load('SHOP_ZONES=${MY_TOKEN},b', { MY_TOKEN: 'plum', SHOP_ZONES_1: 'z' })
    expect(config.values.zones).toEqual(['plum', 'z'])
    expect(JSON.stringify([config, config.layers, config.explain()])).not.toContain('plum')
  })

  test('is worked out again when what it refers to changes', () => {
    const config = load('SHOP_ZONES=${db.host},b', {})
    config.set('db.host', 'next')
    expect(config.values.zones).toEqual(['next', 'b'])
  })
})

test('the keys that a template gives are matched like any others', () => {
  const env = { DB: '{"pool_size":3,"hots":"x"}' }
  const config = loadFiles({ name: 'shop', schema: fields }, { ...low, '.env': 'SHOP_DB=${DB}' }, { env })
  expect(config.values.db).toEqual({ host: 'low', poolSize: 3, tls: false })
  expect(config.warnings).toMatchObject([{ code: 'unknown', path: 'db.hots' }])
})

test('an encrypted list or map keeps what a variable does not change, and stays secret', async () => {
  const schema = { pins: t.list(t.string(), { default: [] }), names: t.map(t.string(), { default: {} }) }
  const definition = { name: 'shop', schema, encryptionKeys: randomBytes(32).toString('base64url') }
  const box = sandbox()
  const writer = loadConfigSync(definition, box.options({ secrets: ['pins', 'names'] }))
  await writer.save({ pins: ['fig', 'plum'], names: { 'a.b': 'plum' } }, { to: '.env' })
  expect(box.read('.env')).toMatch(/^SHOP_PINS=enc:\S+\nSHOP_NAMES=enc:\S+\n$/)
  const config = loadConfigSync(definition, box.options({ env: { SHOP_PINS_0: 'z', SHOP_NAMES__c: 'd' } }))
  expect(config.values).toEqual({ pins: ['z', 'plum'], names: { 'a.b': 'plum', c: 'd' } })
  expect(JSON.stringify([config, config.layers, config.explain()])).not.toMatch(/fig|plum/)
})

test('with no schema, text over a template takes the type of the value beneath both', () => {
  const files = { 'config/default.json': { port: 1 }, '.env': 'SHOP_PORT=${P}' }
  expect(loadFiles({ name: 'shop' }, files, { env: { SHOP_PORT: '80' } }).values).toEqual({ port: 80 })
})

test('a default that is written as text has items too', () => {
  const schema = { zones: t.list(t.string(), { default: 'a,b' }) }
  expect(loadObjects({ name: 'shop', schema }, [], { SHOP_ZONES_0: 'z' }).values.zones).toEqual(['z', 'b'])
})

test("a reference finds a key in its group's default", () => {
  const schema = { db: t.group({ host: t.string() }, { default: { host: 'h' } }), url: t.string() }
  const sources = fromObject({ url: 'x://${db.host}' }, { interpolate: true })
  expect(loadConfigSync({ schema, sources }).values.url).toBe('x://h')
})

test('null is empty inside a longer text', () => {
  const sources = fromObject({ none: null, text: 'a${none}b', whole: '${none}' }, { interpolate: true })
  expect(loadConfigSync({ sources }).values).toEqual({ none: null, text: 'ab', whole: null })
})

test('the profile local reads .env.local once', () => {
  const env = { NODE_ENV: 'local' }
  expect(loadFiles({}, { '.env': 'A=a', '.env.local': 'A=${A}b' }, { env }).values).toEqual({ A: 'ab' })
})

test('a variable that expands to nothing does not unmask the secret beneath it', () => {
  const sources = [fromObject({ motto: 'plum' }, { secret: true }), fromFile('.env'), fromEnv()]
  const config = loadFiles({ name: 'shop', sources }, { '.env': 'SHOP_MOTTO=${NONE:-}' })
  expect([config.values.motto, config.toJSON().motto]).toEqual(['plum', '[secret]'])
})

test('a source that is mounted on an item changes only that item', () => {
  const sources = [fromObject({ hosts: [{ a: 1 }, { a: 2 }] }), mount('hosts[1]', fromObject({ b: 3 }))]
  expect(loadConfigSync({ sources }).values.hosts).toEqual([{ a: 1 }, { a: 2, b: 3 }])
})

describe('$unset', () => {
  test('takes only the last item of a list, since the others would lose their origins', () => {
    const config = loadObjects({}, [{ zones: ['a', 'b'] }])
    expect(issueOf(() => config.set('zones[0]', { $unset: true }))).toMatchObject({ code: 'invalid', path: 'zones[0]' })
    config.set('zones[1]', { $unset: true })
    expect(config.values.zones).toEqual(['a'])
  })

  test('leaves a default that later writes build on', () => {
    const schema = { limits: t.map(t.int(), { default: { eu: 1 } }), zones: t.list(t.string(), { default: ['a'] }) }
    const config = loadObjects({ schema }, [{ limits: { asia: 3 }, zones: ['x'] }])
    config.merge({ limits: { $unset: true }, zones: { $unset: true } })
    config.merge({ limits: { us: 2 }, zones: { $append: ['b'] } })
    expect(config.values).toEqual({ limits: { eu: 1, us: 2 }, zones: ['a', 'b'] })
  })

  test('is saved without a warning that something hides it', async () => {
    const config = loadFiles({ schema: fields }, low)
    await config.save({ 'db.host': { $unset: true } })
    expect([config.values.db.host, config.warnings]).toEqual(['h', []])
  })

  test("does not lose a map's default to a key that is saved beneath it", async () => {
    const schema = { limits: t.map(t.int(), { default: { eu: 1 } }) }
    const config = loadFiles({ schema }, { 'config/local.json': { limits: { $unset: true } } })
    expect((await rejectionOf(config.save({ 'limits.us': 2 }))).issues).toMatchObject([{ code: 'conflict' }])
    expect(config.values.limits).toEqual({ eu: 1 })
  })
})
