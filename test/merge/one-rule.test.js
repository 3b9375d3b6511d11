// Each rule has one home, so every way to it has to give the same answer.
import { inspect } from 'node:util'
import { fromEnv, fromFile, fromFlags, fromObject, loadConfig, loadConfigSync, mount, t } from 'varve'
import { generateMarkdown } from 'varve/generate'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { errorOf, rejectionOf, sandbox } from '../support/sandbox.js'

function open(definition, files = {}, more = {}) {
  const box = sandbox(files)
  const warnings = []
  const config = loadConfigSync(definition, box.options({ onWarning: (warning) => warnings.push(warning), ...more }))
  return { config, box, warnings, saved: (file = 'app.json') => JSON.parse(box.read(file)) }
}

describe('the documents of a YAML file', () => {
  const schema = { z: t.list(t.string(), { default: ['d'] }), m: t.map(t.int(), { default: { x: 1 } }) }
  test.each([
    ['z: {$replace: [a]}', 'z: {$append: [b]}', { z: ['a', 'b'] }],
    ['z: {$unset: true}', 'z: {$append: [b]}', { z: ['d', 'b'] }],
    ['z: {$append: [a]}', 'z: {$append: [b]}', { z: ['low', 'a', 'b'] }],
    ['m: {$unset: true}', 'm: {y: 2}', { m: { x: 1, y: 2 } }],
    ['m: {$replace: {a: 1}}', 'm: {y: 2}', { m: { a: 1, y: 2 } }],
  ])('%s, then %s, mean what two layers do', (first, second, expected) => {
    const files = {
      'low.yaml': 'z: [low]\nm: {low: 0}',
      'a.yaml': first,
      'b.yaml': second,
      'both.yaml': `${first}\n---\n${second}`,
    }
    const load = (...names) =>
      open({ schema, sources: names.map((name) => fromFile(`${name}.yaml`)) }, files).config.values
    expect(load('low', 'both')).toEqual(load('low', 'a', 'b'))
    expect(load('low', 'both')).toEqual(expect.objectContaining(expected))
  })
})

