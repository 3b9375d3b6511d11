import { hash } from 'node:crypto'
import { cached } from 'varve'
import { fromEtcd } from 'varve/etcd'
import { describe, expect, test } from 'vitest'
import { during, open, shown, statusOf } from '../remote/support.js'
import { rejectionOf, sandbox } from '../support/sandbox.js'
import { hasEtcd, startEtcd } from '../support/servers/etcd.js'
import { refuse } from '../support/servers/http.js'
import { down, file, setUp } from './cached-support.js'

test('a copy from disk has the revision that it was made of', async () => {
  const { server, source } = await setUp()
  const { revision } = statusOf(await open(source()))
  server.answer = refuse(503)
  expect(revision).toBeTruthy()
  expect(statusOf(await open(source()))).toMatchObject({ revision, stale: true })
})

test.skipIf(!hasEtcd())("the source's history is reached through the cache", async () => {
  const { endpoints } = await during(startEtcd())
  const source = cached(fromEtcd({ endpoints, prefix: 'shop/', history: 5 }), { file })
  const config = await open(source, { cwd: sandbox().cwd })
  await config.save({ banner: 'new' }, { message: 'why' })
  expect((await config.history())[0]).toMatchObject({ message: 'why', revision: statusOf(config).revision })
})

describe('a secret reference', () => {
  const resolve = ['safe://shop/']
  const withResolver = () => {
    const asked = []
    return { asked, resolvers: { safe: (reference) => asked.push(reference) && 'quince-77' } }
  }

  test('is stored in place of its answer, and resolved again from the copy', async () => {
    const { box, server, source } = await setUp({ banner: 'safe://shop/banner' })
    const { resolvers } = withResolver()
    await (await open(source({}, { resolve }), { resolvers })).reload()
    expect(box.read(file)).toContain('safe://shop/banner')
    expect(box.read(file)).not.toContain('quince')
    server.answer = refuse(503)
    const config = await open(source({}, { resolve }), { resolvers })
    expect(config.values.banner).toBe('quince-77')
    expect(shown(config.warnings)).not.toContain('quince')
  })

  test.each([[['safe://other/']], [undefined]])(
    'in a copy is refused once the source allows only %j',
    async (narrower) => {
      const { server, source } = await setUp({ banner: 'safe://shop/banner' })
      await open(source({}, { resolve }), { resolvers: withResolver().resolvers })
      server.answer = refuse(503)
      const { asked, resolvers } = withResolver()
      const { issues } = await rejectionOf(open(source({}, { resolve: narrower }), { resolvers }))
      expect([issues[0].path, asked]).toEqual(['banner', []])
    },
  )

  test('in the copy of a local source is resolved, unless the file does not say that it was local', async () => {
    const box = sandbox()
    const { asked, resolvers } = withResolver()
    const load = (source) => open(cached(source, { file }), { cwd: box.cwd, resolvers })
    await load({ name: 'own', load: () => ({ values: { banner: 'safe://shop/banner' } }) })
    expect((await load(down('own'))).values.banner).toBe('quince-77')
    const stored = JSON.parse(box.read(file))
    const layers = stored.layers.map(({ isRemote: _unknown, ...layer }) => layer)
    const checksum = hash('sha256', JSON.stringify(layers))
    box.write(file, { ...stored, layers, checksum })
    expect((await rejectionOf(load(down('own')))).issues[0].path).toBe('banner')
    expect(asked).toHaveLength(2)
  })
})
