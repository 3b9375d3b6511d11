import { randomBytes } from 'node:crypto'
import fs from 'node:fs'
import { fromEnv, fromFile, mount, t } from 'varve'
import { describe, expect, test } from 'vitest'
import { open } from '../runtime/support.js'
import { rejectionOf } from '../support/sandbox.js'

const FILES = ['app.json', 'app.jsonc', 'app.json5', 'app.yaml', 'app.toml', 'app.ini', '.env']
const only = (file, options) => ({ sources: [fromFile(file, { optional: true, ...options }), fromEnv()] })
const modeOf = (path) => fs.statSync(path).mode & 0o777

describe.each(FILES)('in %s', (file) => {
  test('keys are added, changed and removed at any depth', async () => {
    const { config, box } = await open(only(file))
    const first = config.values
    const expectSaved = async (values) => {
      expect(config.values).toEqual({ ...first, ...values })
      expect((await open(only(file), box)).config.values).toEqual(config.values)
    }
    await config.save({ port: 1, 'db.poolSize': 2, zones: ['a,b', 'c'], limits: { eu: 1, 'US.west': 2 } })
    await expectSaved({
      port: 1,
      db: { ...first.db, poolSize: 2 },
      zones: ['a,b', 'c'],
      limits: { eu: 1, 'US.west': 2 },
    })
    await config.save({ port: 2, 'db.poolSize': undefined, zones: [], limits: { asia: 3 } })
    await expectSaved({ port: 2, limits: { asia: 3 } })
  })

  test.each([false, true])('text stays text (interpolate: %s)', async (interpolate) => {
    const { config } = await open({ ...only(file, { interpolate }), env: { X: 'expanded' } })
    for (const text of ['${X}', '$${X}', 'fig#42', ` a #'"\` `, 'one\ntwo\r\n', 'no', '007', 'null', '[1]', '\\n']) {
      await config.save({ banner: text, zones: [text] })
      expect([config.values.banner, ...config.values.zones]).toEqual([text, text])
    }
  })

  test('a secret is encrypted with the key at hand, and the others stay as they are', async () => {
    const definition = { ...only(file), encryptionKeys: randomBytes(32).toString('base64url') }
    const { config, box } = await open(definition)
    await config.save({ 'db.password': 'hunter2 ${X}' })
    const [encrypted] = /enc:[\w.-]+/.exec(box.read(file))
    await config.save({ 'db.host': 'plain' })
    expect(box.read(file)).toContain(encrypted)
    expect(box.read(file)).toContain('plain')
    expect(box.read(file)).not.toContain('hunter2')
    expect((await open(definition, box)).config.values.db.password).toBe('hunter2 ${X}')
  })
})

describe('in a .env file', () => {
  test('a variable keeps its name, and the templates of others stay unexpanded', async () => {
    const text = '# Mine\nexport SHOP_DB__POOL_SIZE=1 # why\nSHOP_BANNER=on ${port}\nOTHER=x\n'
    const { config, box } = await open({}, { '.env': text })
    await config.save({ 'db.poolSize': 2, port: 3 }, { to: '.env' })
    expect(box.read('.env')).toBe(`${text.replace('=1', '=2')}SHOP_PORT=3\n`)
    expect(config.values.banner).toBe('on 3')
  })

  test('what a variable cannot hold is refused', async () => {
    const { config } = await open(only('.env'), { '.env': 'SHOP_DB_PASSWORD_FILE=secret\n', secret: 'x' })
    const message = async (changes) => (await rejectionOf(config.save(changes))).message
    expect(await message({ banner: '' })).toContain('an empty variable counts as unset')
    expect(await message({ banner: null })).toContain('a variable cannot hold null')
    expect(await message({ 'db.password': 'y' })).toContain('SHOP_DB_PASSWORD_FILE reads it from a file')
  })
})

