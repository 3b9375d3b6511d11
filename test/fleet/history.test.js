import { cached, fromEnv, fromObject, mount, t } from 'varve'
import { expect, test } from 'vitest'
import { during, open as openWith, shown, statusOf, until, watch } from '../remote/support.js'
import { rejectionOf, sandbox } from '../support/sandbox.js'
import { startProxy } from '../support/servers/proxy.js'
import { forEachStore, projectFor, schema } from './support.js'

const open = (sources, options) => openWith(sources, { schema, ...options })
const changesOf = (entries) =>
  entries.map(({ changes }) => changes.map(({ path, previous, next }) => [path, previous, next]))

forEachStore((newPlace, store) => {
  test('each save is an entry, and its revision is the one that every process shows', async () => {
    const place = newPlace()
    const source = () => place.source({ history: 3 })
    const [config, watcher] = [await open(source()), await watch(source(), { schema })]
    expect(await config.history()).toEqual([])
    await config.save({ 'db.poolSize': 20, zones: ['east'] }, { by: 'deploy', message: 'more connections' })
    await config.save({ 'db.poolSize': 20 })
    expect(await config.history()).toEqual([
      {
        revision: statusOf(config).revision,
        at: expect.any(Date),
        by: 'deploy',
        message: 'more connections',
        changes: [
          { path: 'db.poolSize', previous: undefined, next: 20 },
          { path: 'zones', previous: undefined, next: ['east'] },
        ],
      },
    ])
    for (const changes of [{ banner: 'one' }, { banner: undefined }, { 'db.poolSize': undefined, zones: undefined }]) {
      await config.save(changes)
      const [{ revision }] = await config.history()
      expect([statusOf(config).revision, statusOf(await open(source())).revision]).toEqual([revision, revision])
      await until(() => expect(statusOf(watcher).revision).toBe(revision))
    }
    expect(changesOf(await config.history())).toEqual([
      [
        ['db.poolSize', 20, undefined],
        ['zones', ['east'], undefined],
      ],
      [['banner', 'one', undefined]],
      [['banner', undefined, 'one']],
    ])
  })

  test("what the store's own tool did is an entry with no author, and can be returned to", async () => {
    const place = newPlace()
    await place.put({ banner: 'first' })
    const config = await open(place.source({ history: 9 }))
    const first = statusOf(config).revision
    await config.save({ 'db.poolSize': 2 }, { by: 'ana' })
    await place.put({ banner: 'by hand' })
    expect(await config.history()).toHaveLength(2)
    await config.save({ 'db.poolSize': 3 }, { by: 'ana' })
    const entries = await config.history()
    expect(entries.map(({ by }) => by)).toEqual(['ana', undefined, 'ana', undefined])
    expect(changesOf(entries)[1]).toEqual([['banner', 'first', 'by hand']])
    await config.rollback(entries[1].revision)
    expect(config.values).toMatchObject({ banner: 'by hand', db: { poolSize: 2 } })
    await config.rollback(first)
    expect(config.values).toMatchObject({ banner: 'first', db: { poolSize: 10 } })
  })

  test('a rollback to any revision gives the values of then, and is recorded', async () => {
    const servers = t.map(t.group({ weight: t.int({ default: 1 }), tags: t.list(t.string(), { default: [] }) }), {
      default: {},
    })
    const config = await open(newPlace().source({ history: 99, interpolate: true }), { schema: { ...schema, servers } })
    const states = new Map([[statusOf(config).revision, config.values]])
    for (const changes of [
      { banner: 'costs ${5}', 'servers.a.weight': 2 },
      { 'servers["eu/west.1"]': { tags: ['x', 'y'] }, 'db.host': '007' },
      { 'servers.b': {}, 'servers.a': undefined },
      { 'servers.b.weight': 3, banner: undefined },
      { servers: { $replace: { c: { weight: 4 } } } },
    ]) {
      await config.save(changes)
      states.set(statusOf(config).revision, config.values)
    }
    for (const [revision, values] of [...states, ...[...states].reverse().slice(1)]) {
      expect(await config.rollback(revision, { by: 'ana' })).toEqual({ kept: [] })
      expect(config.values).toEqual(values)
      expect((await config.history())[0]).toMatchObject({ by: 'ana', message: `roll back to revision ${revision}` })
    }
  })

  test('a marker is shown as it was written', async () => {
    const config = await open([fromObject({ zones: ['low'], quotas: { a: 1 } }), newPlace().source({ history: 9 })])
    await config.save({ zones: { $append: ['east'] }, 'quotas.a': { $unset: true } })
    const { issues } = await rejectionOf(config.save({ 'zones[0]': 'high' }))
    expect(issues).toMatchObject([{ path: 'zones[0]', hint: 'save the whole list' }])
    await config.save({ zones: ['west'] })
    expect(changesOf(await config.history())).toEqual([
      [['zones', { $append: ['east'] }, ['west']]],
      expect.arrayContaining([
        ['zones', undefined, { $append: ['east'] }],
        ['quotas.a', undefined, { $unset: true }],
      ]),
    ])
  })

  test("a message quotes no secret that the store has only encrypted, or that is another source's", async () => {
    const place = newPlace()
    const env = { VARVE_KEY: sandbox().varve(['keygen']).stdout.trim() }
    const config = await open([fromObject({ token: 'quince-0' }), place.source({ history: 9 })], {
      schema: { ...schema, token: t.string() },
      env,
    })
    await config.save({ 'db.pin': 'quince-1' }, { message: 'quince-1, not quince-0' })
    const [{ revision }] = await config.history()
    await config.save({ 'db.pin': 'quince-2', banner: 'new' }, { message: 'quince-1 is now quince-2' })
    await config.rollback(revision, { message: 'quince-2 stays' })
    expect((await config.history())[1].message).toBe('[secret] is now [secret]')
    expect(JSON.stringify(await place.dump())).not.toContain('quince')
  })

  test('a rollback is validated, also where a higher layer hides the value, and tries the resources', async () => {
    const place = newPlace()
    const source = () => place.source({ history: 9 })
    await place.put({ db: { poolSize: 0 } })
    const covered = await open([source(), fromEnv()], { env: { SHOP_DB_POOL_SIZE: '7' } })
    const invalid = statusOf(covered).revision
    await covered.save({ 'db.poolSize': 1, 'db.host': 'gone' })
    const config = await open(source())
    const unworkable = statusOf(config).revision
    await config.save({ 'db.host': 'here' })
    const before = await place.dump()
    for (const one of [config, covered]) {
      expect((await rejectionOf(one.rollback(invalid))).issues).toMatchObject([
        { code: 'invalid', path: 'db.poolSize' },
      ])
    }
    await config.resource('db.host', {
      open: (host) => (host === 'gone' ? Promise.reject(new Error('no route')) : host),
    })
    expect((await rejectionOf(config.rollback(unworkable))).issues).toMatchObject([{ code: 'resource' }])
    expect((await rejectionOf(config.rollback(9999))).message).toContain('the history has no revision 9999')
    expect((await rejectionOf(config.rollback('latest'))).message).toContain('a whole number')
    expect(await place.dump()).toEqual(before)
  })

  test('a rollback does not undo a writer who comes in during it', async () => {
    const place = newPlace()
    const source = () => place.source({ history: 9 })
    const [config, other] = [await open(source()), await open(source())]
    await config.save({ 'db.host': 'old' })
    const { revision } = statusOf(config)
    await config.save({ 'db.host': 'new' })
    await config.resource('db.host', { open: (host) => host === 'old' && other.save({ banner: 'theirs' }) })
    expect((await rejectionOf(config.rollback(revision))).issues).toMatchObject([{ code: 'conflict' }])
    expect((await open(source())).values).toMatchObject({ banner: 'theirs', db: { host: 'new' } })
  })

  test.each([undefined, 'with a key'])(
    'no secret is recorded (%s), and a rollback names those that it leaves',
    async (hasKey) => {
      const place = newPlace()
      await place.put({ DB: { PIN: 'quince-0' } })
      const users = t.list(t.group({ name: t.string(), code: t.string({ secret: true }) }), { default: [] })
      const options = {
        schema: { app: { ...schema, users } },
        env: hasKey ? { VARVE_KEY: sandbox().varve(['keygen']).stdout.trim() } : {},
      }
      const config = await open(mount('app', place.source({ history: 9 })), options)
      const save = (round) =>
        config.scope('app').save(
          {
            'db.pin': `quince-${round}`,
            'db.host': `pg://shop:medlar-${round}@db`,
            users: [{ name: 'ana', code: `sloe-${round}` }],
            [`quotas["https://shop:damson-${round}@api"]`]: 1,
            banner: `round ${round}`,
          },
          { message: hasKey ? 'a new pin' : `the pin is quince-${round}` },
        )
      await save(1)
      const { revision } = statusOf(config)
      await save(2)
      const { kept } = await config.rollback(revision)
      expect(kept).toEqual(expect.arrayContaining(['app.db.pin', 'app.db.host', 'app.users']))
      expect(config.values.app).toMatchObject({
        banner: 'round 1',
        db: { pin: 'quince-2' },
        users: [{ code: 'sloe-2' }],
      })
      const entries = await config.history()
      expect(entries[1].changes).toContainEqual({ path: 'app.db.pin', previous: '[secret]', next: '[secret]' })
      const [, stored] = Object.entries(await place.dump()).find(([key]) => key.endsWith('history'))
      expect(stored + shown(entries)).not.toMatch(/quince|medlar|sloe|damson|enc:/)
    },
  )

  test('a key that becomes a secret is taken out of the earlier entries', async () => {
    const place = newPlace()
    await (await open(place.source({ history: 9 }))).save({ banner: 'quince' })
    const config = await open(place.source({ history: 9 }), { secrets: ['banner'] })
    expect(changesOf(await config.history())).toEqual([[['banner', undefined, '[secret]']]])
    await config.save({ banner: 'medlar' })
    expect(JSON.stringify(await place.dump())).not.toContain('quince')
  })

  test('racing writers each get their entry, in an unbroken chain', async () => {
    const place = newPlace()
    const writers = await Promise.all([0, 1, 2, 3].map(() => open(place.source({ history: 50, timeout: '50s' }))))
    const work = async (config, writer) => {
      for (const round of [1, 2, 3])
        await config.save({ banner: `${writer}.${round}` }, { message: `${writer}.${round}` })
    }
    await Promise.all(writers.map(work))
    const entries = await writers[0].history()
    expect(new Set(entries.map(({ message }) => message)).size).toBe(12)
    expect(changesOf(entries)).toEqual(
      entries.map(({ message }, at) => [['banner', entries[at + 1]?.message, message]]),
    )
  })

  test('its entry tells a writer that a save with a lost answer was made, whatever came after', async () => {
    const place = newPlace()
    const proxy = await during(startProxy(place.port))
    const config = await open(place.source({ history: 9, retries: 20, timeout: '50s' }, proxy.port))
    const isLost = new Promise((resolve) => {
      proxy.losesAnswer = (text) => place.isWriteAnswer(text) && (proxy.cut() ?? resolve() ?? true)
    })
    const saving = config.save({ banner: 'mine' })
    await isLost
    await (await open(place.source({ history: 9 }))).save({ banner: 'theirs' })
    proxy.losesAnswer = undefined
    proxy.restore()
    await saving
    expect(changesOf(await config.history())).toEqual([[['banner', 'mine', 'theirs']], [['banner', undefined, 'mine']]])
  })

  test('the source is chosen by name where several have the option, and mistakes are named', async () => {
    const { cwd } = sandbox({})
    const sources = [
      cached(newPlace().source({ name: 'one', history: 5 }), { file: 'copy.json' }),
      newPlace().source({ name: 'two', history: 5 }),
    ]
    const config = await open(sources, { cwd })
    await config.save({ banner: 'a' }, { to: 'one' })
    expect([await config.history({ source: 'one' }), await config.history({ source: 'two' })]).toMatchObject([[{}], []])
    const messageOf = async (promise) => (await rejectionOf(promise)).message
    expect(await messageOf(config.history())).toMatch(/several sources have the option history.*one, two/s)
    expect(await messageOf(config.history({ source: 'three' }))).toContain('no source is named three')
    expect(await messageOf(config.instances())).toContain('no source has the option report')
    expect(await messageOf((await open(fromObject({}))).rollback(1))).toContain('no source has the option history')
    expect(await messageOf(open(newPlace().source({ history: true })))).toContain('the number of changes to keep')
    expect(await messageOf(open(newPlace().source({ report: { instanse: 'a' } })))).toContain('Did you mean instance?')
  })

  test('varve history shows who did what, and varve rollback repairs an invalid store', async () => {
    const place = newPlace()
    const { varve } = projectFor(place, { history: 9 })
    await varve('set', 'db.poolSize', '20', '-m', 'more connections').ended
    const [{ revision, by }] = JSON.parse((await varve('history', '--json').ended).stdout)
    expect(by).toBe(process.getBuiltinModule('node:os').userInfo().username)
    await place.put({ db: { poolSize: 'many' } })
    const listed = await varve('history').ended
    expect(listed.stdout).toMatch(
      new RegExp(`${revision} +\\d{4}-.* ago +${by} +db.poolSize: \\(not set\\) -> 20\\n +# more connections`),
    )
    expect(listed.stderr).toContain('Another tool has changed the settings since')
    const { status, stdout, stderr } = await varve('rollback', String(revision), '--by', 'ana').ended
    expect([status, stderr]).toEqual([0, expect.stringContaining(`rolled store back to revision ${revision}`)])
    expect(stdout).toMatch(/ana +db.poolSize: "many" -> 20/)
    expect((await open(place.source())).values.db.poolSize).toBe(20)
  })

  test.runIf(store === 'Redis')('a .env document records keys, and no secret under whatever name', async () => {
    const place = newPlace('shop.env')
    const options = { schema: { ...schema, unlock: t.string({ secret: true, env: 'OPEN_SESAME', optional: true }) } }
    const config = await open(place.source({ history: 9 }), options)
    await config.save({ 'db.poolSize': 2, unlock: 'quince' })
    const { revision } = statusOf(config)
    await config.save({ 'db.poolSize': 3 })
    await config.rollback(revision)
    expect(changesOf(await config.history()).at(-1)).toEqual([
      ['db.poolSize', undefined, 2],
      ['unlock', undefined, '[secret]'],
    ])
    expect((await place.dump())['varve:1:{shop.env}:history']).not.toContain('quince')
    expect(config.values.db.poolSize).toBe(2)
  })
})