describe('defaults', () => {
  const schema = {
    db: t.group({ host: t.string(), port: t.port({ default: 1 }) }, { default: { host: 'h', port: 2 } }),
  }

  test("a group's default is that of its keys in the values, help, explain and the documents", () => {
    const { config } = open({ schema })
    expect(config.values.db).toEqual({ host: 'h', port: 2 })
    expect(config.help()).toMatch(/--db\.host <string> +\(default: h;.*\n.*--db\.port <port> +\(default: 2;/)
    expect(config.fork({ db: { port: 3 } }).explain('db.port').shadowed).toEqual([
      { value: 2, origin: { source: 'default' } },
    ])
    expect(generateMarkdown({ schema })).toMatch(/db\.port.*`2`/)
  })

  test.each(['zones', 'limits', 'db'])('%s with every line commented out changes nothing', (key) => {
    const fields = { zones: t.list(t.string()), limits: t.map(t.int()), db: { port: t.port() } }
    const low = { zones: ['a'], limits: { a: 1 }, db: { port: 1 } }
    const sources = [fromObject(low), fromFile('app.yaml')]
    expect(open({ schema: fields, sources }, { 'app.yaml': `${key}:\n  # - b\n` }).config.values).toEqual(low)
  })
})

describe('two spellings of one key', () => {
  const schema = { db: { poolSize: t.int({ default: 1 }) } }
  const twice = { db: { pool_size: 2, poolSize: 3 } }
  test.each([
    ['merge', (config) => config.merge(twice)],
    ['set', (config) => config.set('db', twice.db)],
    ['save', (config) => config.save(twice)],
    ['save by path', (config) => config.save({ 'db.pool_size': 2, 'db.poolSize': 3 })],
    ['a flat key', (config) => config.merge({ db: { poolSize: 2 }, 'db.poolSize': 3 })],
  ])('in %s give the later one, with a warning', async (_way, change) => {
    const { config, warnings } = open({ schema, sources: [fromFile('app.json')] }, { 'app.json': {} })
    await change(config)
    expect(config.get('db.poolSize')).toBe(3)
    expect(warnings).toMatchObject([{ code: 'ambiguous', path: 'db.poolSize' }])
  })
})

describe('printing', () => {
  test("masks the program's own flags by the same rule as the values", () => {
    const { config } = open(
      { secrets: ['pin'], sources: [fromFlags()] },
      {},
      { argv: ['--pin', '4711x', '--token', 'plum', '--n', 'x'] },
    )
    expect(inspect(config.flags)).toBe("{ pin: '[secret]', token: '[secret]', n: 'x' }")
    expect(config.flags.pin).toBe('4711x')
    expect(config.redact('the pin is 4711x')).toBe('the pin is [secret]')
  })

  test.each([
    ['t', { db: { host: t.string(), pin: t.string({ secret: true }) }, all: t.list({ password: t.string() }) }],
    [
      'zod',
      z.object({
        db: z.object({ host: z.string(), pin: z.string().meta({ 'x-secret': true }) }),
        all: z.array(z.object({ password: z.string() })),
      }),
    ],
  ])('masks any group or list of a %s schema', (_kind, schema) => {
    const { config } = open({
      schema,
      sources: [fromObject({ db: { host: 'h', pin: 'plum' }, all: [{ password: 'pear' }] })],
    })
    expect(inspect(config.values.db)).toBe("{ host: 'h', pin: '[secret]' }")
    expect(inspect([config.get('all'), config.get('all[0]')])).not.toContain('pear')
    expect(JSON.stringify(config.values.db)).toBe('{"host":"h","pin":"plum"}')
  })

  test('keeps hiding, in an old group, what only its source made secret', async () => {
    const { config } = open({ sources: [fromObject({ db: { user: 'plum' } }, { secret: true })] })
    const old = config.values.db
    await config.reload({ sources: [fromObject({ db: { user: 'ann' } })] })
    expect(inspect([old, config.values.db])).toBe("[ { user: '[secret]' }, { user: 'ann' } ]")
  })

  test('masks the password in a URL that is the key of a map', () => {
    const schema = { peers: t.map(t.int()) }
    const { config } = open({
      schema,
      sources: [fromObject({ peers: { 'amqp://a:plum@q': 1, 'amqp://a:pear@q': 2 } })],
    })
    const heard = []
    config.on('change', (changes) => heard.push(changes))
    config.set(['peers', 'amqp://a:plum@q'], 3)
    const error = errorOf(() => config.set(['peers', 'amqp://a:plum@q'], 'x'))
    expect(JSON.stringify([config, config.explain(), config.layers, heard, error, inspect(config.values)])).not.toMatch(
      /plum|pear/,
    )
    expect(Object.values(config.toJSON().peers)).toEqual([3, 2])
  })
})

describe('saving', () => {
  const sources = [fromFile('app.json')]

  test.each([
    [
      'an item',
      { alarms: t.list({ at: '7:00', on: true }) },
      { alarms: [{}] },
      { 'alarms[1]': {} },
      { alarms: [{}, {}] },
    ],
    ['an entry', { rooms: t.map({ lit: false }) }, { rooms: {} }, { 'rooms.hall': {} }, { rooms: { hall: {} } }],
    ['an optional group', { proxy: t.group({ port: 80 }, { optional: true }) }, {}, { proxy: {} }, { proxy: {} }],
    [
      'a null group',
      { proxy: t.group({ port: 80 }, { nullable: true }) },
      { proxy: null },
      { proxy: {} },
      { proxy: {} },
    ],
  ])('%s that has only defaults is there afterwards', async (_what, schema, before, changes, after) => {
    const { config, saved } = open({ schema, sources }, { 'app.json': before })
    await config.save(changes)
    expect(saved()).toEqual(after)
  })

  const job = z.object({ name: z.string().optional(), wait: z.number().transform((seconds) => seconds * 1000) })
  const transformed = z.object({
    jobs: z.array(job).default([]),
    byName: z.record(z.string(), job).default({}),
    one: job.optional(),
  })
  const jobs = [
    { name: 'a', wait: 5 },
    { name: 'b', wait: 6 },
  ]
  test.each([
    ['added to', { jobs }, (values) => ({ jobs: [...values.jobs, { wait: 7 }] }), { jobs: [...jobs, { wait: 7 }] }],
    ['reordered', { jobs }, (values) => ({ jobs: values.jobs.toReversed() }), { jobs: jobs.toReversed() }],
    ['renamed in', { jobs }, ({ jobs: [, b] }) => ({ jobs: [{ ...b, name: 'b' }] }), { jobs: [jobs[1]] }],
    [
      'changed in part',
      { jobs },
      ({ jobs: [a, b] }) => ({ jobs: [{ ...a, name: 'c' }, b] }),
      { jobs: [{ name: 'c', wait: 5 }, jobs[1]] },
    ],
    [
      'a map',
      { byName: { a: { wait: 5 } } },
      ({ byName }) => ({ byName: { ...byName, b: { wait: 7 } } }),
      { byName: { a: { wait: 5 }, b: { wait: 7 } } },
    ],
    ['a group', { one: { wait: 5 } }, ({ one }) => ({ one: { ...one, name: 'x' } }), { one: { wait: 5, name: 'x' } }],
  ])('what a transform made goes back as its input: %s', async (_how, before, change, after) => {
    const { config, saved } = open({ schema: transformed, sources }, { 'app.json': before })
    await config.save(change(config.values))
    expect(saved()).toEqual(after)
  })

  test('a key goes to the file that is mounted at it', async () => {
    const mounted = ['a', 'b'].map((key) => mount(key, fromFile(`${key}.json`)))
    const { config, saved } = open(
      { sources: [fromFile('app.json'), mounted] },
      { 'app.json': {}, 'a.json': { p: 0 }, 'b.json': { p: 0 } },
    )
    await config.save({ 'b.p': 2 })
    await config.scope('a').save({ p: 1 })
    await config.save({ other: 3 })
    expect(['a.json', 'b.json', 'app.json'].map(saved)).toEqual([{ p: 1 }, { p: 2 }, { other: 3 }])
    expect((await rejectionOf(config.save({ 'a.p': 5, 'b.p': 5 }))).message).toContain(
      'several sources, a.json and b.json',
    )
    expect(config.values).toEqual({ a: { p: 1 }, b: { p: 2 }, other: 3 })
  })

  test.each([
    ['a file', 'app.json', {}],
    ['a .env file', '.env', {}],
    ['a key that waits for a restart, under a variable, with expect', 'app.json', { SHOP_BOOT: '5' }],
  ])('to %s asks check three times at most', async (_what, file, env) => {
    let calls = 0
    const schema = {
      a: t.int({ default: 0 }),
      boot: t.int({ default: 0, restart: true }),
      late: t.int({ default: 0, restart: true }),
    }
    const definition = { name: 'shop', schema, check: () => void calls++, sources: [fromFile(file), fromEnv()] }
    const { config } = open(definition, { [file]: '' }, { env })
    calls = 0
    await config.save({ a: 1, boot: 1, late: 1 }, { expect: { a: 0 } })
    expect(config.get('a')).toBe(1)
    expect(calls).toBeGreaterThan(0)
    expect(calls).toBeLessThanOrEqual(3)
  })
})

describe('a module that brings its own file', () => {
  const files = {
    'app.json': { port: 1, d: { a: 'app', b: 'app', c: 'app' } },
    'one.json': { a: 'one', b: 'one', c: 'one' },
    'two.json': { b: 'two' },
  }
  const start = async () => {
    const box = sandbox(files)
    const warnings = []
    const options = box.options({ env: { SHOP_D_C: 'env' }, onWarning: (warning) => warnings.push(warning) })
    return {
      config: await loadConfig({ name: 'shop', sources: [fromFile('app.json'), fromEnv()] }, options),
      warnings,
      box,
    }
  }

  test('mounts it beneath the variables, in place of what it mounted before', async () => {
    const { config, warnings, box } = await start()
    await config.scope('d').reload({ mount: fromFile('one.json') })
    expect(config.values).toEqual({ port: 1, d: { a: 'one', b: 'one', c: 'env' } })
    await config.scope('d').reload({ mount: [fromFile('two.json')] })
    expect(config.values).toEqual({ port: 1, d: { a: 'app', b: 'two', c: 'env' } })
    await rejectionOf(config.scope('d').reload({ mount: fromFile('missing.json') }))
    await config.scope('d').save({ b: 'saved' })
    expect(JSON.parse(box.read('two.json'))).toEqual({ b: 'saved' })
    expect(warnings.filter(({ message }) => !message.includes('missing.json'))).toEqual([])
  })

  test('is warned that sources replaces them all', async () => {
    const { config, warnings } = await start()
    await config.scope('d').reload({ sources: fromFile('two.json') })
    expect(config.values).toEqual({ b: 'two' })
    expect(warnings).toMatchObject([{ hint: expect.stringContaining('reload({ mount })') }])
  })
})
