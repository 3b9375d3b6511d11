import { randomBytes } from 'node:crypto'
import fc from 'fast-check'
import { fromFile, fromKeyFiles, t } from 'varve'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { served } from './support.js'

// Every secret in this file starts so.
const SECRET = /hunter/
const users = t.list({ name: t.string(), password: t.string() })
const USERS = 'users:\n  - name: ann\n    password: hunter-a\n  - name: bob\n    password: hunter-b\n'
const encryptionKeys = randomBytes(32).toString('base64url')

test('no secret is in any answer, wherever it is kept', async () => {
  const { layout, settings, save, post, heard, config } = await served({
    schema: {
      password: t.string({ default: 'hunter-default', restart: true }),
      pin: t.int({ secret: true }),
      url: t.url({ default: 'db://u:hunter-url-default@h' }),
      mounted: t.string(),
      expanded: t.string(),
      parsed: t.custom(JSON.parse),
      users,
      headers: t.map(t.string()),
      extra: t.any(),
      hosts: t.list({ token: t.string({ default: 'hunter-item' }) }, { default: [{}] }),
    },
    derive: ({ password }) => ({ header: `Bearer ${password}` }),
    sources: [fromKeyFiles('keys'), fromFile('base.yaml'), fromFile('own.yaml', { interpolate: true })],
    files: {
      'keys/mounted': 'hunter-file',
      'base.yaml': `password: hunter-lower\nheaders: { apiKey: hunter-lower-map }\n${USERS}`,
      'own.yaml': `password: hunter-own\npin: 86753091\nurl: db://u:hunter-url@h?token=hunter-query
expanded: x\${password}\nparsed: '{"password":"hunter-json"}'\nheaders: { apiKey: hunter-map }
extra: { deep: [{ secret: hunter-any }] }\n${USERS}`,
    },
    page: {
      to: 'own.yaml',
      actions: {
        tell: { label: 'Tell', run: () => `it is ${config.get('password')}` },
        fail: { label: 'Fail', run: () => Promise.reject(new Error(`cannot reach ${config.get('url')}`)) },
      },
    },
  })
  await layout()
  expect((await settings()).url.value).toEqual({ $secret: 'url', text: 'db://u:[secret]@h?token=[secret]' })
  expect((await save({ password: 'hunter-new' })).state.settings.password.running).toBeDefined()
  expect((await save({ pin: 'hunter-no-number', url: (url) => (url.text = ` ${url.text}`) })).issues).toHaveLength(2)
  expect(await post('actions/tell')).toMatchObject({ ok: true, message: 'it is [secret]' })
  expect((await post('actions/fail')).ok).toBe(false)
  expect(heard.join()).not.toMatch(/hunter|86753091/)
})

test('a password in a key, a secret known by its look, and a broken list are not sent either', async () => {
  const { layout, settings, heard } = await served({
    isLoaded: false,
    schema: { users, mirrors: t.map(t.int()), stripe: 'sk_live_hunter0123456789abcd' },
    files: { 'own.yaml': `users: '[{"password":"hunter-a"'\nmirrors: { "https://a:hunter-b@x": 1 }\n` },
  })
  await layout()
  expect((await settings()).mirrors).toMatchObject({ value: { 'https://a:[secret]@x': 1 }, locked: {} })
  expect(heard.join()).not.toMatch(SECRET)
})

test('a value that a transform makes a secret is hidden under its first name too', async () => {
  const { settings, heard } = await served({
    schema: z.object({ pw: z.string() }).transform(({ pw }) => ({ db: { password: pw } })),
    files: { 'base.yaml': 'pw: hunter-1\n', 'own.yaml': 'pw: hunter-2\n' },
  })
  expect((await settings()).pw.value).toEqual({ $secret: 'pw' })
  expect(heard.join()).not.toMatch(SECRET)
})

test("a secret's stamp says nothing of it, and still shows a conflict", async () => {
  const start = () => served({ schema: { password: t.string() }, files: { 'own.yaml': 'password: hunter-1\n' } })
  const [{ settings, save, box, config }, twin] = [await start(), await start()]
  const seen = await settings()
  expect(seen.password.stamp).not.toBe((await twin.settings()).password.stamp)
  await config.reload()
  expect((await settings()).password.stamp).toBe(seen.password.stamp)
  box.write('own.yaml', 'password: hunter-2\n')
  // Before the configuration has seen the change, and after.
  for (const _ of [1, 2]) expect((await save({ password: 'hunter-3' }, seen)).status).toBe(409)
  expect(box.read('own.yaml')).toBe('password: hunter-2\n')
})

