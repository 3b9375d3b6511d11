import { fromFile, t } from 'varve'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { open } from './support.js'

class Client {
  #host
  constructor(host) {
    this.#host = host
  }
  get host() {
    return this.#host
  }
}
const connect = (host) => new Client(host)

test.each([
  ['a custom field', { schema: { db: t.custom(connect), n: 0 } }, 'db'],
  ['a custom field of an object', { schema: { to: t.custom(({ db }) => connect(db)), n: 0 } }, 'to'],
  ['a transform', { schema: z.object({ db: z.string().transform(connect), n: z.int() }) }, 'db'],
  ['derive', { schema: { db: '', n: 0 }, derive: ({ db }) => ({ client: connect(db) }) }, 'client'],
])('an instance with private state, made by %s, follows its input', async (maker, definition, key) => {
  const file = (db, n = 0) => ({ db, to: { db }, n })
  const { config, box, changes } = await open({ ...definition, sources: fromFile('a.json') }, { 'a.json': file('a') })
  const heard = []
  config.subscribe(key, ({ host }) => heard.push(host))
  const first = config.get(key)
  await config.reload()
  expect(config.get(key)).toBe(first)
  expect(changes).toEqual([])
  // The others may have used any key.
  if (maker.includes('custom')) config.set('n', 1)
  expect(config.get(key)).toBe(first)

  expect(config.fork(key === 'to' ? { to: { db: 'c' } } : { db: 'c' }).get(key).host).toBe('c')
  box.write('a.json', file('b'))
  await config.reload()
  expect([config.get(key).host, heard]).toEqual(['b', ['b']])
  expect(changes.flat().map(({ path }) => path)).toContain(key)
})

test('another instance that is set is a change, and an equal date, buffer or map is none', async () => {
  const { config, changes } = await open({ schema: undefined })
  const data = () => [new Date(5), Buffer.from('a'), new Map([[1, 2]]), /a/, new URL('x://a')]
  config.merge({ query: new URLSearchParams('a=1'), data: data() })
  config.merge({ query: new URLSearchParams('a=2'), data: data() })
  expect(String(config.get('query'))).toBe('a=2')
  expect(changes[1].map(({ path }) => path)).toEqual(['query'])
})

test('an instance follows the keys beside its own, and one that shows its state outlasts a change elsewhere', async () => {
  class Size {
    constructor(bytes) {
      this.bytes = bytes
    }
  }
  const schema = z
    .object({
      db: z.string(),
      pin: z.string(),
      size: z.int().transform((bytes) => new Size(bytes)),
      boot: z.string().transform(connect).meta({ 'x-restart': true }),
    })
    .transform((values) => ({ ...values, db: connect(values.db + values.pin) }))
  const files = { 'a.json': { db: 'a', pin: '1', size: 1, boot: 'b' } }
  const { config } = await open({ schema, sources: fromFile('a.json') }, files)
  const { size, boot } = config.values
  config.set('pin', '2')
  expect([config.values.db.host, config.status().pending]).toEqual(['a2', []])
  expect(config.values.size).toBe(size)
  expect(config.values.boot).toBe(boot)
})
