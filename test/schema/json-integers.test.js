import { jsonSchema } from 'varve'
import { generateTypes } from 'varve/generate'
import { expect, test } from 'vitest'
import { loadFiles } from '../support/load.js'
import { errorOf, sandbox } from '../support/sandbox.js'

const MOST = 9223372036854775807n
const files = (key, values = '{}') => ({
  'c.schema.json': `{"properties":{"n":${key}}}`,
  'config/default.json': values,
})
const load = (key, values, env) =>
  loadFiles({ name: 'app', schema: jsonSchema('c.schema.json') }, files(key, values), { env })

test.each([
  [`{"type":"integer","default":${MOST}}`, MOST],
  [`{"type":"number","default":-${MOST}}`, -MOST],
  [`{"type":["integer","null"],"minimum":0,"maximum":${MOST},"default":${MOST}}`, MOST],
  [`{"type":"integer","exclusiveMaximum":${MOST + 1n},"default":${MOST}}`, MOST],
  [`{"enum":[1,${MOST}],"default":${MOST}}`, MOST],
  [`{"type":"array","items":{"type":"integer"},"default":[1,${MOST}]}`, [1, MOST]],
  [`{"properties":{"default":{"type":"integer"}},"default":{"default":${MOST}}}`, { default: MOST }],
])('a default beyond 2^53 is a bigint: %s', (key, value) => {
  const config = load(key, undefined, {})
  expect(config.values.n).toEqual(value)
  expect(JSON.stringify(config)).toContain(String(MOST))
})

test('such a key takes large integers from any source, and keeps small ones as numbers', () => {
  const key = `{"type":"integer","default":${MOST}}`
  expect(load(key, `{"n":${MOST - 1n}}`, {}).values.n).toBe(MOST - 1n)
  expect(load(key, '{}', { APP_N: String(MOST - 2n) }).values.n).toBe(MOST - 2n)
  expect(load(key, '{}', { APP_N: '5' }).values.n).toBe(5)
})

test.each([
  [`{"type":"integer","maximum":${MOST}}`, MOST + 1n, `an integer of at most ${MOST}`],
  [`{"type":"integer","minimum":${MOST}}`, MOST - 1n, `an integer of at least ${MOST}`],
  [`{"const":${MOST}}`, MOST - 1n, `one of ${MOST}`],
])('bounds and choices are exact: %s', (key, value, expected) => {
  expect(errorOf(() => load(key, `{"n":${value}}`, {})).issues).toMatchObject([
    { path: 'n', message: expect.stringContaining(`expected ${expected}, got `) },
  ])
})

test('the command checks and prints it', () => {
  const box = sandbox(files(`{"type":"integer","default":${MOST}}`))
  expect(box.varve(['check', '--strict', '--schema', 'c.schema.json'])).toMatchObject({ status: 0 })
  expect(box.varve(['print', '--schema', 'c.schema.json']).stdout).toContain(String(MOST))
})

test.each([
  [`{"type":"integer","default":${MOST}}`, 'number | bigint'],
  [`{"enum":[1,${MOST}],"default":1}`, '1 | bigint'],
  ['{"const":1e18,"default":1e18}', '1000000000000000000'],
])('the generated type of %s is %s', (key, type) => {
  const schema = jsonSchema(sandbox(files(key)).path('c.schema.json'))
  expect(generateTypes({ schema })).toContain(`readonly n: ${type}\n`)
})
