// What is stored beside the settings, and the rights that it takes. Later releases must open these samples.
import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { Redis } from 'ioredis'
import { createCluster } from 'redis'
import { fromEtcd } from 'varve/etcd'
import { fromRedis } from 'varve/redis'
import { describe, expect, onTestFinished, test } from 'vitest'
import { during, open, shown, until, watch } from '../remote/support.js'
import { rejectionOf } from '../support/sandbox.js'
import { hasEtcd, startEtcd } from '../support/servers/etcd.js'
import { hasRedis, startRedis } from '../support/servers/redis.js'
import { schema } from './support.js'

const [history, report] = ['history', 'report'].map((name) =>
  JSON.parse(readFileSync(new URL(`fixtures/${name}-v1.json`, import.meta.url))),
)
const both = { history: 50, report: { instance: 'web-1' } }

async function opensTheSamples(source) {
  const config = await open(source, { schema })
  const at = new Date('2026-03-02T09:30:00Z')
  expect(await config.history()).toEqual([
    {
      revision: expect.any(Number),
      at,
      by: 'deploy',
      message: 'more connections',
      changes: [
        { path: 'db.poolSize', previous: 12, next: 20 },
        { path: 'db.pin', next: '[secret]' },
      ],
    },
    { revision: 2, at, changes: [{ path: 'db.poolSize', next: 12 }] },
  ])
  const { instance, revision, refused, pending } = report
  expect(await config.instances()).toEqual([
    { id: 'a1', instance, revision, refused, pending, seenAt: expect.any(Date) },
  ])
  expect(await config.rollback(2)).toEqual({ kept: ['db.pin'] })
  expect(config.values.db).toMatchObject({ poolSize: 12, pin: 'quince' })
}

/** Without the grant, settings are still followed, and a save that would have no entry is refused. */
async function needsTheGrant(source, place, grant) {
  const config = await watch(source(), { schema })
  await until(() => expect(shown(config.seen.warnings)).toContain('cannot report itself'))
  expect(config.seen.warnings).toMatchObject([{ hint: expect.stringContaining(place) }])
  expect((await rejectionOf(config.save({ banner: 'new' }))).issues).toMatchObject([
    { hint: expect.stringContaining(place) },
  ])
  await grant()
  await config.save({ banner: 'new' })
  await until(async () =>
    expect(await config.instances()).toMatchObject([{ revision: (await config.history())[0].revision }]),
  )
}

describe.skipIf(!hasEtcd())('etcd', () => {
  test('writes the layout of version 1, and opens it', async () => {
    const etcd = await during(startEtcd())
    const source = (prefix) => fromEtcd({ endpoints: etcd.endpoints, prefix, ...both })
    await etcd.ctl('put', 'new/db/poolSize', '12')
    const config = await open(source('new/'), { schema })
    await config.save({ 'db.poolSize': 20, 'db.pin': 'quince' }, { by: 'deploy', message: 'more connections' })
    const timeless = (text) =>
      JSON.parse(text, (name, value) => (name === 'at' || name === 'id' ? typeof value : value))
    const written = Object.entries(await etcd.dump('.varve/')).map(([key, text]) => [key, timeless(text)])
    expect(written).toEqual([['.varve/1/new%2F/history', timeless(JSON.stringify(history))]])

    const [, lease] = /lease (\w+)/.exec(await etcd.ctl('lease', 'grant', '600'))
    await etcd.ctl('put', 'shop/db/poolSize', '20')
    await etcd.ctl('put', 'shop/db/pin', 'quince')
    await etcd.ctl('put', '.varve/1/shop%2F/history', JSON.stringify(history))
    await etcd.ctl('put', '.varve/1/shop%2F/instances/a1', JSON.stringify(report), `--lease=${lease}`)
    await opensTheSamples(source('shop/'))

    await etcd.ctl('put', '.varve/1/new%2F/history', '{"version":1,"entr')
    expect((await rejectionOf(config.save({ banner: 'a' }))).message).toMatch(
      /damaged.*delete .varve\/1\/new%2F\/history/s,
    )
    expect((await rejectionOf(open(source('.varve')))).message).toContain('which the prefix would include')
  })

  test('a role needs the grant that the manual gives', async () => {
    const etcd = await during(startEtcd({ flags: ['--bcrypt-cost=4'] }))
    await etcd.requireLogin({ shop: { password: 'quince', access: 'readwrite', prefix: 'shop/' } })
    const auth = { username: 'shop', password: 'quince' }
    const source = () => fromEtcd({ endpoints: etcd.endpoints, prefix: 'shop/', auth, ...both })
    await needsTheGrant(source, '.varve/1/shop%2F/', () =>
      etcd.ctl('role', 'grant-permission', '--prefix', 'shop', 'readwrite', '.varve/1/shop%2F/'),
    )
  })
})

describe.skipIf(!hasRedis())('Redis', () => {
  test('opens the layout of version 1, in a cluster too', async () => {
    const redis = await during(startRedis({ cluster: true }))
    const client = await createCluster({ rootNodes: [{ url: redis.url }] }).connect()
    onTestFinished(() => client.destroy())
    const document = '{"db":{"poolSize":"20","pin":"quince"}}'
    const entries = history.entries.map((entry) => ({ revision: 3, ...entry }))
    await client.set('shop', document)
    await client.set('varve:1:{shop}:revision', `3 ${createHash('sha1').update(document).digest('hex')}`)
    await client.set('varve:1:{shop}:history', JSON.stringify({ ...history, entries }))
    await client.hSet('varve:1:{shop}:instances', 'a1', `${Date.now()} ${JSON.stringify(report)}`)
    await client.zAdd('varve:1:{shop}:expiries', { value: 'a1', score: Date.now() + 600_000 })
    await opensTheSamples(fromRedis(client, { key: 'shop', ...both }))

    const config = await open(fromRedis(client, { key: 'other', create: true, ...both }))
    await config.save({ banner: 'one' })
    await client.set('other', '{"db":')
    expect(await config.history()).toHaveLength(1)
  })

  test('a user needs the rights that the manual gives', async () => {
    const redis = await during(startRedis())
    const allow = (rights) => redis.cli('acl', 'setuser', 'shop', ...rights.split(' '))
    await redis.cli('set', 'shop', '{}')
    await allow('on >quince ~shop &shop +eval +strlen +get +subscribe +info +@connection +set +publish')
    const client = () => new Redis(`redis://shop:quince@127.0.0.1:${redis.port}`, { lazyConnect: true })
    await needsTheGrant(
      () => fromRedis(client(), { key: 'shop', ...both }),
      'varve:1:{shop}:*',
      () => allow('~varve:1:{shop}:* +time +@hash +@sortedset +pexpireat'),
    )
  })

  test('a rollback restores what JSON cannot hold', async () => {
    const redis = await during(startRedis())
    const source = fromRedis(new Redis(redis.url, { lazyConnect: true }), { key: 'shop.yaml', history: 5 })
    await redis.cli('set', 'shop.yaml', '# kept\nbig: 12345678901234567890\nmost: .inf\nnone: null\n')
    const config = await open(source, { schema: undefined })
    const { values } = config
    await config.save({ big: 1, most: 2, none: 3 })
    await config.rollback(1)
    expect([config.values, await redis.cli('get', 'shop.yaml')]).toEqual([values, expect.stringContaining('# kept')])
  })
})
