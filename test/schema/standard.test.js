import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import * as v from 'valibot'
import { loadConfigSync } from 'varve'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { errorOf, sandbox } from '../support/sandbox.js'
import { load, said } from './standard-support.js'

const twice = (text) => text + text
const quoting = (text) => `will not take ${text.toUpperCase()}`
const LIBRARIES = {
  zod: z.object({
    port: z.int().min(1).default(80).meta({ description: 'Where to listen', 'x-flag': '-p' }),
    db: z.object({
      poolSize: z.int().default(10),
      password: z
        .string()
        .refine((text) => text.length > 9, { error: ({ input }) => quoting(input) })
        .optional(),
    }),
    name: z.string().transform(twice).prefault('a'),
    workers: z.union([z.int(), z.literal('auto')]).optional(),
    zones: z.array(z.number()).optional(),
    since: z.date().optional(),
    id: z.bigint().optional(),
    strict: z.strictObject({ on: z.boolean().optional() }).optional(),
    loose: z.looseObject({ on: z.boolean().optional() }).optional(),
  }),
  valibot: toStandardJsonSchema(
    v.object({
      port: v.optional(
        v.pipe(
          v.number(),
          v.integer(),
          v.minValue(1),
          v.description('Where to listen'),
          v.metadata({ 'x-flag': '-p' }),
        ),
        80,
      ),
      db: v.object({
        poolSize: v.optional(v.pipe(v.number(), v.integer()), 10),
        password: v.optional(
          v.pipe(
            v.string(),
            v.check(
              (text) => text.length > 9,
              ({ input }) => quoting(input),
            ),
          ),
        ),
      }),
      name: v.optional(v.pipe(v.string(), v.transform(twice)), 'a'),
      workers: v.optional(v.union([v.number(), v.literal('auto')])),
      zones: v.optional(v.array(v.number())),
      since: v.optional(v.date()),
      id: v.optional(v.bigint()),
      strict: v.optional(v.strictObject({ on: v.optional(v.boolean()) })),
      loose: v.optional(v.looseObject({ on: v.optional(v.boolean()) })),
    }),
  ),
  arktype: type({
    port: type('number.integer >= 1').configure({ description: 'Where to listen', 'x-flag': '-p' }, 'self').default(80),
    db: {
      poolSize: 'number.integer = 10',
      'password?': type('string').narrow(
        (text, context) => text.length > 9 || context.reject({ message: quoting(text) }),
      ),
    },
    name: type('string').pipe(twice).default('a'),
    'workers?': "number | 'auto'",
    'zones?': 'number[]',
    'since?': 'Date',
    'id?': 'bigint',
    'strict?': { '+': 'reject', 'on?': 'boolean' },
    'loose?': { 'on?': 'boolean', '[string]': 'unknown' },
  }),
}

