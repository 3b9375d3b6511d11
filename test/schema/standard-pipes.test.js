import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import * as v from 'valibot'
import { jsonSchema, t } from 'varve'
import { generateEnv, generateJsonSchema } from 'varve/generate'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { loadFiles } from '../support/load.js'
import { load, said } from './standard-support.js'

const valibot = (entries) => toStandardJsonSchema(v.object(entries))
const trim = (text) => text.trim()
const SAID = { 'x-secret': true, 'x-env': 'CODE' }

test.each([
  ['zod', z.object({ pin: z.string().transform(trim).meta(SAID) })],
  ['zod, in a pipe', z.object({ pin: z.string().pipe(z.string().meta(SAID)) })],
  ['valibot', valibot({ pin: v.pipe(v.string(), v.transform(trim), v.metadata(SAID)) })],
  ['valibot, optional', valibot({ pin: v.optional(v.pipe(v.string(), v.transform(trim), v.metadata(SAID))) })],
  ['arktype', type({ pin: type('string').pipe(trim).configure(SAID) })],
])('keywords count after a transform: %s', (_library, schema) => {
  const config = load(schema, {}, { env: { CODE: 'plum' } })
  expect([config.values.pin, config.toJSON().pin]).toEqual(['plum', '[secret]'])
})

test.each([
  [
    'zod',
    z.object({
      db: z
        .string()
        .transform((text) => JSON.parse(text))
        .pipe(z.object({ pin: z.string().meta({ 'x-secret': true }) })),
    }),
  ],
  [
    'valibot',
    valibot({
      db: v.pipe(v.string(), v.parseJson(), v.object({ pin: v.pipe(v.string(), v.metadata({ 'x-secret': true })) })),
    }),
  ],
])('a secret that is declared inside what a text is parsed into is masked: %s', (_library, schema) => {
  const config = load(schema, { db: '{"pin":"plum"}' })
  expect(config.values.db.pin).toBe('plum')
  expect(JSON.stringify([config, config.layers])).not.toContain('plum')
})

test('a secret after a transform counts in a valibot union and tuple', () => {
  const pin = () => v.pipe(v.string(), v.transform(trim), v.metadata({ 'x-secret': true }))
  const schema = valibot({ a: v.union([pin(), v.boolean()]), b: v.tuple([pin()]) })
  expect(load(schema, { a: 'plum', b: ['plum'] }).toJSON()).toEqual({ a: '[secret]', b: ['[secret]'] })
})

test('text is converted for a preprocess that leaves it', () => {
  const schema = z.object({ port: z.preprocess((given) => given || undefined, z.int().optional()) })
  expect(load(schema, { port: '5' }).values.port).toBe(5)
  expect(said(schema, { port: 'x' })).toEqual(['port expected an integer, got "x"'])
})

test('preprocess gets the text', () => {
  const schema = z.object({
    on: z.preprocess((text) => text === 'true', z.boolean()),
    all: z.preprocess((text) => text.split(';'), z.array(z.string())),
  })
  expect(load(schema, {}, { env: { APP_ON: 'true', APP_ALL: 'a,b;c' } }).values).toEqual({
    on: true,
    all: ['a,b', 'c'],
  })
})

test('what a zod transform throws is told, and an async one is still the fault of the schema', () => {
  expect(said(z.object({ a: z.string().transform((text) => new URL(text)) }), { a: 'x' })).toEqual([
    'a the schema threw: Invalid URL',
  ])
  expect(said(z.object({ a: z.string().transform(async (text) => text) }), { a: 'x' })[0]).toContain('gave a promise')
})

test('a key that a transform has moved does not claim to be a default', () => {
  const schema = z.object({ a: z.int() }).transform(({ a }) => ({ b: a }))
  expect(load(schema, { a: 1 }).explain('b').origin).toEqual({ source: 'schema' })
})

test.each([
  ['zod', z.object({ id: z.string().default(() => crypto.randomUUID()) })],
  ['valibot', valibot({ id: v.optional(v.string(), () => crypto.randomUUID()) })],
])('a random default is applied, and is in no document: %s', (_library, schema) => {
  expect(load(schema).values.id).toHaveLength(36)
  for (const generate of [generateEnv, generateJsonSchema]) expect(generate({ schema })).toBe(generate({ schema }))
})

describe('unions', () => {
  const tagged = (kind, shape) => z.object({ kind: z.literal(kind), ...shape })

  test("one branch's default does not reach another", () => {
    const branches = [tagged('pg', { port: z.int().default(1) }), tagged('my', { port: z.int().default(2) })]
    const schema = z.object({ db: z.discriminatedUnion('kind', branches).default({ kind: 'pg', port: 3 }) })
    expect(load(schema, {}, { env: { APP_DB_KIND: 'my' } }).values.db).toEqual({ kind: 'my', port: 2 })
    expect(load(schema, { db: { kind: 'pg' } }).values.db).toEqual({ kind: 'pg', port: 3 })
    expect(load(schema, { db: { port: 4 } }).values.db).toEqual({ kind: 'pg', port: 4 })
  })

  test('a number stays as written wherever its branch wants text', () => {
    const files = { 'config/default.yaml': 'a: 4.10\nb: [4.10, 4.10]\nc: { kind: text, id: 007 }\n' }
    const schema = z.object({
      a: z.union([z.boolean(), z.string()]),
      b: z.tuple([z.string(), z.number()]),
      c: z.discriminatedUnion('kind', [tagged('text', { id: z.string() }), tagged('count', { id: z.int() })]),
    })
    expect(loadFiles({ schema }, files).values).toEqual({ a: '4.10', b: ['4.10', 4.1], c: { kind: 'text', id: '007' } })
    expect(
      loadFiles({ schema: jsonSchema({ properties: { a: { type: ['string', 'boolean'] } } }) }, files).values.a,
    ).toBe('4.10')
  })

  test('a boolean branch is reached by a switch, and by text that is no URL', () => {
    const schema = z.object({
      tls: z.union([z.boolean(), z.object({ ca: z.string() })]).optional(),
      proxy: z.union([z.url(), z.literal(false)]).optional(),
    })
    expect(load(schema, {}, { argv: ['--tls'], env: { APP_PROXY: 'false' } }).values).toEqual({
      tls: true,
      proxy: false,
    })
    expect(load(schema, {}, { argv: ['--no-tls', '--no-proxy'] }).values).toEqual({ tls: false, proxy: false })
  })
})

test('the keys of a record over an enum are known', () => {
  const schema = z.object({ quota: z.record(z.enum(['eu', 'us']), z.int()) })
  expect(load(schema, {}, { env: { APP_QUOTA_EU: '5', APP_QUOTA_US: '6' } }).values.quota).toEqual({ eu: 5, us: 6 })
})

test.each([
  ['t', { db: t.group({ size: t.int() }, { default: { size: 5 } }) }],
  ['zod', z.object({ db: z.object({ size: z.int() }).default({ size: 5 }) })],
])('$unset leaves what the default of a group gives: %s', (_library, schema) => {
  const files = { 'config/default.yaml': 'db: {size: 7}', 'config/local.yaml': 'db: {size: {$unset: true}}' }
  expect(loadFiles({ schema }, files).explain('db.size')).toMatchObject({ value: 5, origin: { source: 'default' } })
})
