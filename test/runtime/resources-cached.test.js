import { cached, loadConfig, mount } from 'varve'
import { expect, test } from 'vitest'
import { rejectionOf, sandbox } from '../support/sandbox.js'
import { briefly, open, remote, until } from './support.js'

const connect = (host) => (host.startsWith('bad') ? Promise.reject(new Error(`no route to ${host}`)) : host)

/** Starts a process on a store that has changed since an earlier one kept its copy. */
async function restart(earlier, now, { ifInvalid = true, wrap = (source) => source, ...definition } = {}) {
  const box = sandbox()
  const source = remote(earlier)
  const sources = [wrap(cached(source, { file: 'copy.json', ifInvalid }))]
  await (await loadConfig({ sources }, box.options())).close()
  source.values = now
  const copy = () => JSON.parse(box.read('copy.json')).layers[0].values
  return { ...(await open({ sources, ...definition }, box)), source, copy }
}

test('a process starts from the copy while the store holds what its resource refuses, and then catches up', async () => {
  const { config, source, copy, warnings } = await restart(
    { db: { host: 'a' } },
    { db: { host: 'bad' }, port: 1 },
    { watch: true },
  )
  const port = await config.resource('port', { open: (value) => value })
  const db = await config.resource('db.host', { open: connect })
  expect([db.current, port.current, config.values.db.host]).toEqual(['a', 3000, 'a'])
  expect(copy()).toEqual({ db: { host: 'a' } })
  expect(warnings).toMatchObject([{ code: 'stale', message: expect.stringContaining('no route to bad') }])
  expect(briefly(config.status().sources[0].error)).toEqual(['resource db.host'])

  source.push({ db: { host: 'b' } })
  await until(() => expect([db.current, copy()]).toEqual(['b', { db: { host: 'b' } }]))
  expect(config.status().sources[0].stale).toBe(false)
})

test('so does one whose store is mounted', async () => {
  const { config } = await restart({ host: 'a' }, { host: 'bad' }, { wrap: (source) => mount('db', source) })
  expect((await config.resource('db.host', { open: connect })).current).toBe('a')
})

test('without ifInvalid it fails, and the copy stays until the value has opened', async () => {
  const { config, copy } = await restart({ db: { host: 'a' } }, { db: { host: 'bad' } }, { ifInvalid: false })
  expect(briefly(await rejectionOf(config.resource('db.host', { open: connect })))).toEqual(['resource db.host'])
  expect(copy()).toEqual({ db: { host: 'a' } })
  await config.resource('db.host', { open: (host) => host })
  expect(copy()).toEqual({ db: { host: 'bad' } })
})

test.each([
  ['is refused too', 'bad before', ['bad', 'bad before']],
  ['has the same value', 'bad', ['bad']],
])("where the copy %s, the store's refusal stands and nothing changes", async (_what, host, tries) => {
  const { config } = await restart({ db: { host } }, { db: { host: 'bad' }, port: 1 })
  const tried = []
  const error = await rejectionOf(config.resource('db.host', { open: (each) => tried.push(each) && connect(each) }))
  expect(error.issues[0].message).toMatch(/no route to bad$/)
  expect([tried, config.values.port]).toEqual([tries, 1])
  config.set('db.host', 'b')
})
