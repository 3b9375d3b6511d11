import { fromFile, fromObject, t } from 'varve'
import { fromEtcd } from 'varve/etcd'
import { afterAll, describe, expect, test } from 'vitest'
import { z } from 'zod'
import { briefly, open } from '../runtime/support.js'
import { rejectionOf } from '../support/sandbox.js'
import { hasEtcd, startEtcd } from '../support/servers/etcd.js'

let etcd
afterAll(() => etcd?.stop())

async function sourceFor(kind) {
  if (kind !== 'etcd') return fromFile(kind, { optional: true })
  etcd ??= await startEtcd()
  return fromEtcd({ endpoints: etcd.endpoints, prefix: `${crypto.randomUUID()}/` })
}

describe.each(['app.ini', '.env', ...(hasEtcd() ? ['etcd'] : [])])('%s, which holds only text,', (kind) => {
  test('reads back the markers that are saved to it', async () => {
    const lower = { port: 1, banner: 'Sale', db: { host: 'db', password: 'plum' }, limits: { eu: 1, us: 2 } }
    const sources = [fromObject(lower), await sourceFor(kind)]
    const { config, box } = await open({ sources })
    const unset = { $unset: true }
    await config.save({ port: unset, 'db.password': unset, 'limits.eu': unset, banner: { $append: '!' } })
    const values = { port: 3000, banner: 'Sale!', db: { host: 'db', poolSize: 10 }, limits: { us: 2 } }
    for (const each of [config, (await open({ sources }, box)).config]) {
      expect(each.values).toEqual({ ...values, level: 'info', zones: [] })
    }
    await config.save({ port: 2, 'db.password': undefined })
    expect((await open({ sources }, box)).config.values).toMatchObject({ port: 2, db: { password: 'plum' } })
    expect(briefly(await rejectionOf(config.save({ banner: '{"$unset":true}' })))).toEqual(['conflict banner'])
  })

  test('refuses a value that would come back as text', async () => {
    const sources = await sourceFor(kind)
    const { config } = await open({ sources, schema: { extra: t.any({ optional: true }), on: true } })
    expect((await rejectionOf(config.save({ extra: false }))).message).toContain('turn that back into a boolean')
    await config.save({ extra: 'false', on: false })
    expect(config.values).toEqual({ extra: 'false', on: false })

    const schema = z.object({
      a: z.union([z.boolean(), z.string()]).optional(),
      b: z.union([z.boolean(), z.int()]).optional(),
    })
    const unions = (await open({ sources: await sourceFor(kind), schema })).config
    expect(briefly(await rejectionOf(unions.save({ a: false })))).toEqual(['conflict a'])
    await unions.save({ b: 5 })
    expect(unions.values).toEqual({ b: 5 })
  })
})
