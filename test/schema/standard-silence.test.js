import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import * as v from 'valibot'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { loadFiles } from '../support/load.js'
import { errorOf } from '../support/sandbox.js'
import { load, said } from './standard-support.js'

const valibot = (entries) => toStandardJsonSchema(v.object(entries))
const toUrl = (text) => new URL(text)

describe('a transform that throws', () => {
  test.each([
    ['zod', z.object({ port: z.int(), sites: z.array(z.object({ url: z.string().transform(toUrl) })).optional() })],
    [
      'valibot',
      valibot({
        port: v.number(),
        sites: v.optional(v.array(v.object({ url: v.pipe(v.string(), v.transform(toUrl)) }))),
      }),
    ],
    ['arktype', type({ port: 'number', sites: type({ url: type('string').pipe(toUrl) }).array() })],
  ])('is reported at its key, beside the other problems: %s', (_library, schema) => {
    const files = { 'config/default.yaml': 'port: x\nsites:\n  - url: https://a.test\n  - url: nowhere\n' }
    expect(errorOf(() => loadFiles({ schema }, files)).issues).toMatchObject([
      { code: 'invalid', path: 'sites[1].url', message: 'the schema threw: Invalid URL', origin: { line: 4 } },
      { code: 'invalid', path: 'port', origin: { line: 1 } },
    ])
  })

  test.each([
    ['a refinement', z.object({ a: z.string().refine(toUrl) }), { a: 'x' }, 'a'],
    ['a preprocess', z.object({ a: z.preprocess(toUrl, z.any()) }), { a: 'x' }, 'a'],
    ['a record', z.object({ a: z.record(z.string(), z.string().transform(toUrl)) }), { a: { b: 'x' } }, 'a.b'],
    [
      'a union',
      z.object({ a: z.boolean().or(z.object({ b: z.string().transform(toUrl) })) }),
      { a: { b: 'x' } },
      'a.b',
    ],
    ['a group', z.object({ a: z.object({ b: z.string() }).transform(({ b }) => toUrl(b)) }), { a: { b: 'x' } }, 'a'],
    ['the root', z.object({ a: z.string() }).transform(({ a }) => ({ a: toUrl(a) })), { a: 'x' }, ''],
  ])('is found in %s', (_what, schema, values, path) => {
    expect(said(schema, values)).toEqual([`${path} the schema threw: Invalid URL`.trim()])
  })
})

describe("zod's default of a group", () => {
  const seconds = z.number().transform((count) => count * 1000)
  const db = z.object({ host: z.string(), wait: seconds })
  const withHost = (schema) => load(z.object({ db: schema }), { db: { host: 'x' } }).values.db

  test('holds over a transform, which does not run on it', () => {
    const schema = z.object({ db: db.default({ host: 'h', wait: 5000 }) })
    expect(load(schema).values.db).toEqual({ host: 'h', wait: 5000 })
    expect(load(schema, {}, { env: { APP_DB_HOST: 'x' } }).values.db).toEqual({ host: 'x', wait: 5000 })
    const config = load(schema, {}, { env: { APP_DB_WAIT: '5000' } })
    expect(config.values.db).toEqual({ host: 'h', wait: 5_000_000 })
    expect(config.explain('db.host').origin).toEqual({ source: 'default' })
    expect(config.help()).not.toContain('required')
  })

  test('holds at any depth, inside lists, and for the rules of the group', () => {
    const pool = z.object({ host: z.string(), inner: db }).refine(({ inner }) => inner.wait === 7)
    const schema = z.object({
      all: z.array(z.object({ pool: pool.default({ host: 'a', inner: { host: 'b', wait: 7 } }) })),
    })
    expect(load(schema, { all: [{ pool: { inner: { host: 'x' } } }, { pool: { host: 'y' } }] }).values.all).toEqual([
      { pool: { host: 'a', inner: { host: 'x', wait: 7 } } },
      { pool: { host: 'y', inner: { host: 'b', wait: 7 } } },
    ])
    expect(withHost(db.default({ host: 'h', wait: 1 }).optional())).toEqual({ host: 'x', wait: 1 })
    expect(withHost(db.nullable().default({ host: 'h', wait: 1 }))).toEqual({ host: 'x', wait: 1 })
  })

  test('holds for what JSON cannot spell', () => {
    const shape = { host: z.string(), most: z.bigint(), since: z.date(), match: z.instanceof(RegExp), id: z.uuid() }
    const fixed = { most: 9223372036854775807n, since: new Date(0), match: /a/ }
    const schema = z.object(shape).default(() => ({ host: 'h', ...fixed, id: crypto.randomUUID() }))
    expect(withHost(schema)).toEqual({ host: 'x', ...fixed, id: expect.any(String) })
  })

  test('holds for its own branch of a union alone', () => {
    const branches = ['pg', 'my'].map((kind) => db.extend({ kind: z.literal(kind) }))
    const schema = z.discriminatedUnion('kind', branches).default({ kind: 'pg', host: 'h', wait: 5 })
    expect(withHost(schema)).toEqual({ kind: 'pg', host: 'x', wait: 5 })
    expect(said(z.object({ db: schema }), { db: { kind: 'my', host: 'x' } })).toEqual(['db.wait is required'])
  })

  test('holds beneath a transform of the whole group, if its keys lead to it', () => {
    const plain = z.object({ host: z.string(), port: z.int() })
    const joined = plain.transform((one) => ({ ...one, at: `${one.host}:${one.port}` }))
    expect(withHost(joined.default({ host: 'h', port: 1, at: 'h:1' }))).toEqual({ host: 'x', port: 1, at: 'x:1' })
    const moved = plain.transform((one) => ({ ...one, port: one.port + 1 })).default({ host: 'h', port: 1 })
    expect(said(z.object({ db: moved }), { db: { host: 'x' } })).toEqual([expect.stringMatching(/^db.port .*prefault/)])
  })
})

test.each([
  ['a template', z.templateLiteral([z.string().meta({ 'x-secret': true })])],
  ['the head of a pipe', z.transform(String).meta({ 'x-secret': true }).pipe(z.string())],
  ['a later rule', z.string().meta({ 'x-secret': true }).min(4)],
])("zod's secret mark holds in %s", (_where, code) => {
  expect(load(z.object({ code }), { code: 'plum' }).toJSON()).toEqual({ code: '[secret]' })
})
