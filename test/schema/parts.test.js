import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import * as v from 'valibot'
import { jsonSchema, t } from 'varve'
import { generateEnv, generateJsonSchema, generateMarkdown, generateTypes } from 'varve/generate'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { loadFiles } from '../support/load.js'
import { errorOf } from '../support/sandbox.js'
import { load, said } from './standard-support.js'

const SECRET = { 'x-secret': true }
const LIBRARIES = {
  zod: {
    mail: z.object({ host: z.string(), port: z.int().default(25), code: z.string().optional().meta(SECRET) }),
    count: z.int(),
    usual: z.int().default(3),
    maybe: z.int().optional(),
  },
  valibot: {
    mail: toStandardJsonSchema(
      v.object({
        host: v.string(),
        port: v.optional(v.pipe(v.number(), v.integer()), 25),
        code: v.optional(v.pipe(v.string(), v.metadata(SECRET))),
      }),
    ),
    count: toStandardJsonSchema(v.pipe(v.number(), v.integer())),
    usual: toStandardJsonSchema(v.optional(v.number(), 3)),
    maybe: toStandardJsonSchema(v.optional(v.number())),
  },
  arktype: {
    mail: type({ host: 'string', port: 'number.integer = 25', 'code?': type('string').configure(SECRET) }),
    count: type('number.integer'),
    usual: 3,
    maybe: type('number | undefined'),
  },
  'JSON Schema': {
    mail: jsonSchema({
      required: ['host'],
      properties: {
        host: { type: 'string' },
        port: { type: 'integer', default: 25 },
        code: { type: 'string', ...SECRET },
      },
    }),
    count: jsonSchema({ type: 'integer' }),
    usual: jsonSchema({ type: 'integer', default: 3 }),
    maybe: t.int({ optional: true }),
  },
}

