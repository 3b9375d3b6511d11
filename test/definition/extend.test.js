import { defineConfig, extendConfig, fromObject, jsonSchema, loadConfigSync, t } from 'varve'
import * as core from 'varve/core'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { errorOf } from '../support/sandbox.js'

const load = (definition, values = {}) => loadConfigSync(definition, { sources: [fromObject(values)], env: {} })
const faults = (action) => errorOf(action).issues.map(({ path, message }) => `${path} ${message}`.trim())

test('groups merge deeply, a field replaces a field, and the base stays as it was', () => {
  const base = defineConfig({ schema: { level: 'info', db: { host: 'localhost', pool: { size: 10 } } } })
  const more = { level: t.enum(['low'], { default: 'low' }), db: { pool: { idle: t.duration({ default: '5s' }) } } }
  expect(load(extendConfig(base, { schema: more })).values).toEqual({
    level: 'low',
    db: { host: 'localhost', pool: { size: 10, idle: 5000 } },
  })
  expect(load(base).values).toEqual({ level: 'info', db: { host: 'localhost', pool: { size: 10 } } })
})

test('a t.group keeps its options, and its new members their variables', () => {
  const base = { schema: t.group({ mail: t.group({ host: t.string() }, { optional: true, secret: true }) }) }
  const app = core.extendConfig(base, { schema: { mail: { from: t.email({ env: 'SENDER' }) } } })
  expect(load(app).values).toEqual({})
  const config = core.loadConfigSync(app, { env: { MAIL_HOST: 'mail.test', SENDER: 'a@b.test' } })
  expect(config.values).toEqual({ mail: { host: 'mail.test', from: 'a@b.test' } })
  expect(JSON.stringify(config)).not.toMatch(/\.test/)
})

test('a secret that is declared again stays one, unless it says otherwise', () => {
  const base = { schema: { pin: t.string({ secret: true }), codes: t.list(t.int(), { secret: true }) } }
  const kept = load(extendConfig(base, { schema: { pin: 'plum', codes: t.list(t.int(), { default: ['4711'] }) } }))
  expect(kept.values).toEqual({ pin: 'plum', codes: [4711] })
  expect(JSON.stringify(kept)).not.toMatch(/plum|4711/)
  const open = extendConfig(base, { schema: { pin: t.string({ default: 'plum', secret: false }) } })
  expect(load(open, { codes: [] }).toJSON().pin).toBe('plum')
})

test('both checks run, and a wrong answer from either is refused', () => {
  const complain = (message) => ({ check: () => [{ path: 'port', message }] })
  const base = { schema: { port: 1 }, ...complain('first') }
  expect(faults(() => load(extendConfig(base, complain('second'))))).toEqual(['port first', 'port second'])
  expect(faults(() => load(extendConfig(base, { check() {} })))).toEqual(['port first'])
  expect(faults(() => load(extendConfig(base, { check: () => false })))).toEqual([expect.stringContaining('a list')])
})

test('the second derive sees what the first added, and both count', () => {
  const base = { schema: { host: 'a' }, derive: ({ host }) => ({ links: { home: `https://${host}` }, kept: 1 }) }
  const app = extendConfig(base, {
    derive: ({ links }) => ({ links: { help: `${links.home}/help` }, kept: undefined }),
  })
  expect(load(app).values).toEqual({ host: 'a', kept: 1, links: { home: 'https://a', help: 'https://a/help' } })
  expect(faults(() => load(extendConfig(base, { derive: () => 1 })))).toEqual(['derive must return a plain object'])
})

test('lists add up, tables merge by key, and other options are replaced unless undefined', () => {
  const [one, two] = [() => '1', () => '2']
  const base = {
    name: 'base',
    cwd: '/srv',
    profile: ['a'],
    secrets: ['a'],
    public: ['b'],
    limits: { size: 1, depth: 2 },
  }
  const more = { name: 'app', cwd: undefined, profile: ['b'], secrets: ['c', 'a'], public: ['d'], limits: { size: 3 } }
  const tables = (table) => ({ resolvers: table, parsers: table })
  expect(extendConfig({ ...base, ...tables({ a: one, b: one }) }, { ...more, ...tables({ b: two }) })).toEqual({
    ...{ name: 'app', cwd: '/srv', profile: ['b'], secrets: ['a', 'c'], public: ['b', 'd'] },
    limits: { size: 3, depth: 2 },
    ...tables({ a: one, b: two }),
  })
})

test("another library's schema is kept or nested, and never merged", () => {
  const queue = z.object({ retries: z.number().default(3) })
  expect(load(extendConfig({ schema: queue }, { name: 'app' })).values).toEqual({ retries: 3 })
  const nested = extendConfig({ schema: { port: 1, queue } }, { schema: { queue, other: queue } })
  expect(load(nested, { other: { retries: '4' } }).values).toEqual({
    port: 1,
    queue: { retries: 3 },
    other: { retries: 4 },
  })
  for (const schema of [z.object({}), jsonSchema({ type: 'object' }), { port: 1 }]) {
    expect(faults(() => extendConfig({ schema: queue }, { schema }))).toEqual([expect.stringContaining('only groups')])
    expect(errorOf(() => extendConfig(nested, { schema: { queue: schema } })).issues[0].path).toBe('queue')
  }
})

test('what is no definition is refused', () => {
  expect(faults(() => extendConfig(load({}), {}))).toEqual(['extendConfig needs two definitions'])
  expect(faults(() => extendConfig(undefined, {}))).toEqual(['extendConfig needs two definitions'])
  expect(faults(() => extendConfig({}, { port: t.port() }))).toEqual(['the definition has no option port'])
  expect(faults(() => extendConfig({ secrets: ['a'] }, { secrets: 'pin' }))).toEqual([
    'the option secrets must be a list',
  ])
})
