// Our own small parsers give a value or an issue, whatever they are fed. FUZZ_RUNS and FUZZ_SEED make a longer run.
import fc from 'fast-check'
import { fromEnv, fromFlags, fromObject, loadConfigSync, t } from 'varve'
import { expect, test } from 'vitest'

const settings = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 500) }
const check = (...property) => fc.assert(fc.property(...property), settings)
const textOf = (...pieces) =>
  fc
    .array(
      fc.oneof({ arbitrary: fc.constantFrom(...pieces), weight: 9 }, fc.string({ unit: 'binary', maxLength: 2 })),
      { maxLength: 12 },
    )
    .map((parts) => parts.join(''))

function load(definition, options) {
  try {
    return loadConfigSync(definition, { env: {}, onWarning() {}, ...options })
  } catch (error) {
    if (error.name !== 'ConfigError' || error.issues.length === 0) throw error
  }
}

/** Checks a property that says whether its input loaded. It must hold for a fair share, or refusing all would pass. */
function checkSome(share, ...property) {
  const predicate = property.pop()
  let loaded = 0
  check(...property, (...input) => {
    if (predicate(...input)) loaded++
  })
  expect(loaded / settings.numRuns).toBeGreaterThan(share)
}

test('any text is a path', () => {
  const config = load({ sources: fromObject({ a: [{ a: 1 }] }) })
  check(textOf('a', '.', '[', ']', '"', "'", '0', '\\'), (path) => {
    expect(config.has(path)).toBe(config.get(path) !== undefined)
  })
})

test('the path that explain gives for any keys leads back to the value', () => {
  check(fc.array(textOf('a', '.', '[', ']', '"', "'", '0', '\\', ' '), { minLength: 1, maxLength: 3 }), (keys) => {
    const config = load({ sources: fromObject(keys.reduceRight((inner, key) => ({ [key]: inner }), 7)) })
    expect(config.get(config.explain().children[0].path)).toBe(7)
  })
})

const template = textOf('$', '{', '}', '${', '$${', ':-', 'a', 'b', 'A', '.')

test('any template expands or is an issue', () => {
  checkSome(0.3, template, template, (a, b) => {
    const config = load({ sources: fromObject({ a, b }, { interpolate: true }) }, { env: { A: 'x' } })
    if (!`${a} ${b}`.includes('${')) expect(config?.values).toEqual({ a, b })
    else if (config && !a.includes('${')) expect(config.get('a')).toBe(a)
    return config
  })
})

test('any text, escaped, expands to itself', () => {
  check(template, (text) => {
    expect(
      load({ sources: fromObject({ a: text.replaceAll('${', () => '$${') }, { interpolate: true }) }).get('a'),
    ).toBe(text)
  })
})

test.each(['duration', 'bytes'])('any text is a sound %s or an issue', (kind) => {
  checkSome(
    0.01,
    textOf('0', '1', '9999999999', '.', ' ', '-', 'e', 's', 'm', 'h', 'ms', 'k', 'i', 'B', 'P'),
    (text) => {
      const value = load({ schema: { a: t[kind]() }, sources: fromObject({ a: text }) })?.get('a')
      if (/^(0|1[01]{0,9})$/.test(text)) expect(value).toBe(Number(text))
      if (value !== undefined) expect(value >= 0 && value <= Number.MAX_SAFE_INTEGER).toBe(true)
      return value !== undefined
    },
  )
})

test('a duration is the sum of its parts', () => {
  check(fc.nat(999), fc.nat(59), fc.nat(59), fc.nat(999), (h, m, s, ms) => {
    const config = load({ schema: { a: t.duration() }, sources: fromObject({ a: `${h}h${m}m ${s}s${ms}ms` }) })
    expect(config.get('a')).toBe(((h * 60 + m) * 60 + s) * 1000 + ms)
  })
})

test('a size is its number times its unit', () => {
  const units = Object.entries({ B: 1, kB: 1e3, MB: 1e6, GB: 1e9, KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30 })
  check(fc.nat(9999), fc.constantFrom('', ' '), fc.constantFrom(...units), (count, gap, [unit, size]) => {
    expect(load({ schema: { a: t.bytes() }, sources: fromObject({ a: count + gap + unit }) }).get('a')).toBe(
      count * size,
    )
  })
})

const schema = {
  a: { bC: 1, list: t.list({ a: t.int({ default: 1 }) }, { default: [] }), map: t.map(t.any(), { default: {} }) },
  b: false,
}
const value = fc.constantFrom(
  '',
  '1',
  'x',
  '{}',
  '[]',
  '[{}]',
  '{"bC":2}',
  '{"$unset":true}',
  '{"$append":[{}]}',
  '{"list":{"$replace":[]}}',
  'null',
  '[[',
  '{"0":1}',
)

test('any variables bind, or are an issue, and can be explained', () => {
  const name = fc
    .array(fc.constantFrom('A', 'B', 'C', 'LIST', 'MAP', '0', '1', '', 'FILE'), { maxLength: 5 })
    .map((words) => `X_${words.join('_')}`)
  checkSome(0.8, fc.dictionary(name, value, { maxKeys: 5 }), fc.boolean(), (env, hasSchema) => {
    const sources = [fromObject({ a: { list: [{ a: 2 }] } }), fromEnv()]
    const config = load({ name: 'x', schema: hasSchema ? schema : undefined, sources }, { env })
    for (const { origin } of config?.explain().children ?? []) expect(origin).toBeDefined()
    if (Object.keys(env).length === 0) expect(config?.get('a.list[0].a')).toBe(2)
    return config?.explain().children.length > 0
  })
})

test('any command line binds, or is an issue', () => {
  const flag = textOf('--', '-', 'a', 'b', '.', 'no-', 'b-c', 'list', 'map', '0', '=').filter(
    (text) => !/(^|=)-$/.test(text),
  )
  checkSome(0.7, fc.array(fc.oneof(flag, value), { maxLength: 5 }), fc.boolean(), (argv, strict) => {
    const config = load({ schema, sources: fromFlags({ strict }) }, { argv })
    if (config) expect(config.values.b).toBeTypeOf('boolean')
    if (!argv.some((word) => word.startsWith('-'))) expect(config?.args).toHaveLength(argv.length)
    return config
  })
})

test('any layers merge, and each value is explained by a layer that has it', () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.dictionary(fc.constantFrom('a', 'b', '0'), tie('value'), { maxKeys: 3 }),
    value: fc.oneof(
      { maxDepth: 3 },
      fc.nat(),
      fc.constant(null),
      fc.constant({ $unset: true }),
      tie('tree'),
      fc.record({ $replace: tie('tree') }),
    ),
  }))
  check(fc.array(tree, { minLength: 1, maxLength: 4 }), (layers) => {
    const config = load({ sources: layers.map((layer, index) => fromObject(layer, { name: String(index) })) })
    for (const { path, value: found, origin } of config.explain().children) {
      if (typeof found === 'number') expect(load({ sources: fromObject(layers[origin.source]) }).get(path)).toBe(found)
    }
  })
})
