import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { issueOf, open, read } from './support.js'

const many = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n')

/** Each gives a document of so many levels, the top one included. */
const NESTED = [
  ['objects.json', (levels) => `${'{"a":'.repeat(levels)}1${'}'.repeat(levels)}`],
  ['lists.json', (levels) => `{"a":${'['.repeat(levels - 1)}1${']'.repeat(levels - 1)}}`],
  ['comments.jsonc', (levels) => `// c\n${'{"a":'.repeat(levels)}1${'}'.repeat(levels)}`],
  ['objects.json5', (levels) => `${'{a:'.repeat(levels)}1${'}'.repeat(levels)}`],
  ['flow.yaml', (levels) => `${'{a: '.repeat(levels)}1${'}'.repeat(levels)}`],
  ['dashes.yaml', (levels) => `a:\n${'- '.repeat(levels - 1)}1`],
  ['aliases.yaml', (levels) => `a0: &a0 1\n${many(levels - 1, (at) => `a${at + 1}: &a${at + 1} [*a${at}]`)}`],
  ['lists.toml', (levels) => `a = ${'['.repeat(levels - 1)}1${']'.repeat(levels - 1)}`],
  ['dots.toml', (levels) => `${'a.'.repeat(levels - 1)}a = 1`],
  ['header.toml', (levels) => `[${'a.'.repeat(levels - 2)}a]\nb = 1`],
  ['header.ini', (levels) => `[${'a.'.repeat(levels - 2)}a]\nb = 1`],
]

function refusalInSmallHeap(name, text, megabytes = 256) {
  const script = `const { fromFile, loadConfigSync } = require('varve')
    try { loadConfigSync({ sources: [fromFile('${name}')] }) } catch (error) { console.log(error.message) }`
  return open(name, text)
    .box.link()
    .node([`--max-old-space-size=${megabytes}`, '-e', script]).stdout
}

describe.each(NESTED)('%s', (name, nested) => {
  test('may have 100 levels and no more', () => {
    expect(read(name, nested(100))).toHaveProperty(name === 'aliases.yaml' ? 'a99' : 'a')
    expect(issueOf(name, nested(101))).toMatchObject({ code: 'limit', hint: expect.stringContaining('limits.depth') })
    expect(read(name, nested(101), { limits: { depth: 101 } })).toBeDefined()
  })

  test('with 100,000 levels is refused by name in a small heap', () => {
    expect(refusalInSmallHeap(name, nested(100_000))).toContain('limits.depth')
  })
})

test.each([
  ['lists.yaml', `a0: &a0 [1, 1]\n${many(60, (at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]`)}`],
  ['merges.yaml', `a: &a\n${many(3000, (at) => `  k${at}: 1`)}\n${many(3000, (at) => `b${at}: {<<: *a}`)}`],
  ['wide.json', `{"a": [${'{},'.repeat(8_000_000)}1]}`],
])('%s, which would fill the heap, is refused by name', (name, text) => {
  expect(refusalInSmallHeap(name, text)).toContain('limits.values')
})

test.each([
  ['a.yaml', (at) => `k${at}: 1`],
  ['anchors.yaml', (at) => `k${at}: &a 1`],
  ['a.toml', (at) => `k${at} = 1`],
  ['a.ini', (at) => `k${at} = 1`],
  ['.env', (at) => `K${at}=1`],
])('%s, with fewer values than the limit but more than fit the heap, is refused by name', (name, line) => {
  expect(refusalInSmallHeap(name, many(300_000, line), 64)).toContain('--max-old-space-size')
})

test('comments do not count against the heap', () => {
  expect(refusalInSmallHeap('a.toml', `${'# a, b = c\n'.repeat(300_000)}a = 1`, 64)).toBe('')
})

test('an alias inside its own anchor is refused', () => {
  expect(issueOf('a.yaml', 'a: &a\n  b: [*a]')).toMatchObject({ code: 'limit', at: '2:7' })
})

test.each([
  ['a.json', JSON.stringify({ a: Array(50).fill(1) })],
  ['a.yaml', many(50, (at) => `k${at}: 1`)],
  ['a.toml', many(50, (at) => `k${at} = 1`)],
  ['a.ini', many(50, (at) => `k${at} = 1`)],
  ['.env', many(50, (at) => `K${at}=1`)],
])('%s keeps to the limits on values and size', (name, text) => {
  expect(issueOf(name, text, { limits: { values: 40 } }).hint).toContain('limits.values')
  expect(issueOf(name, text, { limits: { size: 40 } }).hint).toContain('limits.size')
})

describe('fuzzing', () => {
  const pieces = [
    ...'ab=:#;"\'`\\$[].,{} \t\n\r',
    '\n',
    '=',
    'a=',
    '\nb = ',
    '[a]\n',
    '[]',
    '${',
    'export ',
    '\\u',
    'é',
    '\u00A0',
    '\u2028',
    '__proto__',
  ]
  const texts = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 14, size: 'max' })

  test.each(['.env', 'a.ini', 'a.json', '.apprc'])('%s gives values with positions, or an issue with one', (name) => {
    const file = open(name, '')
    const outcomes = new Set()
    const property = fc.property(texts, (text) => {
      file.box.write(name, text)
      let config
      try {
        config = file.load()
      } catch (error) {
        expect(error.name).toBe('ConfigError')
        expect(error.issues[0].origin.line).toBeGreaterThan(0)
        return void outcomes.add('issue')
      }
      for (const [key, value] of Object.entries(config.values)) {
        if (typeof value === 'string') expect(config.explain([key]).origin.line).toBeGreaterThan(0)
      }
      outcomes.add('values')
    })
    fc.assert(property, { seed: 8, numRuns: 1500 })
    expect(outcomes.size).toBe(2)
  })
})
