import fc from 'fast-check'
import { fromFile, loadConfig, t } from 'varve'
import { expect, test } from 'vitest'
import { errorOf, rejectionOf, sandbox } from '../support/sandbox.js'
import { briefly, open, remote, until } from './support.js'

/** A resource that refuses the host `bad`, never opens on `hang`, and counts what it opens and closes. */
function tracked(more) {
  const log = []
  const options = {
    async open({ host, password }) {
      if (host === 'bad') throw new Error(`login failed with ${password}`)
      if (host === 'hang') await new Promise(() => {})
      log.push(`open ${host}`)
      return { host }
    },
    close: ({ host }) => log.push(`close ${host}`),
    ...more,
  }
  return { log, options }
}

async function start(definition) {
  const source = remote({ db: { host: 'a' } })
  const opened = await open({ sources: [source], ...definition })
  const { log, options } = tracked({ timeout: 200 })
  return { ...opened, source, log, db: await opened.config.resource('db', options) }
}

test('the new one opens first, values and resource are swapped together, and then the old one closes', async () => {
  const { config, source, log, db } = await start()
  config.subscribe('db', ({ host }) => log.push(`heard ${host} with ${db.current.host}`))
  source.values = { port: 1, db: { host: 'a' } }
  await config.reload()
  source.values = { db: { host: 'b' } }
  await config.reload()
  await config.close()
  expect(log).toEqual(['open a', 'open b', 'heard b with b', 'close a', 'close b'])
})

test.each([
  ['bad', 'login failed with [secret]'],
  ['hang', 'it did not open within 200 ms'],
])('one that does not open (%s) refuses the whole change, and the others are closed again', async (host, reason) => {
  const { config, source, log, db } = await start()
  const other = tracked()
  await config.resource('port', { ...other.options, open: (port) => other.options.open({ host: port }) })
  source.values = { port: 1, db: { host, password: 'plum-secret' } }
  const error = await rejectionOf(config.reload())
  expect(error.issues).toEqual([
    { code: 'resource', path: 'db', message: `was refused by its resource: ${reason}`, origin: { source: 'remote' } },
  ])
  expect([config.get('port'), db.current.host, config.status().sources[0].stale]).toEqual([3000, 'a', true])
  expect([log, other.log]).toEqual([['open a'], ['open 3000', 'open 1', 'close 1']])
})

test('save tries it before it writes, and opens it once', async () => {
  const { config, source, log, db } = await start()
  expect(briefly(await rejectionOf(config.save({ 'db.host': 'bad' })))).toEqual(['resource db'])
  expect(source.values.db.host).toBe('a')
  await config.save({ 'db.host': 'b' })
  expect([db.current.host, log]).toEqual(['b', ['open a', 'open b', 'close a']])
})

test('a save whose write fails closes what it has tried', async () => {
  const { config, source, log } = await start()
  source.write = async () => Promise.reject(new Error('read-only'))
  await rejectionOf(config.save({ 'db.host': 'b' }))
  expect(log).toEqual(['open a', 'open b', 'close b'])
})

test('set and merge refuse such a value; a fork has none, and neither has a closed one', async () => {
  const { config, log, db } = await start()
  expect(briefly(errorOf(() => config.set('db.host', 'b')))).toEqual(['resource db'])
  expect(briefly(errorOf(() => config.merge({ db: { poolSize: 2 } })))).toEqual(['resource db'])
  config.set('port', 1)
  expect(config.fork({ db: { host: 'b' } }).get('db.host')).toBe('b')
  await Promise.all([db.close(), db.close()])
  config.set('db.host', 'b')
  await config.close()
  expect(log).toEqual(['open a', 'close a'])
})

test('a first one that does not open rejects, and so does a misspelt path or option', async () => {
  const { config } = await open({ sources: [remote({ db: { host: 'bad' } })] })
  const { options } = tracked()
  expect(briefly(await rejectionOf(config.resource('db', options)))).toEqual(['resource db'])
  expect((await rejectionOf(config.resource('bd', options))).message).toContain('matches no setting')
  expect((await rejectionOf(config.resource('db', { ...options, timout: 1 }))).message).toContain(
    'Did you mean timeout?',
  )
  config.set('db.host', 'b')
})

test('under watch it is tried again, and reported once', async () => {
  const source = remote({ db: { host: 'a' } })
  const { config, errors } = await open({ sources: [source], watch: true })
  let tries = 0
  const db = await config.resource('db.host', {
    open: (host) => (host === 'a' || ++tries > 2 ? host : Promise.reject(new Error('not yet'))),
  })
  source.push({ db: { host: 'b' } })
  await until(() => expect(db.current).toBe('b'))
  expect(errors.map(briefly)).toEqual([['resource db.host']])
  expect(config.status().sources[0]).toMatchObject({ stale: false })
})

