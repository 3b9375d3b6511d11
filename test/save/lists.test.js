import { randomBytes } from 'node:crypto'
import { fromEnv, fromFile, t } from 'varve'
import { describe, expect, test } from 'vitest'
import { open } from '../runtime/support.js'
import { rejectionOf } from '../support/sandbox.js'

const LOCAL = 'config/local.yaml'
const server = { hostName: t.string(), timeOut: t.duration({ default: '1s' }), dir: t.path({ optional: true }) }

describe('a list or map that is saved whole', () => {
  const FIRST = '  - host_name: a # main\n    time_out: 5s # slow link\n    dir: data\n'
  const SECOND = '  - host_name: 007 # spare\n'

  test('keeps the spelling, units, relative paths and comments of what was read, and gains no defaults', async () => {
    const { config, box } = await open({ schema: { all: t.list(server) } }, { [LOCAL]: `all:\n${FIRST}${SECOND}` })
    await config.save({ all: [...config.get('all'), { hostName: 'c' }] })
    expect(box.read(LOCAL)).toBe(`all:\n${FIRST}${SECOND}  - host_name: c\n`)
    await config.save({ all: config.get('all').toReversed() })
    expect(config.get('all').map(({ hostName }) => hostName)).toEqual(['c', '007', 'a'])
    expect(box.read(LOCAL)).toMatch(/time_out: 5s\n +dir: data/)
  })

  test('changes one line of a map', async () => {
    const text = (host) => `[all.eu]\nhost_name = "${host}" # main\ntime_out = "5s" # slow\n`
    const { config, box } = await open({ schema: { all: t.map(server) } }, { 'config/local.toml': text('a') })
    await config.save({ all: { eu: { ...config.get('all.eu'), hostName: 'b' } } })
    expect(box.read('config/local.toml')).toBe(text('b'))
  })

  test('keeps references, and writes no value that they gave', async () => {
    const definition = {
      schema: undefined,
      env: { API_TOKEN: 'plum' },
      sources: fromFile('a.yaml', { interpolate: true }),
    }
    const { config, box } = await open(definition, {
      'a.yaml': 'hooks:\n  - to: a\n  - to: b\n    auth: ${API_TOKEN}\n',
    })
    await config.save({ hooks: [{ ...config.get('hooks[1]'), to: 'c' }] })
    expect(box.read('a.yaml')).toBe('hooks:\n  - to: c\n    auth: ${API_TOKEN}\n')
  })

  const expanding = (files, more) => {
    const sources = [Object.keys(files).map((file) => fromFile(file, { interpolate: true, name: file })), fromEnv()]
    return open({ schema: undefined, env: { PW: 'plum' }, sources, ...more }, files)
  }
  const USERS = 'all:\n  - password: ${PW}\n'

  test.each([
    ['a higher layer gives another', { 'a.yaml': USERS }, { env: { PW: 'pear', SHOP_ALL_0_PASSWORD: 'plum' } }],
    ['a lower layer has the list', { 'low.yaml': USERS, 'a.yaml': '' }],
    ['its item is copied', { 'a.yaml': USERS }],
  ])('keeps the reference to a secret where %s', async (_case, files, more) => {
    const { config, box } = await expanding(files, more)
    await config.save(
      { all: [...config.get('all'), more ? { password: 'new' } : config.get('all[0]')] },
      { to: 'a.yaml' },
    )
    expect(box.read('a.yaml')).toBe(`${USERS}  - password: ${more ? 'new' : '${PW}'}\n`)
  })

  test.each([
    ['a.yaml', 'tokens: ${PW}\n'],
    ['.env', 'SHOP_TOKENS=${PW},x\n'],
  ])('does not write out a secret that %s gives as part of one text', async (file, text) => {
    const { config, box } = await expanding(
      { [file]: text },
      { schema: { tokens: t.list(t.string(), { secret: true }) } },
    )
    await config
      .save({ tokens: [...config.get('tokens'), 'new'] })
      .catch(({ issues }) => expect(issues[0].code).toBe('conflict'))
    expect(box.read(file)).not.toContain('plum')
  })

  test('drops a reference to an item that has moved', async () => {
    const { config } = await expanding({ 'a.yaml': 'all:\n  - {a: x, b: "${all.0.a}"}\n  - {a: y, b: "${all.1.a}"}\n' })
    const all = config.get('all').toReversed()
    await config.save({ all })
    expect(config.get('all')).toEqual(all)
  })

  test('goes on hiding what its markers hid', async () => {
    const files = { 'low.yaml': 'all: {a: 1, g: {x: 1}}', 'a.yaml': 'all: {a: {$unset: true}, g: {$replace: {y: 2}}}' }
    const { config } = await expanding(files)
    await config.save({ all: { ...config.get('all'), c: 3 } }, { to: 'a.yaml' })
    expect(config.get('all')).toEqual({ g: { y: 2 }, c: 3 })
  })

  test('tells apart what JSON does not, and takes the input of a custom field as an input', async () => {
    const schema = { all: t.map(t.any()), twice: t.list(t.custom((given) => given * 2)) }
    const { config } = await expanding({ 'a.yaml': 'all: {max: null, min: .inf}\ntwice: [1]\n' }, { schema })
    await config.save({ all: { max: Infinity, min: -Infinity }, twice: [2] })
    expect(config.values).toEqual({ all: { max: Infinity, min: -Infinity }, twice: [4] })
  })

  test('encrypts again what has moved, and leaves alone what has not', async () => {
    const encryptionKeys = randomBytes(32).toString('base64url')
    const { box } = await open({ schema: undefined }, { [LOCAL]: 'hooks:\n  - to: a\n  - to: b\n    auth: plum\n' })
    box.varve(['encrypt', 'hooks[1].auth'], { env: { VARVE_KEY: encryptionKeys } })
    const encrypted = box.read(LOCAL)
    const { config } = await open({ schema: undefined, encryptionKeys }, box)
    await config.save({ hooks: [...config.get('hooks'), { to: 'c' }] })
    expect(box.read(LOCAL)).toBe(`${encrypted}  - to: c\n`)
    await config.save({ hooks: config.get('hooks').slice(1) })
    expect(box.read(LOCAL)).not.toContain('plum')
    expect([config.get('hooks[0].auth'), config.toJSON().hooks[0].auth]).toEqual(['plum', '[secret]'])
  })

  test('moves its own encrypted value, and not the one that a variable gives', async () => {
    const definition = {
      schema: { all: t.list({ password: '' }, { default: [] }) },
      encryptionKeys: randomBytes(32).toString('base64url'),
    }
    const { config, box } = await open(definition)
    await config.save({ all: [{ password: 'fig' }, { password: 'plum' }] })
    const covered = (await open({ ...definition, env: { SHOP_ALL_1_PASSWORD: 'pear' } }, box)).config
    await covered.save({ all: covered.get('all').toReversed() })
    await config.reload()
    expect(config.values.all).toEqual([{ password: 'plum' }, { password: 'fig' }])
  })

  test('stores a value that is given, even where a higher layer gives it too', async () => {
    const definition = { env: { SHOP_ZONES_0: 'x' }, sources: [fromFile('a.json'), fromEnv()] }
    const { config, box } = await open(definition, { 'a.json': { zones: ['a', 'b'] } })
    await config.save({ zones: ['x', 'b'] })
    expect(JSON.parse(box.read('a.json')).zones).toEqual(['x', 'b'])
  })
})

