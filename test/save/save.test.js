import fs from 'node:fs'
import { firstOf, fromEnv, fromFile, fromObject, mount, t } from 'varve'
import { describe, expect, test } from 'vitest'
import { briefly, open } from '../runtime/support.js'
import { rejectionOf, sandbox } from '../support/sandbox.js'

const app = { sources: [fromFile('app.yaml'), fromEnv()] }

describe('save', () => {
  test('with no argument writes what set holds, as it was given, and nothing from other layers', async () => {
    const schema = { colour: 'red', token: t.string(), timeout: t.duration(), db: { host: 'h', poolSize: 1 } }
    const definition = { ...app, schema, env: { SHOP_TOKEN: 'from-env' } }
    const { config, box, saves, changes } = await open(definition, { 'app.yaml': '# Mine\ntimeout: 1s # slow\n' })
    config.merge({ colour: 'teal', timeout: '5s', db: { poolSize: 2 } })
    await config.save()
    expect(box.read('app.yaml')).toBe('# Mine\ntimeout: 5s # slow\ncolour: teal\ndb:\n  poolSize: 2\n')
    expect(config.explain('colour')).toMatchObject({
      origin: { file: 'app.yaml', line: 3 },
      shadowed: [{ value: 'red' }],
    })
    await config.save()
    expect([saves, changes.length]).toEqual([['app.yaml'], 1])
  })

  test('with changes takes only those keys out of the top layer', async () => {
    const { config, box } = await open(app, { 'app.yaml': 'banner: hi\nold:\n  key: 1\n  other: 2\n' })
    config.merge({ port: 1, level: 'warn' })
    await config.save({ port: 2, banner: undefined, 'old.key': undefined })
    expect(box.read('app.yaml')).toBe('old:\n  other: 2\nport: 2\n')
    expect(config.values).toMatchObject({ port: 2, level: 'warn' })
  })

  test('on a scope saves below its key', async () => {
    const { config, box } = await open(app, { 'app.yaml': '' })
    config.merge({ port: 1, db: { host: 'h' } })
    await config.scope('db').save()
    await config.scope('db').save({ poolSize: 2 }, { expect: { poolSize: 10 } })
    expect(box.read('app.yaml')).toBe('db:\n  host: h\n  poolSize: 2\n')
    expect(config.explain('port').origin.source).toBe('set')
  })

  test('keeps the keys that a declared group leaves out, and replaces a map', async () => {
    const { config, box } = await open(app, { 'app.yaml': 'db:\n  host: h\nlimits:\n  eu: 1\n' })
    await config.save({ db: { poolSize: 2 }, limits: { us: 2 } })
    expect(box.read('app.yaml')).toBe('db:\n  host: h\n  poolSize: 2\nlimits:\n  us: 2\n')
  })

  test.each([
    ['db:\n  pool_size: 1\n', 'db:\n  pool_size: 2\n'],
    ['DB:\n  host: h\n', 'DB:\n  host: h\n  poolSize: 2\n'],
    ['db.poolSize: 1\n', 'db.poolSize: 2\n'],
    ['db:\n  $replace:\n    poolSize: 1\n', 'db:\n  $replace:\n    poolSize: 2\n'],
    ['db:\n  # poolSize: 1\n', expect.stringContaining('\n  poolSize: 2\n')],
    ['db:\n  $unset: true\n', 'db:\n  $replace:\n    poolSize: 2\n'],
  ])('edits %j in its own spelling', async (before, after) => {
    const { config, box } = await open(app, { 'app.yaml': before })
    await config.save({ 'db.pool-size': 2 })
    expect([box.read('app.yaml'), config.values.db.poolSize]).toEqual([after, 2])
  })

  test('edits a key under the old name that the file still uses', async () => {
    const schema = { size: t.int({ renamedFrom: 'count' }) }
    const { config, box } = await open({ ...app, schema }, { 'app.yaml': 'count: 1\n' })
    await config.save({ size: 2 })
    expect(box.read('app.yaml')).toBe('count: 2\n')
  })

  test('writes dates, patterns and big integers so that they read back', async () => {
    const schema = {
      at: t.date({ optional: true }),
      like: t.regexp({ optional: true }),
      id: t.bigint({ optional: true }),
    }
    const values = { at: new Date(0), like: /a.b/i, id: 2n ** 70n }
    const { config } = await open({ ...app, schema }, { 'app.yaml': '' })
    await config.save(values)
    expect(config.values).toEqual(values)
  })

  test('keeps mode, link, encoding and line ends', async () => {
    const encode = (port) => Buffer.from(`\ufeff# é\r\nport: ${port}\r\n`, 'utf16le')
    const box = sandbox({ 'real/app.yaml': encode(1) })
    fs.chmodSync(box.path('real/app.yaml'), 0o640)
    fs.symlinkSync('real/app.yaml', box.path('app.yaml'))
    await (await open(app, box)).config.save({ port: 2 })
    expect(fs.readFileSync(box.path('real/app.yaml'))).toEqual(encode(2))
    expect(fs.statSync(box.path('app.yaml')).mode & 0o777).toBe(0o640)
  })
})

