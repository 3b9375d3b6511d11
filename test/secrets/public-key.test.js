import { createPrivateKey, createPublicKey } from 'node:crypto'
import { CompactEncrypt, calculateJwkThumbprint, compactDecrypt } from 'jose'
import { fromFile, fromObject, loadConfig, loadConfigSync, t } from 'varve'
import { describe, expect, test } from 'vitest'
import { errorOf, sandbox } from '../support/sandbox.js'

// Never change these: every later release must open them.
const PUBLIC = 'varve-public-nsp8k24DmGHZiz5IJgXgOYDKY0YdCLREEFcGvzTdY2g'
const PRIVATE = 'varve-private-F1r2m4CE80ZKGobYKeLQC5AaF6cptYayagT6erVaaOY'
const PASSWORD =
  'enc:eyJhbGciOiJFQ0RILUVTIiwiZW5jIjoiQTI1NkdDTSIsImtpZCI6IjMtWG9rUHR3IiwicGF0aCI6ImRiLnBhc3N3b3JkIiwiZXBrIjp7ImNydiI6IlgyNTUxOSIsImt0eSI6Ik9LUCIsIngiOiJnSFd6bUE4dDd4WUM3YmdvalFQWGhFa3FDa3c0ZVc3bllIRTM0eVhEOEY0In19..p6k-jaD5m-MvFLSF.la-jkSKrQnj9CZBXvEiI.M_4FB-8aeCEYo927jhISNg'
const PIN =
  'enc:eyJhbGciOiJFQ0RILUVTIiwiZW5jIjoiQTI1NkdDTSIsImtpZCI6IjMtWG9rUHR3IiwicGF0aCI6ImRiLnBpbiIsImN0eSI6Impzb24iLCJlcGsiOnsiY3J2IjoiWDI1NTE5Iiwia3R5IjoiT0tQIiwieCI6InUyWlpZM1VvT1RDNXAwQlhLSGI3R1VzVVhlamljU0x3ZmhQSXlKWnRqR2sifX0..Vs6xVuvxaVtax0g-.K5bIjA.tGgGFJnDxrWdqJC86ZuUOQ'

const SHARED = 'JNe3ovVOCiZ8AoJLShkDvcfrpawR4z3fKjEdw4ZAELk'
const OTHER_PRIVATE = `varve-private-${SHARED}`
const jwk = { kty: 'OKP', crv: 'X25519', x: PUBLIC.slice('varve-public-'.length) }
const publicKey = createPublicKey({ key: jwk, format: 'jwk' })
const privateKey = createPrivateKey({ key: { ...jwk, d: PRIVATE.slice('varve-private-'.length) }, format: 'jwk' })

const load = (values, VARVE_KEY = PRIVATE, more = {}) =>
  loadConfigSync({ sources: [fromObject(values)], secrets: ['db'], env: { VARVE_KEY }, ...more })
const issueOf = (...given) => errorOf(() => load(...given)).issues[0]
const byJose = async (text, header, parties = {}) =>
  `enc:${await new CompactEncrypt(Buffer.from(text))
    .setProtectedHeader({ enc: 'A256GCM', alg: 'ECDH-ES', ...header })
    .setKeyManagementParameters(parties)
    .encrypt(publicKey)}`

test('opens the fixed samples, among keys of either kind', () => {
  for (const keys of [PRIVATE, `${SHARED},${OTHER_PRIVATE},${PRIVATE}`]) {
    expect(load({ db: { password: PASSWORD, pin: PIN } }, keys).values).toEqual({
      db: { password: 'tangerine-41 ü', pin: 4711 },
    })
  }
})

