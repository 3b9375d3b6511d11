import { hostname } from 'node:os'
import { fromEnv } from 'varve'
import { describe, expect, test } from 'vitest'
import { during, open, statusOf, until, watch } from '../remote/support.js'
import { startProxy } from '../support/servers/proxy.js'
import { forEachStore, projectFor, schema } from './support.js'

forEachStore((newPlace) => {
  const join = (place, instance, { port, env, ...report } = {}) =>
    watch([place.source({ report: { instance, ttl: '10m', ...report }, poll: 100 }, port), fromEnv()], { schema, env })
  const listed = (config, expected) => until(async () => expect(await config.instances()).toMatchObject(expected))

  test('each watching process says what it runs, refuses and waits for, until it closes', async () => {
    const place = newPlace()
    const config = await open(place.source({ report: true }), { schema })
    await config.save({ banner: 'one' })
    expect(await config.instances()).toEqual([])
    const [two, ten] = [await join(place, 'web-2'), await join(place, 'web-10')]
    const { revision } = statusOf(config)
    await listed(config, [{ instance: 'web-2' }, { instance: 'web-10' }])
    const [first] = await config.instances()
    expect(first).toEqual({
      id: expect.any(String),
      instance: 'web-2',
      revision,
      pending: [],
      seenAt: expect.any(Date),
    })
    expect(Math.abs(Date.now() - first.seenAt)).toBeLessThan(60_000)

    await ten.close()
    expect(await config.instances()).toHaveLength(1)
    await place.put({ db: { poolSize: 'quince' } })
    await listed(config, [{ id: first.id, revision, refused: [{ code: 'invalid', path: 'db.poolSize' }] }])
    const reports = Object.entries(await place.dump()).filter(([key]) => key.includes('instances'))
    expect(reports.join()).toMatch(/^(?!.*(quince|expected)).*web-2/)
    await place.put({ db: { poolSize: 2 }, port: 81 })
    await until(() => expect(two.status().pending).toEqual(['port']))
    await listed(config, [{ revision: statusOf(two).revision, pending: ['port'] }])
    expect((await config.instances())[0]).not.toHaveProperty('refused')
  })

  test('a report expires without its process, and comes back with it', async () => {
    const place = newPlace()
    const proxy = await during(startProxy(place.port))
    const config = await open(place.source({ report: true }), { schema })
    await config.save({ banner: 'one' })
    const worker = await join(place, undefined, { port: proxy.port, ttl: '2s' })
    await listed(config, [{ instance: hostname() }])
    proxy.cut()
    await listed(config, [])
    proxy.restore()
    await listed(config, [{ revision: statusOf(config).revision }])
    expect(statusOf(worker).revision).toBe(statusOf(config).revision)
  })

  test('a source that a reload brings reports too', async () => {
    const place = newPlace()
    const config = await open(place.source({ report: true }), { schema })
    const worker = await watch(fromEnv(), { schema })
    await worker.reload({ sources: [place.source({ report: { instance: 'late' } })] })
    await listed(config, [{ instance: 'late' }])
  })

  describe('the command', () => {
    const setUp = async (...workers) => {
      const place = newPlace()
      const config = await open(place.source({ history: 9, report: true }), { schema })
      await config.save({ 'db.host': 'good' })
      const running = []
      for (const [index, options] of workers.entries()) {
        const proxy = options.hasProxy && (await during(startProxy(place.port)))
        const worker = await join(place, `web-${index + 1}`, { env: options.env, port: proxy?.port })
        running.push(Object.assign(worker, { proxy }))
      }
      await listed(
        config,
        workers.map(() => ({})),
      )
      const stored = async () => (await open(place.source(), { schema })).values
      return { place, config, running, stored, ...projectFor(place, { history: 9, report: true }) }
    }
    const refuseHost = (config, first) =>
      config.resource('db.host', {
        async open(host) {
          if (host !== 'bad') return
          await first?.()
          throw new Error('no route')
        },
      })

    test('set --confirm tells who took the change, and who could not try it', async () => {
      const { varve, config } = await setUp({}, { env: { SHOP_DB_HOST: 'own' } })
      const { status, stdout, stderr } = await varve('set', 'db.host', 'better', '--confirm', '50s').ended
      expect([status, stderr]).toEqual([0, expect.stringContaining('db.host is confirmed by 1 of 2 instances')])
      expect(stdout).toMatch(/web-2 +\w{8} +not tried: a higher layer sets it\n +web-1 +\w{8} +confirmed/)
      const restart = await varve('set', 'port', '81', '--confirm', '50s', '--json').ended
      expect(JSON.parse(restart.stdout)).toMatchObject({
        outcome: 'confirmed',
        revision: (await config.history())[0].revision,
        instances: [{ result: 'pending' }, { result: 'pending' }],
      })
      expect(restart.stderr).toContain('port stays saved, but no instance has tried it')
    })

    test('an instance that has sealed the key, or whose schema lacks it, has not tried it', async () => {
      const { varve, place, config, running } = await setUp({}, {})
      running[0].seal('db')
      running[1].seal()
      await watch(place.source({ report: { instance: 'web-3' }, poll: 100 }), { schema: { db: { poolSize: 10 } } })
      await listed(config, [{}, {}, {}])
      const { stdout, stderr } = await varve('set', 'db.host', 'better', '--confirm', '50s').ended
      expect(stdout.match(/not tried: it is sealed or unknown there/g)).toHaveLength(3)
      expect(stderr).toContain('no instance has tried it')
    })

    test('a refusal takes back the saved key, and leaves what another writer saved meanwhile', async () => {
      const { varve, config, running, stored } = await setUp({}, {})
      await refuseHost(running[1], () => config.save({ 'db.poolSize': 5 }))
      const { status, stdout, stderr } = await varve('set', 'db.host', 'bad', '--confirm', '50s', '--by', 'ana').ended
      expect([status, stderr]).toEqual([1, expect.stringContaining('db.host was taken back, since web-2 refused it')])
      expect(stdout).toMatch(/web-2 +\w{8} +refused db.host \(resource\)/)
      expect((await stored()).db).toEqual({ host: 'good', poolSize: 5 })
      expect((await config.history())[0]).toMatchObject({
        by: 'ana',
        message: expect.stringContaining('web-2 refused it'),
      })
      await until(() => running.map(({ values }) => expect(values.db).toEqual({ host: 'good', poolSize: 5 })))
    })

    test('a key that another writer has set since is not taken back, even if it has the same value again', async () => {
      const { varve, config, running, stored } = await setUp({})
      let saving
      await refuseHost(
        running[0],
        () => (saving ??= config.save({ 'db.host': 'other' }).then(() => config.save({ 'db.host': 'bad' }))),
      )
      const { status, stderr } = await varve('set', 'db.host', 'bad', '--confirm', '50s').ended
      expect([status, stderr]).toEqual([1, expect.stringContaining('Someone else has changed it since')])
      expect((await stored()).db.host).toBe('bad')
    })

    test('silence takes it back, a secret too, and instances --wait fails until all have caught up', async () => {
      const { varve, config, running, stored } = await setUp({ hasProxy: true })
      await config.save({ 'db.pin': 'quince' })
      running[0].proxy.cut()
      const { status, stdout, stderr } = await varve('set', 'db.pin', 'medlar', '--confirm', '300ms').ended
      expect([status, stderr]).toEqual([1, expect.stringMatching(/waiting for web-1.*since web-1 did not answer/s)])
      expect(stdout + stderr).not.toMatch(/quince|medlar/)
      expect((await stored()).db.pin).toBe('quince')

      await config.save({ banner: 'new' })
      const behind = await varve('instances', '--wait', '100ms').ended
      expect([behind.status, behind.stdout]).toEqual([1, expect.stringMatching(/web-1 +\w{8} +\d+ +\d+ s ago +behind/)])
      running[0].proxy.restore()
      const current = await varve('instances', '--wait', '50s', '--json').ended
      expect([current.status, JSON.parse(current.stdout)]).toMatchObject([0, [{ revision: statusOf(config).revision }]])
    })

    test('--confirm goes to the only source that reports, and names the others as lacking that', async () => {
      const { varve, box, stored } = await setUp({})
      const definition = box.read('varve.config.mjs').replace('fromEnv,', 'fromEnv, fromFile,')
      box.write('varve.config.mjs', definition.replace('sources: [', "sources: [fromFile('base.json'), "))
      box.write('base.json', '{}')
      const elsewhere = await varve('set', 'banner', 'new', '--confirm', '50s', '--to', 'base.json').ended
      expect([elsewhere.status, elsewhere.stderr]).toEqual([1, expect.stringMatching(/lacks.*\(--to\): store/s)])
      expect((await varve('set', 'banner', 'new', '--confirm', '50s').ended).status).toBe(0)
      expect((await stored()).banner).toBe('new')
      expect((await varve('unset', 'banner', '--confirm', '50s').ended).status).toBe(0)
      expect([(await stored()).banner, box.read('base.json')]).toEqual(['hello', '{}'])
    })

    test('a rollback that leaves another fault does not speak of last good values', async () => {
      const { varve, place, config } = await setUp()
      await place.put({ db: { poolSize: 0 } })
      await varve('set', 'banner', 'one').ended
      const [{ revision }] = await config.history()
      await varve('set', 'banner', 'two').ended
      const { status, stderr } = await varve('rollback', String(revision)).ended
      expect([status, stderr]).toEqual([
        0,
        expect.stringMatching(/^rolled store back to revision \d+, as revision \d+\n$/),
      ])
    })

    test('set --confirm does not start with no instance, or with no unit', async () => {
      const { varve, stored } = await setUp()
      const runs = await Promise.all(
        ['5s', '30'].map((time) => varve('set', 'db.host', 'new', '--confirm', time).ended),
      )
      expect(runs).toMatchObject([
        { status: 1, stderr: expect.stringContaining('no instance reports to store') },
        { status: 2, stderr: expect.stringContaining('with its unit') },
      ])
      expect((await stored()).db.host).toBe('good')
    })
  })
})
