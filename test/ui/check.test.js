// What the page is told before and instead of a save.
import { t } from 'varve'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { client, served, UNSET } from './support.js'

describe('unset', () => {
  test("removes the saved value, so that the maker's shows", async () => {
    const { settings, save, box, config } = await served({
      schema: { limit: 100, plain: 1, needed: t.int(), map: t.map(t.int(), { default: { a: 1 } }) },
      files: {
        'base.yaml': 'limit: 90\nmap: { b: 2 }\n',
        'own.yaml': 'limit: 80\nplain: 1\nneeded: 1\nmap: { c: 3 }\n',
      },
    })
    const seen = await settings()
    expect(seen).toMatchObject({
      limit: { unset: { value: 90 }, reset: { value: 100 } },
      plain: { unset: { value: 1 } },
    })
    expect([seen.needed.isSaved, seen.needed.unset]).toEqual([true, undefined])
    const { state } = await save({ limit: UNSET, plain: UNSET, map: UNSET })
    expect([config.values.limit, box.read('own.yaml')]).toEqual([90, 'needed: 1\n'])
    expect([state.settings.limit.isSaved, state.settings.map.value]).toEqual([undefined, seen.map.unset.value])
  })

  test('removes a marker that an earlier reset left', async () => {
    const { settings, save, box } = await served({
      schema: { limit: 100, a: 1 },
      files: { 'base.yaml': 'limit: 90\n', 'own.yaml': 'a: 2\nlimit: { $unset: true }\n' },
    })
    expect((await settings()).limit).toMatchObject({ value: 100, unset: { value: 90 } })
    await save({ limit: UNSET })
    expect(box.read('own.yaml')).toBe('a: 2\n')
  })

  test('does not show the secret beneath', async () => {
    const files = { 'base.yaml': 'password: hunter-1\n', 'own.yaml': 'password: hunter-2\n' }
    const { save, config, heard } = await served({ schema: { password: t.string() }, files })
    await save({ password: UNSET })
    expect([config.values.password, heard.join().includes('hunter')]).toEqual(['hunter-1', false])
  })
})

test.each([
  ["a map's default entry", { map: {} }, { path: 'map', at: ['a'] }],
  ["a lower layer's value", { lower: null }, { path: 'lower' }],
  ["a lower layer's group", { group: false }, { path: 'group' }],
])('with askFirst, removing %s writes no marker', async (_what, changes, issue) => {
  const optional = true
  const { save, box } = await served({
    schema: {
      map: t.map(t.int(), { default: { a: 1 } }),
      lower: t.int({ optional }),
      group: t.group({ a: 1 }, { optional }),
    },
    files: { 'base.yaml': 'lower: 1\ngroup: { a: 2 }\n', 'own.yaml': '# mine\n' },
  })
  expect((await save(changes, undefined, { askFirst: true })).issues).toMatchObject([{ code: 'marker', ...issue }])
  expect(box.read('own.yaml')).toBe('# mine\n')
  expect((await save(changes)).issues).toEqual([])
})

test('a check writes nothing, whether it passes or not', async () => {
  const { save, box } = await served({ schema: { a: t.int({ max: 5 }) }, files: { 'own.yaml': 'a: 1\n' } })
  expect(await save({ a: 2 }, undefined, { route: 'check' })).toEqual({ status: 200, issues: [] })
  expect((await save({ a: 6 }, undefined, { route: 'check' })).issues).toMatchObject([{ code: 'invalid', path: 'a' }])
  expect(box.read('own.yaml')).toBe('a: 1\n')
})

test.each([
  [{ a: t.int({ default: 1, min: 0, max: 100 }) }, 150, 'Erwartet wird eine ganze Zahl von 0 bis 100, nicht 150'],
  [z.object({ a: z.int().min(0).max(100).default(1) }), 150, 'Erwartet wird eine ganze Zahl von 0 bis 100, nicht 150'],
  [{ a: t.int({ default: 1, max: 100, secret: true }) }, 150, 'Erwartet wird eine ganze Zahl von höchstens 100'],
  [{ a: t.duration({ default: 1, max: '12s' }) }, '1m', 'Erwartet wird eine Dauer von höchstens 12s, nicht "1m"'],
  [{ a: t.string({ default: 'abc', min: 3 }) }, 'a', 'Erwartet wird ein Text von mindestens 3 Zeichen, nicht "a"'],
  [{ a: t.list(t.ip(), { default: [] }) }, ['x'], 'Erwartet wird eine IP-Adresse, nicht "x"'],
  [{ a: 1 }, null, 'Hier fehlt ein Wert'],
  [{ a: t.int({ default: 2, check: (a) => a % 2 === 0 }) }, 3, 'Dieser Wert ist nicht erlaubt'],
  [{ a: t.int({ default: 2, check: (a) => a % 2 === 0 || 'must be even' }) }, 3, 'Nur gerade Zahlen'],
])('a German page is told in German: %#', async (schema, value, text) => {
  const translations = { de: { $messages: { 'must be even': 'Nur gerade Zahlen' } } }
  const { url } = await served({ schema, page: { translations } })
  expect((await client(url, { 'accept-language': 'de' }).save({ a: value })).issues).toMatchObject([{ text }])
})

test("a resource's refusal belongs to the field that was changed, and a check does not try it", async () => {
  const { save, config, box } = await served({ schema: { db: { host: 'a', port: 1 } }, files: { 'own.yaml': '{}\n' } })
  const tried = []
  await config.resource('db', {
    open({ port }) {
      tried.push(port)
      if (port !== 1) throw new Error('nobody listens there')
    },
  })
  expect((await save({ 'db.port': 3 }, undefined, { route: 'check' })).issues).toEqual([])
  expect((await save({ 'db.port': 2 })).issues).toMatchObject([
    { code: 'resource', path: 'db.port', text: expect.stringContaining('nobody listens there') },
  ])
  expect([tried, box.read('own.yaml')]).toEqual([[1, 2], '{}\n'])
})

test('a secret reference can be neither added nor moved, and its answer is never written', async () => {
  const asked = []
  const users = 'users:\n  - { name: ann, password: "vault://ann" }\n  - { name: bob, password: "vault://bob" }\n'
  const { save, box, heard } = await served({
    schema: { note: '', users: t.list({ name: t.string(), password: t.string() }) },
    resolvers: { vault: (reference) => `hunter-${asked.push(reference)}` },
    files: { 'own.yaml': users },
  })
  for (const route of ['check', 'save']) {
    for (const changes of [
      { note: 'vault://other' },
      { users: ([ann]) => (ann.password = 'vault://other') },
      { users: '[{"name":"a","password":"vault://other"}]' },
      { users: (list) => list.reverse() },
    ])
      expect((await save(changes, undefined, { route })).issues[0].text).toContain('secret reference')
  }
  expect(box.read('own.yaml')).toBe(users)
  expect((await save({ users: ([ann]) => (ann.name = 'anne') })).issues).toEqual([])
  expect(box.read('own.yaml')).toBe(users.replace('ann,', 'anne,'))
  expect(heard.join()).not.toContain('hunter')
  expect(asked).not.toContain('vault://other')
})
