import { S3Client } from '@aws-sdk/client-s3'
import { cached, fromObject, mount } from 'varve'
import { fromS3 } from 'varve/s3'
import { expect, onTestFinished, test, vi } from 'vitest'
import { startHttp } from '../support/servers/http.js'
import { load, project, until } from './support.js'

const counter = () => {
  let build = 0
  return vi.fn(async () => ({ build: ++build }))
}

test('sources apply in order however long each takes, and see the values so far', async () => {
  const slow = () => new Promise((resolve) => setTimeout(resolve, 30, { region: 'eu', tier: 'free' }))
  const byRegion = async ({ region, tier }) => ({ endpoint: `${tier}.${region}.test` })
  const config = await project().open({ sources: [slow, fromObject({ tier: 'paid' }), byRegion] })
  expect(config.values).toEqual({ region: 'eu', tier: 'paid', endpoint: 'paid.eu.test' })
})

test('a source of your own has a name, and may go under a key', async () => {
  const prices = { name: 'price list', load: async () => ({ values: { tea: 3 } }) }
  const config = await project().open({ sources: mount('prices', prices) })
  expect(config.explain('prices.tea')).toMatchObject({ value: 3, origin: { source: 'price list' } })
})

test('an object in S3', async () => {
  const site = await startHttp({ tier: 'paid' })
  const credentials = { accessKeyId: 'test', secretAccessKey: 'test' }
  const client = new S3Client({ endpoint: site.url, region: 'us-east-1', forcePathStyle: true, credentials })
  onTestFinished(() => site.stop())
  const sources = [fromObject({ tier: 'free', seats: 1 }), fromS3(client, { bucket: 'plans', key: 'plan.json' })]
  expect((await project().open({ sources })).values).toEqual({ tier: 'paid', seats: 1 })
  expect(site.requests[0].url).toMatch(/^\/plans\/plan\.json/)
})

test('a rebuild by hand', async () => {
  const config = await project().open({ sources: counter() })
  await config.reload()
  expect(config.values).toEqual({ build: 2 })
})

test('a rebuild each time the TTL passes, until it is stopped', async () => {
  const [source, clock] = [counter(), counter()]
  const open = (each) => project().open({ watch: true, sources: cached(each, { file: 'copy.json', ttl: 20 }) })
  const [config, running] = [await open(source), await open(clock)]
  await until(() => expect(config.values.build).toBeGreaterThan(2))
  await config.close()
  const [calls, now] = [source.mock.calls.length, running.values.build]
  await until(() => expect(running.values.build).toBeGreaterThan(now + 3))
  expect(source).toHaveBeenCalledTimes(calls)
})

test('a cache file answers while it is young, and is passed over when it is old', async () => {
  const [box, source] = [project(), counter()]
  const buildWith = async (ttl) =>
    (await box.open({ sources: cached(source, { file: 'copy.json', ttl }) })).get('build')
  expect([await buildWith('1h'), await buildWith('1h')]).toEqual([1, 1])
  expect(box.read('copy.json')).toMatch(/"build": ?1/)
  await until(async () => expect(await buildWith(1)).toBe(2))
})

test('rebuilds and their failures can be logged', async () => {
  const source = counter()
  const config = await project().open({ sources: { name: 'plans', load: async () => ({ values: await source() }) } })
  const log = []
  config.on('change', (changes) => log.push(changes))
  config.on('error', (error) => log.push(error.issues[0].message))
  await config.reload()
  source.mockRejectedValueOnce(new Error('it is down'))
  await expect(config.reload()).rejects.toThrow()
  expect(log).toEqual([[{ path: 'build', previous: 1, next: 2 }], 'the source plans could not be read: it is down'])
})

test('one key, several, or all', () => {
  const config = load({ sources: fromObject({ plan: { tier: 'paid' }, seats: 4 }) })
  expect(config.get('plan')).toEqual({ tier: 'paid' })
  expect(config.require('plan.tier', 'seats')).toEqual(['paid', 4])
  expect(config.values).toEqual({ plan: { tier: 'paid' }, seats: 4 })
})

test.each([
  ['the last half', (text) => text.slice(0, text.length / 2).padEnd(text.length, '*'), 'ab12-cd*******'],
  ['the start, with another character', (text) => text.slice(-4).padStart(text.length, '#'), '##########ef56'],
  ['by parts', (text) => text.replace(/-[^-]+$/, '-****'), 'ab12-cd34-****'],
])('a mask hides %s', (_what, mask, shown) => {
  const config = load({ sources: fromObject({ licence: { id: 'ab12-cd34-ef56' }, seats: 4 }), secrets: ['licence'] })
  expect(JSON.parse(config.stringify('json', { mask }))).toEqual({ licence: { id: shown }, seats: 4 })
  expect(JSON.parse(config.scope('licence').stringify('json', { mask }))).toEqual({ id: shown })
})

test('starting again from nothing', async () => {
  const config = load({ sources: fromObject({ seats: 4 }) })
  config.set('tier', 'paid')
  config.reset()
  await config.reload({ sources: [] })
  expect(config.values).toEqual({})
})

test('a rebuild each time the TTL passes, with no cache file', async () => {
  const config = await project().open({ watch: true, sources: cached(counter(), { ttl: 20 }) })
  await until(() => expect(config.values.build).toBeGreaterThan(2))
})