describe('save refuses, and changes nothing', () => {
  const refusal = async (changes, text = 'port: 1\n', definition = {}) => {
    const { config, box, saves } = await open({ ...app, ...definition }, { 'app.yaml': text })
    config.set('level', 'warn')
    const before = config.values
    const error = await rejectionOf(config.save(changes))
    expect([box.read('app.yaml'), saves]).toEqual([text, []])
    expect(config.values).toBe(before)
    return error
  }

  test('an invalid or unknown key, beside a good one', async () => {
    expect(briefly(await refusal({ port: 2, 'db.poolSize': 0 }))).toEqual(['invalid db.poolSize'])
    expect((await refusal({ port: -1 })).issues[0].origin).toBeUndefined()
    expect((await refusal({ prot: 2 })).message).toContain('Did you mean port?')
  })

  test('an invalid value that a higher layer would hide', async () => {
    expect(briefly(await refusal({ port: -1 }, '', { env: { SHOP_PORT: '2' } }))).toEqual(['invalid port'])
  })

  test('the removal of a required key', async () => {
    const schema = { port: t.port(), level: '' }
    expect(briefly(await refusal({ port: undefined }, 'port: 1\n', { schema }))).toEqual(['required port'])
  })

  test('masked output, and what is not data', async () => {
    expect(briefly(await refusal({ 'db.password': '[secret]' }))).toEqual(['invalid db.password'])
    expect((await refusal({ a: () => 1 }, '', { schema: undefined })).message).toContain('it is not plain data')
    expect((await refusal('port')).message).toContain('the changes must be a plain object')
  })

  test('one key of a group that the file holds as one text', async () => {
    const error = await refusal({ 'limits.us': 2 }, `limits: '{"eu": 1}'\n`)
    expect(error.message).toContain('limits is written there as one text')
  })

  test('an item of a list that comes from another source', async () => {
    const sources = [fromObject({ zones: ['a', 'b'] }), app.sources]
    expect((await refusal({ 'zones[1]': 'x' }, '', { sources })).message).toContain('save the whole list')
  })
})

describe('lists', () => {
  test('items are changed, added and removed by index', async () => {
    const { config, box } = await open(app, { 'app.yaml': 'zones:\n  - a # first\n  - b\n  - c\n' })
    config.set('zones.1', 'x')
    await config.save()
    await config.save({ 'zones[2]': undefined })
    await config.save({ 'zones[2]': 'z' })
    expect(box.read('app.yaml')).toBe('zones:\n  - a # first\n  - x\n  - z\n')
  })

  test.each([
    ['zones: [b]\n', 'zones: [b, c]\n', ['b', 'c']],
    ['zones: { $append: [b] }\n', 'zones: { $append: [b, c] }\n', ['a', 'b', 'c']],
    ['', expect.stringContaining('$append'), ['a', 'c']],
  ])('$append adds to %j once, and loses nothing', async (before, after, zones) => {
    const schema = { zones: t.list(t.string(), { max: zones.length }) }
    const { config, box } = await open(
      { schema, sources: [fromObject({ zones: ['a'] }), app.sources] },
      { 'app.yaml': before },
    )
    config.set('zones', { $append: ['c'] })
    await Promise.all([config.save(), config.save()])
    expect([box.read('app.yaml'), config.values.zones]).toEqual([after, zones])
  })

  test('saving one item leaves the rest of a list that set holds', async () => {
    const { config } = await open(app, { 'app.yaml': 'zones: [a, b]\n' })
    config.set('zones', ['p', 'q'])
    await config.save({ 'zones[0]': 'x' })
    expect(config.values.zones).toEqual(['x', 'q'])
  })
})