describe.each(Object.entries(LIBRARIES))('%s', (_library, schema) => {
  test('applies nested defaults, and transforms once', () => {
    const config = load(schema)
    expect(config.values).toEqual({ port: 80, db: { poolSize: 10 }, name: 'aa' })
    config.set('name', 'b')
    config.set('port', 81)
    expect(config.fork().values.name).toBe('bb')
    expect(Object.isFrozen(config.values.db)).toBe(true)
  })

  test('binds and converts variables and flags', () => {
    const env = {
      APP_DB_POOL_SIZE: '3',
      APP_WORKERS: '4',
      APP_ZONES: '1,2',
      APP_SINCE: '2030-01-31',
      APP_ID: '9007199254740993',
    }
    expect(load(schema, {}, { env, argv: ['-p', '8080', '--strict.on'] }).values).toEqual({
      port: 8080,
      db: { poolSize: 3 },
      name: 'aa',
      workers: 4,
      zones: [1, 2],
      since: new Date('2030-01-31'),
      id: 9007199254740993n,
      strict: { on: true },
    })
  })

  test('shows defaults in help and explain', () => {
    const config = load(schema, { db: { pool_size: 2 } })
    expect(config.help()).toMatch(/-p, --port <int> +Where to listen\n +\(default: 80; variable: APP_PORT\)/)
    expect(config.explain('port').origin).toEqual({ source: 'default' })
    expect(config.explain('db.poolSize')).toMatchObject({ value: 2, shadowed: [{ value: 10 }] })
  })

  test('reports each issue with its origin', () => {
    const box = sandbox({ 'config/default.yaml': 'db:\n  poolSize: ten\nzones: [1, x]\n' })
    const { issues } = errorOf(() => loadConfigSync({ name: 'app', schema }, box.options({ env: { APP_PORT: '0' } })))
    expect(issues.toSorted((one, other) => one.path.localeCompare(other.path))).toMatchObject([
      { path: 'db.poolSize', message: 'expected an integer, got "ten"', origin: { line: 2, column: 13 } },
      { path: 'port', message: 'expected an integer of at least 1, got "0"', origin: { variable: 'APP_PORT' } },
      { path: 'zones[1]', message: 'expected a number, got "x"', origin: { line: 3 } },
    ])
  })

  test('hides a secret that the message quotes', () => {
    const error = errorOf(() => load(schema, { db: { password: 'medlar-7' } }))
    expect(error.issues).toMatchObject([{ code: 'invalid', path: 'db.password' }])
    expect(JSON.stringify(error)).not.toMatch(/medlar/i)
  })

  test('lets strict and loose objects decide about undeclared keys', () => {
    const config = load(schema, { prot: 1, loose: { more: 1 } })
    expect(config.values.loose).toEqual({ more: 1 })
    expect(config.values.prot).toBeUndefined()
    expect(config.warnings).toMatchObject([{ code: 'unknown', hint: 'Did you mean port?' }])
    expect(said(schema, { strict: { more: 1 } })).toEqual(['strict.more matches no setting'])
    expect(said(schema, { prot: 1 }, { unknown: 'error' })).toEqual(['prot matches no setting'])
  })

  test('clears an optional key with null, and never rounds', () => {
    expect(load(schema, { zones: null }).values).not.toHaveProperty('zones')
    expect(said(schema, { port: 9007199254740993n })).toHaveLength(1)
  })
})

test.each([
  [
    'an async rule',
    z.object({
      a: z
        .string()
        .default('')
        .refine(async () => true),
    }),
    'keep it synchronous',
  ],
  ['valibot unwrapped', v.object({}), 'toStandardJsonSchema'],
  ['no object', z.string(), 'put the value under a key'],
])('%s is a fault of the schema', (_what, schema, hint) => {
  expect(errorOf(() => load(schema)).issues).toMatchObject([{ code: 'schema', hint: expect.stringContaining(hint) }])
})

test('valibot names the key inside a union', () => {
  const schema = toStandardJsonSchema(v.object({ cache: v.union([v.boolean(), v.object({ ttl: v.number() })]) }))
  expect(said(schema, { cache: { ttl: 'x' } })).toEqual(['cache.ttl expected a number, got "x"'])
})

test('a transform that throws gives away no piece of a secret', () => {
  const schema = toStandardJsonSchema(v.object({ token: v.pipe(v.string(), v.transform(JSON.parse)) }))
  const { message } = errorOf(() => load(schema, { token: 'medlar-0123456789-0123456789-0123456789' }))
  expect(message).toContain('is not valid JSON')
  expect(message).not.toContain('medl')
})

test('a default that the library refuses is a fault of the schema', () => {
  const schema = z.object({ a: z.int().min(5).prefault(1) })
  expect(errorOf(() => load(schema)).issues).toMatchObject([{ code: 'schema', path: 'a' }])
})

test('a t schema loads none of this, and zod no JSON Schema validator', () => {
  const loaded = (schema) => {
    const script = `const { loadConfigSync, t } = require('varve'); loadConfigSync({ schema: ${schema} }); console.log(Object.keys(require.cache).join())`
    return sandbox().link('zod').node(['-e', script]).stdout
  }
  expect(loaded('{ port: t.port({ default: 1 }) }')).toMatch(/^(?!.*(schema-json|standard|cfworker)).*index\.cjs/)
  expect(loaded("require('zod').object({})")).toMatch(/^(?!.*cfworker).*shared-standard/)
})