test('a rotated secret that is refused is asked for and tried again', async () => {
  let [secret, known] = ['first-secret', 'first-secret']
  const resolvers = { vault: () => secret }
  const { config, errors } = await open({
    sources: [remote({ db: { password: 'vault://db' } })],
    resolvers,
    watch: { refresh: 20 },
  })
  const db = await config.resource('db.password', {
    open: (password) => (password === known ? password : Promise.reject(new Error(`no ${password}`))),
  })
  secret = 'second-secret'
  await until(() => expect(errors).toHaveLength(1))
  expect(errors[0].message).not.toContain('second-secret')
  known = secret
  await until(() => expect(db.current).toBe('second-secret'))
  await until(() => expect(config.status().sources[0].error).toBeUndefined())
})

test('a failure to close is a warning', async () => {
  const { config, warnings } = await open({ sources: [] })
  await config.resource('port', { open: () => 1, close: () => Promise.reject(new Error('stuck')) })
  await config.close()
  expect(warnings).toMatchObject([
    { code: 'resource', path: 'port', message: 'has a resource that did not close: stuck' },
  ])
})

test('a failure to close names the time that it had, and not the password that it was opened with', async () => {
  const source = remote({ port: 1, db: { password: 'plum-secret' } })
  const { config, warnings } = await open({ sources: [source] })
  await config.resource('port', { open: () => 1, close: () => new Promise(() => {}), timeout: 20 })
  await config.resource('db', { open: (db) => db, close: (db) => Promise.reject(new Error(`no ${db.password}`)) })
  source.values = { port: 2, db: { password: 'pear-secret' } }
  await config.reload()
  expect(warnings.map(({ message }) => message)).toEqual([
    'has a resource that did not close: no [secret]',
    'has a resource that did not close within 20 ms',
  ])
})

test.each([
  [new TypeError('fetch failed', { cause: new Error('no route') }), 'fetch failed: no route'],
  [new AggregateError([new Error('::1 refused'), new Error('127.0.0.1 refused')]), '::1 refused; 127.0.0.1 refused'],
  [new Error('no login: expired', { cause: new Error('expired') }), 'no login: expired'],
  [Object.assign(new Error(''), { code: 'EPIPE' }), 'EPIPE'],
])('a refusal gives the reasons inside its error (%#)', async (error, reason) => {
  const { config } = await open({ sources: [] })
  const { issues } = await rejectionOf(config.resource('port', { open: () => Promise.reject(error) }))
  expect(issues[0].message).toBe(`was refused by its resource: ${reason}`)
})

test('a value that waits for a restart opens nothing', async () => {
  const box = sandbox({ 'app.json': { port: 1 } })
  const config = await loadConfig(
    { schema: { port: t.port({ restart: true }) }, sources: [fromFile('app.json')] },
    box.options(),
  )
  const opened = []
  await config.resource('port', { open: (port) => opened.push(port) })
  await config.save({ port: 2 })
  expect(opened).toEqual([1])
})

test('over 1,000 changes that fail, hang and overlap, each that was opened is closed exactly once', async () => {
  const source = remote({ port: 0 })
  const { config } = await open({ sources: [source], watch: true })
  const fates = fc.sample(fc.constantFrom('quick', 'quick', 'quick', 'slow', 'fails', 'late'), {
    seed: 5,
    numRuns: 997,
  })
  const all = []
  const lateOnes = []
  const options = {
    timeout: 3,
    async open(value, { signal }) {
      const fate =
        all.length < 2 ? 'quick' : fates[(all.length + lateOnes.length + fates.push(fates.shift())) % fates.length]
      if (fate === 'fails') throw new Error('refused')
      if (fate === 'slow') await new Promise(setImmediate)
      // It answers only after it has been given up.
      if (fate === 'late')
        await lateOnes[lateOnes.push(new Promise((resolve) => signal.addEventListener('abort', resolve))) - 1]
      return all[all.push({ value, closed: 0 }) - 1]
    },
    close: (handle) => handle.closed++,
  }
  const resources = await Promise.all(['port', 'db.poolSize'].map((path) => config.resource(path, options)))
  const faults = []
  config.on('change', () => {
    const { port, db } = config.values
    if (resources.some(({ current }, index) => current.closed || current.value !== [port, db.poolSize][index]))
      faults.push(port)
  })
  const ways = fc.sample(fc.tuple(fc.constantFrom('push', 'reload', 'save', 'save'), fc.nat(3)), {
    seed: 6,
    numRuns: 1000,
  })
  const running = []
  for (const [index, [way, pause]] of ways.entries()) {
    const values = { port: index + 1, db: { poolSize: (index % 7) + 1 } }
    if (way === 'save') running.push(config.save(values).catch(() => {}))
    else source.values = values
    if (way === 'push') source.changed()
    if (way === 'reload') running.push(config.reload().catch(() => {}))
    config.set('banner', String(index))
    if (pause === 0 && index < 990) await Promise.all(running.splice(0))
  }
  await Promise.all([config.close(), ...running, ...lateOnes])
  await until(() => expect(all.filter(({ closed }) => closed !== 1)).toEqual([]))
  expect(faults).toEqual([])
  expect(all.length).toBeGreaterThan(500)
  expect(lateOnes.length).toBeGreaterThan(50)
})
