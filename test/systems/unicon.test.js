import { readFile, writeFile } from 'node:fs/promises'
import { fromEnv, fromFile, fromFlags, fromObject, t } from 'varve'
import { fromHttp } from 'varve/http'
import { expect, onTestFinished, test } from 'vitest'
import { errorOf } from '../support/sandbox.js'
import { startHttp } from '../support/servers/http.js'
import { load, project } from './support.js'

const layer = (config, wanted) => config.layers.find(({ name }) => name === wanted)?.values

test('named sources from flags, variables, a file and a URL, each readable by itself', async () => {
  const site = await startHttp({ broker: 'far', topic: 'far', group: 'far', client: 'far' })
  onTestFinished(() => site.stop())
  const config = await project({ 'near.json': { topic: 'file', group: 'file', client: 'file' } }).open({
    env: { FEED_GROUP: 'env', FEED_CLIENT: 'env' },
    argv: ['--feed.client=flag'],
    sources: [
      fromHttp(`${site.url}/all.json`, { name: 'fleet' }),
      fromFile('near.json', { name: 'machine' }),
      fromEnv({ prefix: 'FEED_' }),
      fromFlags({ prefix: 'feed.' }),
    ],
  })
  expect(config.values).toEqual({ broker: 'far', topic: 'file', group: 'env', client: 'flag' })
  expect([layer(config, 'fleet').topic, layer(config, 'machine').group]).toEqual(['far', 'file'])
  expect(layer(config, 'other')).toBeUndefined()
})

test('a source is added or replaced while running', async () => {
  const first = fromObject({ topic: 'a' })
  const config = load({ sources: first })
  await config.reload({ sources: [first, fromObject({ group: 'b' }, { name: 'extra' })] })
  await config.reload({ sources: [first, fromObject({ client: 'c' }, { name: 'extra' })] })
  expect(config.values).toEqual({ topic: 'a', client: 'c' })
})

test('a prefix is taken off names that nothing declares, and namespaces nest', () => {
  const config = load({
    env: { FEED_KAFKA_HOST: 'k1', FEED__zone: 'eu', OTHER: 'x' },
    argv: ['--feed-batch=2', '--other'],
    sources: [fromObject({ kafka: { host: '' } }), fromEnv({ prefix: 'FEED' }), fromFlags({ prefix: 'feed-' })],
  })
  expect(config.values).toEqual({ kafka: { host: 'k1' }, zone: 'eu', batch: '2' })
})

test('flags that another parser has read are a source', () => {
  const options = { batch: 2, topic: undefined }
  expect(load({ schema: { batch: 1, topic: 'a' }, sources: fromObject(options) }).values).toEqual({
    batch: 2,
    topic: 'a',
  })
})

test('overrides, one or many, lie above every source, and reset leaves the defaults', () => {
  const config = load({ schema: { topic: 'a', batch: 1, acks: true }, env: { BATCH: '2' } })
  config.set('batch', 3)
  config.merge({ topic: 'b', acks: false })
  expect(config.values).toEqual({ topic: 'b', batch: 3, acks: false })
  expect(config.explain('batch').shadowed.map(({ value }) => value)).toEqual([2, 1])
  config.unset('batch')
  expect(config.values.batch).toBe(2)
  config.reset()
  expect(config.values).toEqual({ topic: 'a', batch: 2, acks: true })
})

test('defaults that change while running are the lowest source', async () => {
  const defaults = { topic: 'a', batch: 1 }
  const config = load({ sources: [fromObject(defaults, { name: 'defaults' }), fromObject({ batch: 2 })] })
  Object.assign(defaults, { topic: 'b', batch: 9 })
  await config.reload()
  expect([config.values, layer(config, 'defaults').batch]).toEqual([{ topic: 'b', batch: 2 }, 9])
})

test.each([
  ['string', 12, '12'],
  ['boolean', 'yes', true],
  ['int', '42', 42],
  ['bigint', '9007199254740993', 9007199254740993n],
  ['number', '0.25', 0.25],
  ['date', '2031-05-06T07:08:09Z', new Date(Date.UTC(2031, 4, 6, 7, 8, 9))],
  ['duration', '1h30m', 5_400_000],
])('a value is read as %s', (kind, given, expected) => {
  expect(load({ sources: fromObject({ value: given }) }).as('value', t[kind]())).toEqual(expected)
})

test('a typed read gives zero only on request', () => {
  const config = load({ sources: fromObject({ batch: 'many' }) })
  expect(config.as('missing', t.int({ default: 0 }))).toBe(0)
  expect(errorOf(() => config.as('missing', t.int())).issues).toMatchObject([{ code: 'required', path: 'missing' }])
  expect(errorOf(() => config.as('batch', t.int())).issues).toMatchObject([{ code: 'invalid', path: 'batch' }])
})

test('a part is unmarshalled into a shape', () => {
  const config = load({ sources: fromObject({ kafka: { port: '9092', linger: '5s' } }) })
  expect(config.as('kafka', t.group({ port: t.port(), linger: t.duration() }))).toEqual({ port: 9092, linger: 5000 })
})

test('a sub-configuration reads, writes and nests', () => {
  const config = load({ sources: fromObject({ kafka: { tls: { on: false } } }) })
  config.scope('kafka').scope('tls').set('on', true)
  expect([config.get('kafka.tls.on'), config.scope('kafka').get('tls.on')]).toEqual([true, true])
})

test('the first save makes the file, and the whole hierarchy can go into a new one', async () => {
  const box = project()
  const config = box.load({ sources: [fromObject({ topic: 'a' }), fromFile('own.json', { optional: true })] })
  config.set('batch', 2)
  await config.save()
  expect(JSON.parse(box.read('own.json'))).toEqual({ batch: 2 })
  box.write('all.json', config.stringify('json', { reveal: true }))
  expect(box.load({ sources: fromFile('all.json') }).values).toEqual({ topic: 'a', batch: 2 })
})

test('every key can be listed', () => {
  const { children } = load({ sources: fromObject({ kafka: { host: 'k1' }, batch: 1 }) }).explain()
  expect(children.map(({ path }) => path)).toEqual(['kafka.host', 'batch'])
})

test('a store of your own loads and saves', async () => {
  const box = project({ 'pairs.txt': 'batch\t1' })
  const read = async () =>
    Object.fromEntries((await readFile(box.path('pairs.txt'), 'utf8')).split('\n').map((line) => line.split('\t')))
  const pairs = {
    name: 'pairs',
    load: async () => ({ values: await read(), text: true }),
    async write(edits) {
      const values = { ...(await read()), ...Object.fromEntries(edits.map(({ path, value }) => [path[0], value])) }
      const lines = Object.entries(values).map((pair) => pair.join('\t'))
      await writeFile(box.path('pairs.txt'), lines.join('\n'))
    },
  }
  const config = await box.open({ schema: { batch: t.int(), topic: 'a' }, sources: pairs })
  await config.save({ topic: 'b' })
  expect([config.values, box.read('pairs.txt')]).toEqual([{ batch: 1, topic: 'b' }, 'batch\t1\ntopic\tb'])
})

test('with no schema, the variables with a prefix are taken without it, and no others', () => {
  const env = { FEED_REGION: 'eu', HOME: '/root' }
  expect(load({ env, sources: fromEnv({ prefix: 'FEED_', strip: true }) }).values).toEqual({ REGION: 'eu' })
})