test('an address is edited around its passwords, which cannot be moved into view', async () => {
  const { save, config, heard } = await served({
    schema: { url: t.url() },
    files: { 'own.yaml': 'url: db://u:hunter$&1@old/x?token=hunter-2&apiKey=hunter-3\n' },
  })
  const retype = (text) => save({ url: { $secret: 'url', text } })
  for (const text of [
    'db://u@h/[secret]',
    'db://[secret]@h',
    'db://h?x=[secret]',
    'db://u:[secret]@h/[secret]',
    'db://h/#token=[secret]',
  ])
    expect((await retype(text)).status, text).toBe(422)
  expect((await retype('db://me:[secret]@new/y?apiKey=[secret]')).issues).toEqual([])
  expect(config.get('url')).toBe('db://me:hunter$&1@new/y?apiKey=hunter-3')
  expect(heard.join()).not.toMatch(SECRET)
})

test('a secret cannot be copied to a place where it would show', async () => {
  const { save, box } = await served({
    schema: { users, note: '', headers: t.map(t.string()) },
    files: { 'own.yaml': `headers: { apiKey: hunter-c }\n${USERS}` },
  })
  const before = box.read('own.yaml')
  expect((await save({ users: ([ann]) => (ann.name = ann.password) })).status).toBe(422)
  expect((await save({ note: { $secret: 'users[0].password' } })).status).toBe(422)
  expect((await save({ headers: { plain: { $secret: 'headers.apiKey' } } })).status).toBe(422)
  expect((await save({ users: ([ann]) => (ann.password = '[secret]') })).status).toBe(422)
  expect(box.read('own.yaml')).toBe(before)
})

test('a secret that is kept in a variable is never copied into the file', async () => {
  const { save, box } = await served({
    schema: { users },
    sources: [
      fromFile('own.yaml', { interpolate: true }),
      { name: 'env', load: () => ({ values: {}, variables: { B: 'hunter-b' } }) },
    ],
    env: { B: 'hunter-b' },
    files: { 'own.yaml': USERS.replace('hunter-b', '${B}') },
  })
  expect((await save({ users: (list) => (list[1].name = 'rob') })).issues).toEqual([])
  expect((await save({ users: (list) => list.reverse() })).issues).toMatchObject([
    { message: expect.stringContaining('kept elsewhere') },
  ])
  expect((await save({ users: (list) => list.shift() })).issues).toEqual([])
  expect(box.read('own.yaml')).toBe('users:\n  - name: rob\n    password: ${B}\n')
})

test.each([
  ['plain, in a lower file', { files: { 'base.yaml': USERS } }],
  ['encrypted', { files: { 'base.yaml': USERS }, encryptionKeys }],
])('however a list is edited, each item keeps its own secret: %s', async (_name, options) => {
  const { save, config, box, heard } = await served({ schema: { users }, ...options })
  let count = 0
  const steps = {
    rename: (list, at) => Object.assign(list[at], { name: `name-${count}` }),
    replace: (list, at) => Object.assign(list[at], { password: `hunter-${count}` }),
    add: (list, at) => list.splice(at + 1, 0, { name: `new-${count}`, password: `hunter-new-${count}` }),
    remove: (list, at) => list.length > 1 && list.splice(at, 1),
    move: (list, at) => list.unshift(...list.splice(at, 1)),
  }
  const edits = fc.array(fc.tuple(fc.constantFrom(...Object.keys(steps)), fc.nat(9)), { minLength: 1, maxLength: 3 })
  for (const edit of fc.sample(edits, { seed: 1, numRuns: 40 })) {
    count++
    const apply = (list) => edit.map(([step, at]) => steps[step](list, at % list.length))
    const expected = structuredClone(config.values.users)
    apply(expected)
    expect((await save({ users: apply })).issues, JSON.stringify(edit)).toEqual([])
    expect(config.values.users).toEqual(expected)
  }
  if (options.encryptionKeys) expect(box.read('own.yaml')).not.toMatch(SECRET)
  expect(heard.join()).not.toMatch(SECRET)
})

test('a value that is secret only for being encrypted does not move to where it would be written in the clear', async () => {
  const { save, box, config } = await served({
    schema: { list: t.list(t.string()) },
    files: { 'own.yaml': 'list: [a, hunter-1]\n' },
    encryptionKeys,
  })
  expect(box.varve(['encrypt', 'list[1]', '-f', 'own.yaml'], { env: { VARVE_KEY: encryptionKeys } }).status).toBe(0)
  await config.reload()
  expect((await save({ list: (list) => list.shift() })).status).toBe(422)
  expect((await save({ list: (list) => list.splice(0, 1, 'b') })).status).toBe(200)
  expect(box.read('own.yaml')).not.toMatch(SECRET)
  expect(config.values.list).toEqual(['b', 'hunter-1'])
})

test('a token in a fragment stays itself when the password before it is taken out', async () => {
  const { save, box } = await served({
    schema: { url: t.url() },
    files: { 'own.yaml': 'url: https://ann:hunter-a@host/#access_token=hunter-b\n' },
  })
  const edit = (hidden) => Object.assign(hidden, { text: 'https://host/#access_token=[secret]' })
  expect((await save({ url: edit })).status).toBe(200)
  expect(box.read('own.yaml')).toBe('url: https://host/#access_token=hunter-b\n')
})