describe('the target', () => {
  test('under the conventions is config/local.*, made as YAML if there is none', async () => {
    const { config, box, saves } = await open({}, { 'config/default.json': {} })
    await config.save({ port: undefined })
    expect(fs.readdirSync(box.path('config'))).toEqual(['default.json'])
    await config.save({ port: 1 })
    expect([box.read('config/local.yaml'), saves.at(-1)]).toEqual(['port: 1\n', 'config/local.yaml'])

    const second = await open({}, { 'config/local.toml': '# Mine\nport = 1 # why\n' })
    await second.config.save({ port: 2 })
    expect(second.box.read('config/local.toml')).toBe('# Mine\nport = 2 # why\n')
  })

  test('is named by its name, its file, or any path to that', async () => {
    const { config, box } = await open({}, { 'config/default.json': { port: 0 } })
    const names = ['config/default', 'config/default.json', './config/default.json', box.path('config/default.json')]
    for (const [index, to] of names.entries()) {
      await config.save({ port: index + 1 }, { to })
      expect(JSON.parse(box.read('config/default.json'))).toEqual({ port: index + 1 })
    }
  })

  test('is an error that lists the choices where it is unclear, unknown or read-only', async () => {
    const { config } = await open({ sources: [fromFile('a.json'), app.sources] }, { 'a.json': {}, 'app.yaml': '' })
    const message = async (to) => (await rejectionOf(config.save({ port: 1 }, { to }))).message
    expect(await message()).toMatch(/several sources can be saved to\n.*: a.json, app.yaml/)
    expect(await message('b.json')).toContain('no source is named b.json')
    expect(await message('env')).toContain('the source env cannot be saved to')
    expect((await rejectionOf(config.save({ port: 1 }, 'a.json'))).message).toContain('must be a plain object')
    expect((await rejectionOf(config.save({ port: 1 }, { too: 'a.json' }))).message).toContain('has no option too')
    await config.reload({ sources: [] })
    expect(await message()).toContain('no source can be saved to')
  })

  test('is no JavaScript module', async () => {
    const { config, box } = await open({}, { 'config/local.cjs': 'module.exports = { port: 1 }' })
    expect((await rejectionOf(config.save({ port: 2 }))).message).toContain('a JavaScript module cannot be saved to')
    expect(fs.readdirSync(box.path('config'))).toEqual(['local.cjs'])
  })

  test('may be mounted, and then takes only the keys below', async () => {
    const { config, box } = await open({ sources: [mount('db', fromFile('db.yaml', { optional: true }))] })
    await config.save({ 'db.poolSize': 2 })
    await config.save({ db: { host: 'h' } })
    expect(box.read('db.yaml')).toBe('poolSize: 2\nhost: h\n')
    expect((await rejectionOf(config.save({ port: 1 }))).message).toContain('it holds only the keys below db')
  })

  test('of firstOf is the one that is there, else the first', async () => {
    const sources = [firstOf(fromFile('a.yaml'), fromFile('b.yaml'))]
    const { config, box, saves } = await open({ sources }, { 'b.yaml': 'level: warn\n' })
    await config.save({ port: 1 })
    expect(box.read('b.yaml')).toBe('level: warn\nport: 1\n')
    fs.rmSync(box.path('b.yaml'))
    await config.save({ port: 2 })
    expect([box.read('a.yaml'), saves]).toEqual(['port: 2\n', ['b.yaml', 'a.yaml']])
  })

  test('warns of each saved value that a higher source hides', async () => {
    const sources = [app.sources, fromObject({ limits: { eu: 1 }, db: { $replace: {} } })]
    const { config, warnings } = await open({ sources, env: { SHOP_PORT: '1' } }, { 'app.yaml': '' })
    await config.save({ port: 2, level: 'warn', limits: { us: 2 }, 'db.host': 'h' })
    expect(warnings.map(({ code, path, message }) => `${code}: ${path} ${message}`)).toEqual([
      'shadowed: port was saved to app.yaml, but SHOP_PORT hides it',
      'shadowed: db.host was saved to app.yaml, but a higher source hides it',
    ])
    expect(config.values.port).toBe(1)
  })
})
