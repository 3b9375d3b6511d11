import { describe, expect, test } from 'vitest'
import { rejectionOf, sandbox } from '../support/sandbox.js'
import { startProxy } from '../support/servers/proxy.js'
import { during, open, runScript, schemaText, shown, statusOf, until, watch, watchPatiently } from './support.js'

/**
 * What every store that can be saved to must do. `newPlace()` gives an unused key or prefix, as:
 * - `source(options, port)`: a source for it, through a proxy if a port is given; `port` is the server's own;
 * - `put(tree)`, `get()`: the store's own tool;
 * - `script`: `{ imports, source, packages }` as text, for another process;
 * - `isWriteAnswer(text)`: recognises the server's answer to a write that worked.
 */
export function behavesAsWritableStore(newPlace) {
  const placeWith = async (tree) => {
    const place = newPlace()
    await place.put(tree)
    return place
  }

  describe('saving', () => {
    test('creates what is not there', async () => {
      const place = newPlace()
      const config = await open(place.source({ optional: true }))
      await config.save({ 'db.poolSize': 20, zones: ['east', 'west'] })
      expect(config.values).toMatchObject({ db: { poolSize: 20 }, zones: ['east', 'west'] })
      expect((await open(place.source())).values).toEqual(config.values)
    })

    test('changes and removes only the given keys', async () => {
      const place = await placeWith({ banner: 'old', db: { host: 'db-1', poolSize: 3 } })
      const config = await open(place.source())
      await place.put({ banner: 'old', db: { host: 'db-2', poolSize: 3 } })
      await config.save({ banner: 'grüß 😀\n', 'db.poolSize': undefined })
      expect(await place.get()).toEqual({ banner: 'grüß 😀\n', db: { host: 'db-2' } })
    })

    test('validates first', async () => {
      const place = await placeWith({ banner: 'old' })
      const config = await open(place.source())
      const { issues } = await rejectionOf(config.save({ banner: 'new', 'db.poolSize': 0 }))
      expect(issues).toMatchObject([{ code: 'invalid', path: 'db.poolSize' }])
      expect(await place.get()).toEqual({ banner: 'old' })
    })

    test('concurrent writers lose nothing, even while creating', async () => {
      const place = newPlace()
      const source = () => place.source({ optional: true, timeout: '50s' })
      const writers = await Promise.all(Array.from({ length: 8 }, () => open(source())))
      const expected = {}
      const work = async (config, writer) => {
        for (const round of [1, 2, 3]) {
          await config.save({ [`quotas.w${writer}r${round}`]: round })
          expected[`w${writer}r${round}`] = round
        }
      }
      await Promise.all(writers.map(work))
      expect(Object.keys(expected)).toHaveLength(24)
      expect((await open(source())).values.quotas).toEqual(expected)
    })

    test('of two saves that expect the same value, one is told of the conflict', async () => {
      const place = await placeWith({ db: { poolSize: 1 } })
      const writers = [await open(place.source()), await open(place.source())]
      for (const poolSize of [1, 2, 3]) {
        const saves = writers.map((config) =>
          config.save({ 'db.poolSize': poolSize + 1 }, { expect: { 'db.poolSize': poolSize } }),
        )
        const reasons = (await Promise.allSettled(saves)).flatMap(({ reason }) => reason?.issues ?? [])
        expect(reasons).toMatchObject([{ code: 'conflict' }])
      }
    })

    test('two saves that are each valid cannot together break a rule', async () => {
      const place = await placeWith({ quotas: { low: 1, high: 9 } })
      const check = ({ quotas }) => (quotas.low < quotas.high ? [] : [{ path: 'quotas.low', message: 'is too high' }])
      const [one, other] = [await open(place.source(), { check }), await open(place.source(), { check })]
      const results = await Promise.allSettled([one.save({ 'quotas.low': 6 }), other.save({ 'quotas.high': 4 })])
      expect(results.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected'])
      await open(place.source(), { check })
    })

    test('several keys appear to a reader as one change', async () => {
      const place = await placeWith({ quotas: { a: 0, b: 0 }, db: { poolSize: 1 } })
      const [reader, writer] = [await watch(place.source({ poll: 20 })), await open(place.source())]
      for (let step = 1; step <= 10; step++)
        await writer.save({ 'quotas.a': step, 'quotas.b': step, 'db.poolSize': step + 1 })
      await until(() => expect(reader.values.quotas.a).toBe(10))
      for (const changes of reader.seen.changes) {
        const { 'quotas.a': step, ...rest } = Object.fromEntries(changes.map(({ path, next }) => [path, next]))
        expect(rest).toEqual({ 'quotas.b': step, 'db.poolSize': step + 1 })
      }
    })

    test('a write whose answer is lost is applied once', async () => {
      const place = await placeWith({ zones: ['a', 'b', 'c'] })
      const proxy = await during(startProxy(place.port))
      const config = await open(place.source({}, proxy.port))
      let lost = 0
      proxy.losesAnswer = (text) => lost === 0 && place.isWriteAnswer(text) && ++lost
      await config.save({ 'zones[0]': undefined })
      expect(lost).toBe(1)
      expect((await open(place.source())).values.zones).toEqual(['b', 'c'])
    })

    test('says so when it cannot tell whether a write was applied', async () => {
      const place = await placeWith({ banner: 'old' })
      const proxy = await during(startProxy(place.port))
      const config = await open(place.source({ retries: 1 }, proxy.port))
      proxy.losesAnswer = (text) => place.isWriteAnswer(text) && (proxy.cut() ?? true)
      expect((await rejectionOf(config.save({ banner: 'new' }))).message).toContain('cannot tell whether')
      expect(await place.get()).toEqual({ banner: 'new' })
    })

    test.each([
      ['a conflict', { banner: 'mine' }, { expect: { banner: 'old' } }, { banner: 'theirs', zones: ['a', 'b', 'c'] }],
      ['a list that has moved', { 'zones[0]': undefined }, {}, { banner: 'old', zones: ['b', 'c', 'd'] }],
    ])('%s after a lost answer leaves the write in doubt', async (_what, changes, options, theirs) => {
      const place = await placeWith({ banner: 'old', zones: ['a', 'b', 'c'] })
      const proxy = await during(startProxy(place.port))
      const config = await open(place.source({ retries: 20, timeout: '50s' }, proxy.port))
      const isLost = new Promise((resolve) => {
        proxy.losesAnswer = (text) => place.isWriteAnswer(text) && (proxy.cut() ?? resolve() ?? true)
      })
      const saving = rejectionOf(config.save(changes, options))
      await isLost
      await place.put(theirs)
      proxy.losesAnswer = undefined
      proxy.restore()
      expect((await saving).message).toContain('cannot tell whether')
      expect((await open(place.source())).values).toMatchObject(theirs)
    })
  })

  describe('watching', () => {
    test("follows the store's own tool, refuses what is invalid, and says why", async () => {
      const place = await placeWith({ db: { poolSize: 3 } })
      const configs = [await watch(place.source({ poll: 50 })), await watch(place.source({ poll: 50 }))]
      const everyone = (check) => until(() => configs.map(check))
      await place.put({ db: { poolSize: 4 } })
      await everyone((config) => expect(config.values.db.poolSize).toBe(4))
      await place.put({ db: { poolSize: 'many' } })
      await everyone((config) => expect(shown(statusOf(config))).toMatch(/db.poolSize.*expected an integer/))
      await everyone((config) => expect(config.values.db.poolSize).toBe(4))
      await place.put({ db: { poolSize: 5 } })
      await everyone((config) => expect([config.values.db.poolSize, statusOf(config).error]).toEqual([5, undefined]))
    })

    test('a change that a refused save was the first to read is not lost', async () => {
      const place = await placeWith({ banner: 'one' })
      const config = await watch(place.source({ poll: '1h' }))
      await place.put({ banner: 'two' })
      await rejectionOf(config.save({ 'db.poolSize': 0 }))
      await until(() => expect(config.values.banner).toBe('two'))
    })

    test('reports an outage, and catches up after it', async () => {
      const place = await placeWith({ banner: 'one' })
      const proxy = await during(startProxy(place.port))
      const config = await watch(place.source({ poll: 50, retries: 0 }, proxy.port))
      proxy.cut()
      await until(() => expect(statusOf(config).stale).toBe(true))
      await place.put({ banner: 'two' })
      expect(config.values.banner).toBe('one')
      proxy.restore()
      await until(() => expect([config.values.banner, statusOf(config).stale]).toEqual(['two', false]))
    })

    test('recovers from connections that go silent', async () => {
      const place = await placeWith({ banner: 'one' })
      const proxy = await during(startProxy(place.port))
      const config = await watchPatiently(place.source({ poll: 50, timeout: '1500ms' }, proxy.port))
      await place.put({ banner: 'two' })
      await until(() => expect(config.values.banner).toBe('two'))
      proxy.silence()
      await place.put({ banner: 'three' })
      await until(() => expect([config.values.banner, statusOf(config).stale]).toEqual(['three', false]))
    })

    test('does not keep the process alive', async () => {
      const place = await placeWith({ banner: 'one' })
      const { imports, source, packages } = place.script
      const run = runScript(
        `import { loadConfig, t } from 'varve'
        ${imports}
        const config = await loadConfig({ schema: ${schemaText}, sources: [${source}], watch: true })
        process.stdin.resume()
        config.subscribe('banner', () => process.stdin.destroy())
        console.log('"ready"')`,
        { packages },
      )
      await until(() => expect(run.lines, run.stderr).toEqual(['ready']))
      await place.put({ banner: 'two' })
      expect(await run.ended, run.stderr).toBe(0)
    })
  })

  test('start-up fails at the timeout, and names the source', async () => {
    const place = await placeWith({ banner: 'one' })
    const proxy = await during(startProxy(place.port))
    proxy.hang()
    const source = place.source({ timeout: 400 }, proxy.port)
    const error = await rejectionOf(open(source))
    expect(error.message).toMatch(/no answer within \d+ ms/)
    expect(error.issues[0].origin.source).toBe(source.name)
    expect(error.message).toContain(place.key ?? place.prefix)
    await until(() => expect(proxy.connections()).toBe(0))
  })

  test('varve set writes to it, and exits', async () => {
    const place = await placeWith({ banner: 'one' })
    const { imports, source, packages = [] } = place.script
    const definition = `import { defineConfig, t } from 'varve'
      ${imports}
      export default defineConfig({ schema: ${schemaText}, sources: [${source}] })`
    const box = sandbox({ 'varve.config.mjs': definition }).link(...packages)
    expect(box.varve(['set', 'db.poolSize', '0'], { timeout: 50_000 }).status).toBe(1)
    const { status, stderr } = box.varve(['set', 'db.poolSize', '20'], { timeout: 50_000 })
    expect(status, stderr).toBe(0)
    expect((await open(place.source())).values).toMatchObject({ banner: 'one', db: { poolSize: 20 } })
  })

  test('refuses more than limits.size', async () => {
    const place = await placeWith({ banner: 'x'.repeat(3000) })
    const { issues } = await rejectionOf(open(place.source(), { limits: { size: 2000 } }))
    expect(issues).toMatchObject([{ code: 'limit' }])
  })
}