test('a custom parser saves through its stringify, and says so if it has none', async () => {
  const parse = (text) => Object.fromEntries(new URLSearchParams(text))
  const stringify = (values) => String(new URLSearchParams(values))
  const { config, box } = await open(
    { ...only('app.query'), parsers: { query: { parse, stringify } } },
    { 'app.query': 'port=1' },
  )
  await config.save({ banner: 'a b' })
  expect(box.read('app.query')).toBe('port=1&banner=a+b')
  const second = await open({ ...only('app.query'), parsers: { query: { parse } } }, box)
  expect((await rejectionOf(second.config.save({ port: 2 }))).message).toContain('stringify')
})

describe('secrets', () => {
  const encryptionKeys = randomBytes(32).toString('base64url')

  test('with no key are written as they are, to a new file that only its owner can read', async () => {
    for (const changes of [{ 'db.password': 'hunter2' }, { banner: 'pg://me:hunter2@host' }]) {
      const { config, box } = await open()
      await config.save(changes)
      expect(box.read('config/local.yaml')).toContain('hunter2')
      expect(modeOf(box.path('config/local.yaml'))).toBe(0o600)
    }
  })

  test('a value that takes the place of an encrypted one is encrypted, whatever hides that', async () => {
    const first = await open({ ...only('app.yaml'), encryptionKeys, secrets: ['banner'] })
    await first.config.save({ banner: 'first-one' })
    const { config, box } = await open({ ...only('app.yaml'), encryptionKeys, env: { SHOP_BANNER: 'x' } }, first.box)
    config.set('banner', 'second-one')
    await config.save()
    expect(box.read('app.yaml')).toMatch(/^banner: enc:/)
    expect((await open({ ...only('app.yaml'), encryptionKeys }, box)).config.values.banner).toBe('second-one')
  })

  test('are encrypted in lists, under mounts and in the spelling of the file, and keep their types', async () => {
    const schema = {
      db: { pinCode: t.int({ secret: true }), replicas: t.list({ host: '', password: '' }, { default: [] }) },
    }
    const definition = { schema, encryptionKeys, sources: [mount('db', fromFile('db.yaml'))] }
    const { config, box } = await open(definition, { 'db.yaml': 'pin_code: 1\n' })
    const db = { pinCode: 98765432, replicas: [{ host: 'h', password: 'hunter2' }] }
    await config.save({ db })
    expect(box.read('db.yaml')).toMatch(/^pin_code: enc:\S+\nreplicas:\n.*host: h\n.*password: enc:\S+\n$/)
    expect((await open(definition, box)).config.values).toEqual({ db })
  })

  test('are encrypted inside a group that is given as text', async () => {
    const { config, box } = await open({ ...only('app.yaml'), encryptionKeys })
    await config.save({ db: '{"password": "hunter2"}' })
    expect([box.read('app.yaml'), config.values.db.password]).toEqual([expect.stringMatching(/^db: enc:/), 'hunter2'])
  })

  test('in a list do not move up: the whole list has to be saved', async () => {
    const { config } = await open({ ...only('app.yaml'), schema: undefined, encryptionKeys })
    const users = [{ password: 'first-one' }, { password: 'second-one' }]
    await config.save({ users })
    const { message } = await rejectionOf(config.save({ 'users[0]': undefined }))
    expect(message).toMatch(/^shop: .*users\[0] +cannot be removed.*save the whole list/s)
    await config.save({ users: users.slice(1) })
    expect(config.values.users).toEqual(users.slice(1))
  })

  test('are not in the error of a write that fails', async () => {
    const write = async (edits) => Promise.reject(new Error(`refused ${JSON.stringify(edits)}`))
    const { config } = await open({ sources: [{ name: 'strict', load() {}, write }] })
    const { message } = await rejectionOf(config.save({ 'db.password': 'hunter2' }))
    expect(message).toContain('the source strict could not be written: refused')
    expect(message).not.toContain('hunter2')
  })
})