describe.each(Object.entries(LIBRARIES))('%s among t fields', (_library, parts) => {
  const schema = { debug: false, ...parts }

  test('takes variables, defaults and secrets, for a group and for a single value', () => {
    const config = load(schema, {}, { env: { APP_MAIL_HOST: 'mx', APP_MAIL_CODE: 'plum', APP_COUNT: '2' } })
    expect(config.values).toEqual({ debug: false, mail: { host: 'mx', port: 25, code: 'plum' }, count: 2, usual: 3 })
    expect(config.explain('count').origin.variable).toBe('APP_COUNT')
    expect(config.explain('mail.port').origin).toEqual({ source: 'default' })
    expect(JSON.stringify(config)).not.toContain('plum')
    config.set('maybe', '4')
    expect(config.values.maybe).toBe(4)
    config.set('maybe', null)
    expect(config.values).not.toHaveProperty('maybe')
  })

  test('reports its problems beside those of t, each at its place', () => {
    expect(said(schema)).toEqual(['mail.host is required', 'count is required'])
    const files = { 'config/default.yaml': 'debug: x\nmail: { host: 4.10, port: x }\ncount: x\n' }
    expect(errorOf(() => loadFiles({ schema }, files)).issues).toMatchObject([
      { path: 'debug', origin: { line: 1 } },
      { path: 'mail.port', message: 'expected an integer, got "x"', origin: { line: 2 } },
      { path: 'count', message: 'expected an integer, got "x"', origin: { line: 3 } },
    ])
  })

  test('serves as an item, and inside an optional group', () => {
    const outer = { all: t.list(parts.mail), counts: t.map(parts.count), spare: t.group(parts, { optional: true }) }
    expect(load(outer, { all: [{ host: 'a' }], counts: { a: '1' } }).values).toEqual({
      all: [{ host: 'a', port: 25 }],
      counts: { a: 1 },
    })
    expect(said(outer, { all: [{ host: 'a' }, {}], counts: {} })).toEqual(['all[1].host is required'])
  })

  test('is in the generated documents', () => {
    const definition = { name: 'app', schema }
    expect(generateEnv(definition)).toMatch(/\nAPP_MAIL_HOST=\n[\s\S]*# APP_MAIL_PORT=25\n[\s\S]*\nAPP_COUNT=\n/)
    expect(generateMarkdown(definition)).toContain('| `mail.port` | an integer | `25` |')
    expect(generateTypes(definition)).toMatch(/readonly code\?: string[\s\S]*readonly count: number/)
    expect(JSON.parse(generateJsonSchema(definition)).properties.mail.anyOf[0].properties.port.default).toBe(25)
  })
})

test('the check and the default of a group around a part go by what the part gives', () => {
  const wait = z.number().transform((seconds) => seconds * 1000)
  const check = (group) => group.wait >= group.least.ms || 'waits too little'
  const schema = {
    job: t.group({ wait, least: { ms: t.int() } }, { check, default: { wait: 2, least: { ms: 1500 } } }),
  }
  expect(load(schema).values.job.wait).toBe(2000)
  expect(load(schema, { job: { least: { ms: 5 } } }).values.job.wait).toBe(2000)
  expect(said(schema, { job: { wait: 1 } })).toEqual(['job waits too little'])
  expect(said(schema, { job: { least: 'x' } })).toHaveLength(1)
})

describe('what a library passes over is a warning', () => {
  const branches = [
    z.object({ kind: z.literal('disk'), path: z.string() }),
    z.object({ kind: z.literal('s3'), bucket: z.string() }),
  ]
  const store = z.discriminatedUnion('kind', branches)
  const warned = (...args) => load(...args).warnings.map(({ code, path }) => `${code} ${path}`)

  test.each([
    ['the whole schema', z.object({ store })],
    ['a part', { store }],
  ])("a key of a union's other branch, in %s, unless a higher layer switched the branch", (_what, schema) => {
    const files = { 'config/default.yaml': 'store:\n  kind: disk\n  path: a\n  bucket: b\n' }
    expect(loadFiles({ schema }, files).warnings).toMatchObject([
      { path: 'store.bucket', message: expect.stringContaining('while kind is "disk"'), origin: { line: 4 } },
    ])
    const disk = { store: { kind: 'disk', path: 'a' } }
    expect(warned(schema, disk, { env: { APP_STORE_BUCKET: 'b' } })).toEqual(['unknown store.bucket'])
    expect(warned(schema, disk, { env: { APP_STORE_KIND: 's3', APP_STORE_BUCKET: 'b' } })).toEqual([])
  })

  const [a, b] = [z.object({ a: z.int().optional() }), z.object({ b: z.int() })]
  test.each([
    ['the first branch that passes wins', z.union([a, b]), { b: 1 }, ['unknown x.b']],
    ['a later one wins', z.union([b, a]), { a: 1 }, []],
    ['in a list', z.array(store), [{ kind: 's3', bucket: 'b', path: 'a' }], ['unknown x[0].path']],
    ['in a tuple', z.tuple([a, b]), [{ b: 1 }, { b: 1 }], ['unknown x[0].b']],
    ['a loose branch keeps it', z.union([a.loose(), b]), { b: 1 }, []],
    ['a transform uses it', store.transform(({ path }) => ({ at: path })), { kind: 'disk', path: 'a' }, []],
    ['catch replaces a value', z.int().min(5).catch(9), 1, ['invalid x']],
    ['catch replaces a group', b.catch({ b: 0 }), { b: 'x' }, ['invalid x']],
    ['catch has nothing to do', z.string().trim().catch('a'), ' b ', []],
    ['valibot falls back', toStandardJsonSchema(v.fallback(v.number(), 1)), 'x', ['invalid x']],
  ])('%s', (_what, x, value, warnings) => expect(warned({ x }, { x: value })).toEqual(warnings))

  test('a slip in a keyword, and not the keyword of another tool', () => {
    const slips = { 'x-secrett': true, secret: true, 'x-readonly': true, 'x-enum': 1, 'x-tags': 1, 'x-order': 1 }
    for (const schema of [z.object({ a: z.int().meta(slips) }), jsonSchema({ properties: { a: slips } })]) {
      expect(load(schema, { a: 1 }).warnings.map(({ path, hint }) => `${path} ${hint}`)).toEqual(
        ['x-secret', 'x-secret', 'x-read-only'].map((meant) => `a Did you mean ${meant}?`),
      )
    }
  })
})

test("the page's options go from a library's keywords into the documents", () => {
  const said = { 'x-section': 'Mail', 'x-read-only': true, 'x-placeholder': 'mx.example' }
  const definition = { schema: z.object({ host: z.string().meta(said), id: z.int().meta({ 'x-hidden': true }) }) }
  expect(JSON.parse(generateJsonSchema(definition)).properties).toMatchObject({ host: said, id: { 'x-hidden': true } })
  expect(generateMarkdown(definition)).toMatch(
    /Read-only on the settings page. For example: mx.example .*\n.*Not on the/,
  )
})