test.each([
  [{ 'zones[0]': undefined, 'zones[1]': undefined }, ['c', 'd']],
  [{ 'zones[1]': undefined, 'zones[0]': undefined }, ['c', 'd']],
  [{ 'zones[0]': undefined, 'zones[3]': 'D' }, ['b', 'c', 'D']],
  [{ 'zones[0]': undefined, 'zones[2]': 'C' }, ['b', 'C', 'd']],
])('each index in one save means the list as it was (%#)', async (changes, zones) => {
  const { config } = await open({}, { [LOCAL]: 'zones: [a, b, c, d]\n' })
  await config.save(changes)
  expect(config.values.zones).toEqual(zones)
})

test('an appended item, and a group that is written flat, can be removed', async () => {
  const files = { 'config/default.yaml': 'zones: [a]\n', [LOCAL]: 'db.poolSize: 3\nzones: {$append: [b, c]}\n' }
  const { config, box } = await open({}, files)
  await config.save({ db: undefined, 'zones[1]': undefined })
  expect(box.read(LOCAL)).toBe('zones: {$append: [c]}\n')
})

test('a removal that would change nothing is refused, with the reason', async () => {
  const files = { '.env': 'SHOP_ZONES=a,b\n', [LOCAL]: 'limits: &l {a: 1}\nother:\n  <<: *l\n  a: 2\n' }
  const { config } = await open({ unknown: 'allow' }, files)
  const { message } = await rejectionOf(config.save({ 'zones[1]': undefined }, { to: '.env' }))
  expect(message).toContain('SHOP_ZONES gives all of zones as one text')
  expect((await rejectionOf(config.save({ 'other.a': undefined }))).message).toContain('it would still be set')
})

test('a path that was set leads to the same place once it is saved', async () => {
  const { config, box } = await open({ schema: { dir: t.path({ optional: true }) } })
  config.set('dir', './data')
  await config.save()
  expect([config.values.dir, box.read(LOCAL)]).toEqual([box.path('data'), 'dir: ../data\n'])
})

test('an empty text inside a map is not lost in a .env file', async () => {
  const { config } = await open({ schema: { all: t.map({ name: 'x' }, { default: {} }) } })
  expect((await rejectionOf(config.save({ all: { a: { name: '' } } }, { to: '.env' }))).message).toContain(
    'empty variable',
  )
})
