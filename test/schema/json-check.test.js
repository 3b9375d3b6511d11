import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fromObject, jsonSchema, loadConfigSync } from 'varve'
import { expect, test } from 'vitest'
import { corpus, hasCorpus } from '../support/needs.js'
import { root, sandbox } from '../support/sandbox.js'

const check = (box, ...args) => JSON.parse(box.varve(['check', '--json', ...args]).stdout).issues

test('varve check reports each bad default once, whether it is covered, in use or in no key', () => {
  const box = sandbox({
    'config/default.yaml': 'covered: 1',
    's.yaml': [
      'properties:',
      '  covered: { type: integer, default: x }',
      '  used: { $ref: "#/$defs/used" }',
      '  partial: { required: [a], default: {} }',
      '  pin: { x-secert: true }',
      '$defs:',
      '  used: { type: integer, default: x }',
      '  idle: { enum: [1], default: 2 }',
    ].join('\n'),
  })
  expect(
    check(box, '--schema', 's.yaml').map(({ code, path, origin, hint }) => [code, path, origin?.line ?? hint]),
  ).toEqual([
    ['schema', 'covered', 2],
    ['schema', 'used', 7],
    ['schema', '', 5],
    ['schema', '', 8],
    ['required', 'partial.a', expect.stringContaining('set ')],
  ])
})

test('varve check finds a dangling $ref that no load meets, and a duplicate key in the schema', () => {
  const box = sandbox({ 's.json': '{\n"$defs": { "idle": { "$ref": "#/gone" } },\n"title": "a",\n"title": "b"\n}' })
  expect(box.varve(['print', '--schema', 's.json']).status).toBe(0)
  expect(check(box, '--schema', 's.json')).toMatchObject([
    { code: 'schema', origin: { line: 2 } },
    { origin: { line: 4 } },
  ])
})

test('varve check finds a default that zod lets through', () => {
  const definition =
    "import { z } from 'zod'\nexport default { schema: z.object({ a: z.int().min(5).default(1), b: z.url().default('https://a.example') }) }"
  expect(check(sandbox({ 'varve.config.mjs': definition }).link('zod'))).toMatchObject([{ code: 'schema', path: 'a' }])
})

const suite = join(corpus, 'formats/json-schema/tests')
const hasSuite = hasCorpus('the JSON Schema suite')

test.skipIf(!hasSuite)('the JSON Schema suite gives the counts in the docs', () => {
  const { stdout, status } = sandbox().node([join(root, 'scripts/json-schema-suite.js'), corpus])
  const counts = [...stdout.matchAll(/passes (\d+) of (\d+)/g)].map(([, ...both]) =>
    both.map((count) => Number(count).toLocaleString('en')).join(' of '),
  )
  expect([status, counts.length]).toEqual([0, 2])
  for (const count of counts) expect(readFileSync(join(root, 'docs/conformance.md'), 'utf8')).toContain(count)
})

test.skipIf(!hasSuite)('a load leaves each valid value of the suite as it is', () => {
  const changed = []
  let count = 0
  for (const file of readdirSync(suite, { recursive: true }).filter((name) => name.endsWith('.json'))) {
    for (const { schema, tests, description } of JSON.parse(readFileSync(join(suite, file), 'utf8'))) {
      // These would mean something else under a key, or are meant to change the value.
      if (/"(\$ref|\$dynamicRef|default|format)"|metaschema/.test(JSON.stringify(schema))) continue
      for (const { data: key } of tests.filter(({ valid }) => valid)) {
        count++
        try {
          const { values } = loadConfigSync({
            schema: jsonSchema({ properties: { key: schema } }),
            sources: [fromObject({ key })],
          })
          expect(values).toEqual({ key })
        } catch {
          changed.push(`${file}: ${description}: ${JSON.stringify(key)}`)
        }
      }
    }
  }
  expect(count).toBeGreaterThan(800)
  expect(changed).toEqual([])
})
