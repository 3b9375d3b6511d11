import { jsonSchema, loadConfigSync, loadPublic, t } from 'varve'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { errorOf, rejectionOf } from '../support/sandbox.js'

const SCHEMA = { title: 'Shop', link: '', db: { password: t.string(), port: 5432 } }
const DSN = 'https://0123456789abcdef0123456789abcdef@errors.test/1'
const resolvers = { pass: () => expect.fail('a resolver was asked') }

function define(listed, values, more) {
  const sources = { name: 'file', load: () => ({ values, interpolate: true }) }
  return { schema: SCHEMA, public: listed, sources, resolvers, env: {}, ...more }
}

test.each([undefined, 'enc:a.b.c.d.e', '${ABSENT}', 'pass://db'])(
  'loadPublic has no need of a secret %s',
  async (password) => {
    expect(await loadPublic(define(['title'], { db: { password, port: 'none' } }))).toEqual({ title: 'Shop' })
  },
)

test('loadPublic takes a JSON Schema, and a part of a nested zod schema', async () => {
  const schema = jsonSchema({ type: 'object', required: ['a', 'b'], properties: { a: { type: 'integer' } } })
  expect(await loadPublic(define(['a'], { a: 1 }, { schema }))).toEqual({ a: 1 })
  const queue = z.object({ url: z.string(), retries: z.number().default(2) })
  expect(await loadPublic(define(['queue.retries'], {}, { schema: { queue } }))).toEqual({ queue: { retries: 2 } })
})

test.each([
  ['link', { link: 'a${db.password}', db: { password: 'plum' } }, 'takes in a secret'],
  ['link', { link: 'pass://db' }, 'comes from a source of secrets'],
  ['link', { link: 'https://shop:plum@api.test' }, 'holds a URL with a password'],
  ['db', { db: { password: 'plum' } }, 'looks like a secret'],
])('a public %s with %j is refused', async (path, values, reason) => {
  const { message } = await rejectionOf(loadPublic(define([path], values)))
  expect(message).toContain(`is public, but ${reason}`)
  expect(message).not.toContain('plum')
})

test('a path that is listed exactly overrides the guesses', async () => {
  const schema = { sentryDsn: DSN, mapsKey: 'plum', contact: 'https://shop.test:8080/?to=a@b.test' }
  expect(await loadPublic(define(Object.keys(schema), {}, { schema }))).toEqual(schema)
})

test('a change that would make a secret public is refused', () => {
  const config = loadConfigSync(define(['links'], {}, { schema: { links: t.map('', { default: {} }) } }))
  expect(errorOf(() => config.set('links.apiToken', 'plum')).issues[0].path).toBe('links.apiToken')
  expect(config.publicValues).toEqual({ links: {} })
})

test('a misspelt path is refused, also beside a derive, whose own keys may be absent', () => {
  const load = (path) =>
    loadConfigSync(define([path], {}, { schema: { apiUrl: '' }, derive: () => ({ apiUrls: undefined }) }))
  expect(errorOf(() => load('apiURL')).message).toContain('Did you mean apiUrl?')
  expect(load('apiUrls').publicValues).toEqual({})
})
