import { inspect } from 'node:util'
import { vault } from 'varve/vault'
import { expect, onTestFinished, test, vi } from 'vitest'
import { errorOf, rejectionOf } from '../support/sandbox.js'
import { makeCertificates } from '../support/servers/certificates.js'
import { inTurn, refuse, startHttp } from '../support/servers/http.js'
import { DELETED, DESTROYED, startVault } from '../support/servers/vault.js'

const SECRETS = {
  'secret/shop/db': [{ password: 'fig' }, DESTROYED, { password: 'plum' }],
  'secret/shop/gone': [{ password: 'plum' }, DELETED],
  'secret/a b/100%': { password: 'pear' },
  'team/kv/shop/db': { password: 'quince' },
}
const start = (more) => startVault(SECRETS, { mounts: ['secret', 'team/kv'], ...more })
const ask = (resolver, path) => resolver(`vault://${path}`, { signal: new AbortController().signal })
const read = (server, path, options) => ask(vault({ url: server.url, token: 'root', ...options }), path)
const refusalOf = async (reading) => {
  const error = await rejectionOf(reading)
  expect(inspect(error, { depth: 9, showHidden: true })).not.toMatch(/plum|hvs\./)
  return `${error.issues[0].message}; ${error.issues[0].hint}`
}

test.each([
  ['secret/shop/db', {}, 'plum'],
  ['secret/shop/db?version=1', {}, 'fig'],
  ['secret/a b/100%', {}, 'pear'],
  ['kv/shop/db', { namespace: 'team' }, 'quince'],
  ['shop/db', { mount: 'team/kv/' }, 'quince'],
  ['secret/shop/db', { token: async () => 'root\n' }, 'plum'],
])('reads %s with %o', async (path, options, password) => {
  const server = await start()
  expect(JSON.parse(await read(server, path, options))).toEqual({ password })
  expect(server.site.requests).toMatchObject([{ headers: { 'x-vault-request': 'true' } }])
})

test.each([
  ['secret/shop/bd', {}, /no such secret/],
  ['secret/shop/db?version=9', {}, /no such secret.*version/],
  ['secret/data/shop/db', {}, /leave data\/ out/],
  ['secret/shop/gone', {}, /version 2 was deleted.*undelete/],
  ['secret/shop/db?version=2', {}, /version 2 was destroyed/],
  ['kv/shop/db', {}, /no KV engine.*namespace/],
  ['secret/shop/db', { token: 'hvs.expired' }, /invalid or has expired/],
  ['secret/shop/db', { token: 'hvs.narrow' }, /denied.*policy can read secret\/data\/shop\/db/],
  ['secret/shop/db', { token: undefined }, /needs a token/],
])('says what is wrong with %s and %o, after one request', async (path, options, words) => {
  const server = await start({ tokens: { root: '', 'hvs.narrow': 'secret/data/other' } })
  expect(await refusalOf(read(server, path, options))).toMatch(words)
  expect(server.site.requests).toHaveLength(1)
})

test.each([
  ['secret', {}, /MOUNT\/PATH/],
  ['secret/shop/../admin', {}, /not the path of a secret/],
  ['secret/shop/db?version=last', {}, /no number/],
  ['secret/shop/db?verison=1', {}, /verison is not known/],
  ['secret/shop/db', { url: undefined }, /url is missing/],
  ['secret/shop/db', { url: 'vault.test:8200' }, /not an HTTP address/],
  ['secret/shop/db', { token: () => undefined }, /token is empty/],
  ['secret/shop/db', { token: 'hvs.a\nb' }, /not one word/],
  ['secret/shop/db', { token: () => JSON.parse('hvs.plum') }, /token function failed/],
])('refuses %s with %o before any request', async (path, options, words) => {
  const server = await start()
  expect(await refusalOf(read(server, path, options))).toMatch(words)
  expect(server.site.requests).toEqual([])
})

test('names a misspelt option', () =>
  expect(errorOf(() => vault({ tokn: 'a' })).message).toContain('Did you mean token?'))

test('says that Vault is sealed', async () => {
  expect(await refusalOf(read(await start({ isSealed: true }), 'secret/shop/db'))).toMatch(/sealed.*unseal/)
})

test('outlasts a rate limit and a replica that is behind', async () => {
  const server = await start()
  server.site.answer = inTurn(refuse(429), refuse(412, {}, '{"errors":[]}'), server.handle)
  expect(await read(server, 'secret/shop/db')).toContain('plum')
})

test('calls the token function once for a round of requests, and once more when its token expires', async () => {
  const server = await start({ tokens: { new: '' } })
  const token = vi.fn().mockResolvedValueOnce('old').mockResolvedValue('new')
  const resolver = vault({ url: server.url, token })
  const round = () => Promise.all([1, 2, 3].map(() => ask(resolver, 'secret/shop/db')))
  expect(await round()).toEqual(Array(3).fill('{"password":"plum"}'))
  expect(token).toHaveBeenCalledTimes(2)
  await round()
  expect(token).toHaveBeenCalledTimes(3)
})

test("follows a standby's redirect, and no other", async () => {
  const active = await start()
  const standby = await startHttp(refuse(307, { location: `${active.url}/v1/secret/data/shop/db` }))
  onTestFinished(() => standby.stop())
  expect(await read(standby, 'secret/shop/db')).toContain('plum')
  standby.answer = refuse(307, { location: `${active.url}/login` })
  expect(await refusalOf(read(standby, 'secret/shop/db'))).toMatch(/redirected/)
  expect(active.site.requests).toHaveLength(1)
})

test('trusts the given authority, and never takes the token from HTTPS to HTTP', async () => {
  const { server: tls, remove } = makeCertificates()
  onTestFinished(remove)
  const [server, plain] = [await start({ tls }), await start()]
  expect(await refusalOf(read(server, 'secret/shop/db'))).toMatch(/secure connection failed/)
  expect(await read(server, 'secret/shop/db', { tls: { ca: tls.ca } })).toContain('plum')
  server.site.answer = refuse(307, { location: `${plain.url}/v1/secret/data/shop/db` })
  expect(await refusalOf(read(server, 'secret/shop/db', { tls: { ca: tls.ca } }))).toMatch(/redirected/)
  expect(plain.site.requests).toEqual([])
})

test.each([
  ['<html>plum</html>', /not from Vault/],
  ['{"data":{"password":"plum"}}', /not KV version 2/],
])('does not take or quote the answer %s', async (body, words) => {
  const server = await start()
  server.site.answer = refuse(200, {}, body)
  expect(await refusalOf(read(server, 'secret/shop/db'))).toMatch(words)
})

test('keeps every digit of a number', async () => {
  const server = await start()
  server.site.answer = refuse(200, {}, '{"data":{"data":{"a":12345678901234567891,"b":5,"c":"\\" 1.0"},"metadata":{}}}')
  expect(JSON.parse(await read(server, 'secret/a'))).toEqual({ a: '12345678901234567891', b: 5, c: '" 1.0' })
})