describe('with the jose package', () => {
  test('it opens ours, and finds the documented header', async () => {
    const box = sandbox({ 'app.json': {} })
    const schema = { db: { password: t.string({ optional: true }) } }
    const options = box.options({ encryptionKeys: PRIVATE })
    const config = await loadConfig({ schema, sources: [fromFile('app.json')] }, options)
    await config.save({ 'db.password': 'fig#42 ü' })
    const stored = JSON.parse(box.read('app.json')).db.password
    const { plaintext, protectedHeader } = await compactDecrypt(stored.slice(4), privateKey)
    expect(Buffer.from(plaintext).toString()).toBe('fig#42 ü')
    expect(protectedHeader).toEqual({
      alg: 'ECDH-ES',
      enc: 'A256GCM',
      kid: (await calculateJwkThumbprint(jwk)).slice(0, 8),
      path: 'db.password',
      epk: { kty: 'OKP', crv: 'X25519', x: expect.stringMatching(/^[\w-]{43}$/) },
    })
  })

  test('we open its own, with or without the names of the parties', async () => {
    const db = {
      text: await byJose('007', { path: 'db.text' }),
      list: await byJose('[1,true]', { cty: 'json' }, { apu: Buffer.from('ci'), apv: Buffer.from('shop') }),
    }
    expect(load({ db }).values).toEqual({ db: { text: '007', list: [1, true] } })
  })

  test('a wrapped key is refused, not taken for text', async () => {
    expect(issueOf({ db: { a: await byJose('x', { alg: 'ECDH-ES+A256KW' }) } }).message).toMatch(/cannot open/)
  })
})

test.each([
  ['no key', { password: PASSWORD }, '', /needs the private key/],
  ['the public key', { password: PASSWORD }, PUBLIC, /is a public key/],
  ['both keys as printed', { password: PASSWORD }, JSON.stringify({ PUBLIC, PRIVATE }), /give only the text/],
  ['a short key', { password: PASSWORD }, PRIVATE.slice(0, -2), /length of 55, not 57/],
  ['another private key', { password: PASSWORD }, OTHER_PRIVATE, /another key \(id 3-XokPtw/],
  ['its bytes as a shared key', { password: PASSWORD }, PRIVATE.slice(14), /pair's private key/],
  ['a moved value', { token: PASSWORD }, PRIVATE, /encrypted for db\.password and moved/],
])('%s has its own message', (_name, db, keys, message) => {
  const error = errorOf(() => load({ db }, keys))
  expect(error.issues).toMatchObject([{ code: 'decrypt' }])
  expect(error.message).toMatch(message)
  expect(error.message).not.toMatch(/tangerine|F1r2m4CE/)
})

describe('since anyone can make one, a value', () => {
  test('does not open at a key that is no secret, however its header is written', async () => {
    const folded = (await byJose('x', {})).replace(/.{9}/g, '$&\n')
    for (const motto of [await byJose('x', {}), await byJose('x', { enc: 'A256GCM', note: '"alg":"dir"' }), folded]) {
      expect(issueOf({ motto }).message).toContain('only a secret may be')
    }
  })

  test('is never a marker, however that is spelt', async () => {
    const schema = { db: { list: t.list(t.string(), { default: ['low'] }) } }
    for (const [text, header] of [
      ['{"$append":["x"]}', { cty: 'json' }],
      ['{"$append":["x"]}', {}],
      ['{"\\u0024append":["x"]}', {}],
    ]) {
      const list = await byJose(text, header)
      expect(issueOf({ db: { list } }, PRIVATE, { schema }).path, text).toBe('db.list')
    }
  })

  test('is never a reference', async () => {
    const resolvers = { safe: () => expect.fail('asked') }
    const db = { a: await byJose('safe://a', {}), b: await byJose('{"c":"safe://a"}', { cty: 'json' }) }
    expect(load({ db }, PRIVATE, { resolvers }).values).toEqual({ db: { a: 'safe://a', b: { c: 'safe://a' } } })
  })
})

test('no truncated or altered value passes, as text or otherwise', () => {
  for (let at = 'enc:eyJ'.length; at < PASSWORD.length; at += 3) {
    const [head, tail] = [PASSWORD.slice(0, at), PASSWORD.slice(at + 1)]
    for (const password of [head, head + tail, `${head}${PASSWORD[at] === 'B' ? 'C' : 'B'}${tail}`]) {
      expect(issueOf({ db: { password } }).code, password).toBe('decrypt')
    }
  }
})
