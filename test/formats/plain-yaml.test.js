// The reader for plain YAML stands ahead of js-yaml, so it must give the same values or none.
// No public call tells which of the two has read a text, so these tests take both from the source.
import { deepStrictEqual } from 'node:assert'
import { execFileSync } from 'node:child_process'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { positionsOf } from '../../src/formats/positions.ts'
import { parseYaml } from '../../src/formats/yaml/parse.ts'
import { readPlainYaml } from '../../src/formats/yaml/plain.ts'
import { DEFAULT_LIMITS } from '../../src/report/limits.ts'
import { forEachLeaf } from '../../src/tree/tree.ts'
import { root, sandbox } from '../support/sandbox.js'
import { lines } from './support.js'

const RUNS = Number(process.env.YAML_RUNS ?? 1500)

const USUAL = [
  ...[
    'a',
    'two words',
    'http://h:80/p?q#f',
    'a#b',
    "it's",
    'größe',
    '設定',
    '😀',
    '--flag',
    '$x',
    '5s',
    '0.0.0.0',
    'no',
  ],
  ...['0', '-7', '4.10', '-0.0', '0.5', '1e+21x', '1_000', '12:30', '2024-01-01', 'true', 'False', 'null', '~', 'NaN'],
  ...['"a: b"', '"a\\n\\"\\u00e9\\\\"', '""', "'it''s # so'", "''", "'\\'", '"1"', 'constructor'],
]
const ODD = [
  ...['007', '0x1F', '-0x1F', '0o7', '0b1', '1e3', '1e-7', '+1', '.5', '5.', '-0', '.inf', '-.INF', '.NaN', 'Infinity'],
  ...[
    '9007199254740993',
    '"\\e"',
    '"\\ud800"',
    '&a',
    '*a',
    '!t',
    '!!str',
    '|',
    '>-',
    '?',
    '? ',
    '<<',
    '__proto__',
    '%',
    '@',
  ],
  ...[
    '-',
    '- ',
    ':',
    ': ',
    ',',
    '[',
    ']',
    '{',
    '}',
    '#',
    ' #',
    '"',
    "'",
    '\\',
    '---',
    '...',
    '\n---\n',
    '\n...\n',
    '=',
  ],
  ...[
    ' ',
    '  ',
    '\n',
    '\n ',
    '\n  ',
    '\t',
    '\u00A0',
    '\u3000',
    '\u200B',
    '\u0085',
    '\u2028',
    '\uFEFF',
    '\x01',
    '\ud800',
  ],
]

const scalar = fc.constantFrom(...USUAL)
const comment = fc.constantFrom(
  '',
  '',
  '',
  ' ',
  ' # note: [a',
  '  #\tコメント\u3000😀',
  '\n',
  '\n# à\u00A0: b',
  '\n      #',
)
const entries = (value) =>
  fc.uniqueArray(fc.tuple(scalar, value), { selector: ([key]) => key, minLength: 1, maxLength: 3 })
const { flow } = fc.letrec((tie) => ({
  flow: fc.oneof(
    { maxDepth: 2 },
    scalar,
    fc
      .tuple(fc.array(tie('flow'), { maxLength: 3 }), fc.constantFrom(', ', ',', ' ,\n            '))
      .map(([items, comma]) => `[${items.join(comma)}]`),
    entries(tie('flow')).map((pairs) => `{ ${pairs.map((pair) => pair.join(': ')).join(', ')} }`),
  ),
}))

/** The lines of a block. Each entry's value is on its line, beneath it, or missing. */
function block(depth, isList) {
  const inline = fc.tuple(fc.oneof(scalar, flow, fc.constant('')), comment).map(([value, note]) => ` ${value}${note}`)
  const nested = (innerIsList) =>
    fc
      .tuple(block(depth - 1, innerIsList), fc.integer({ min: innerIsList && !isList ? 0 : 2, max: 4 }), fc.boolean())
      .map(([text, width, isCompact]) => {
        const indented = text.replace(/^/gm, ' '.repeat(width))
        return isList && isCompact ? indented.slice(1) : `\n${indented}`
      })
  const value = depth === 0 ? inline : fc.oneof(inline, nested(true), nested(false))
  return entries(value).map((pairs) => pairs.map(([key, rest]) => (isList ? '-' : `${key}:`) + rest).join('\n'))
}

const document = fc
  .tuple(fc.constantFrom('', '---\n', '# top\n'), block(2, false), fc.constantFrom('', '\n'))
  .map((parts) => parts.join(''))
const damage = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom('', ...ODD))
const damaged = fc.tuple(document, fc.array(damage, { minLength: 1, maxLength: 2 })).map(([text, changes]) =>
  changes.reduce((before, [place, length, insert]) => {
    const at = place % (before.length + 1)
    return before.slice(0, at) + insert + before.slice(at + length)
  }, text),
)
const soup = fc
  .array(fc.constantFrom('a: ', 'b:', '\n', '- ', 'c', ...ODD), { maxLength: 7 })
  .map((parts) => `k: ${parts.join('')}`)

/** Whether the plain reader takes the text. If it does, js-yaml must agree on every value and spelling. */
function compare(text, limits = DEFAULT_LIMITS) {
  const input = { text, limits, origin: { source: 'test' } }
  const plain = readPlainYaml(input)
  if (!plain) return false
  const label = JSON.stringify(text)
  let full
  expect(() => {
    full = parseYaml(input)
  }, label).not.toThrow()
  deepStrictEqual(plain.values, full.values, label)
  const positions = positionsOf(input, full.outline)
  forEachLeaf(plain.values, (value, path) => {
    if (typeof value !== 'number' && typeof value !== 'boolean') return
    expect(plain.spelling(path) ?? String(value), label).toBe(positions.spelling(path))
  })
  return true
}

test.each([
  ['ordinary documents', document, 0.95],
  ['damaged documents', damaged, 0.15],
  ['runs of symbols', soup, 0.1],
])('it agrees with js-yaml on %s, and takes its share of them', (_name, texts, share) => {
  const taken = fc.sample(texts, { seed: 11, numRuns: RUNS }).filter((text) => compare(text))
  expect(taken.length / RUNS).toBeGreaterThan(share)
})

test('it takes nothing that is past a limit', () => {
  const limits = { ...DEFAULT_LIMITS, depth: 3, values: 6 }
  const taken = fc.sample(document, { seed: 12, numRuns: 300 }).filter((text) => compare(text, limits))
  expect(taken.length).toBeGreaterThan(30)
})

test('a start with plain YAML does not load js-yaml, even for the spelling of a number', () => {
  const box = sandbox({
    'config/default.yaml': lines(
      '# Настройки',
      'version: 4.10',
      'build: 7',
      'hosts:',
      '  - name: a',
      '    ports: [1, 2]',
    ),
  })
  const program = `
    const { loadConfigSync, t } = require('varve')
    const schema = { version: t.string(), build: t.string(), hosts: t.list({ name: t.string(), ports: t.list(t.port()) }) }
    const { values } = loadConfigSync({ schema }, { cwd: process.argv[1], env: {}, argv: [] })
    console.log(JSON.stringify([values, Object.keys(require.cache).filter((file) => file.includes('js-yaml'))]))`
  const output = execFileSync(process.execPath, ['-e', program, box.path('.')], { cwd: root })
  expect(JSON.parse(output)).toEqual([{ version: '4.10', build: '7', hosts: [{ name: 'a', ports: [1, 2] }] }, []])
})
