import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib'
import { fromHttp } from 'varve/http'
import { describe, expect, test } from 'vitest'
import { rejectionOf } from '../support/sandbox.js'
import { inTurn, refuse, serve, startHttp } from '../support/servers/http.js'
import { during, open } from './support.js'

const site = (answer) => during(startHttp(answer))
const bannerOf = async (body, headers, options) =>
  (await open(fromHttp(`${(await site(serve(body, headers))).url}/a.yaml`, options))).values.banner

test('a request names its client, unless the headers do', async () => {
  const server = await site({})
  await open(fromHttp(server.url))
  await open(fromHttp(server.url, { headers: { 'User-Agent': 'shop/2' } }))
  expect(server.requests.map(({ headers }) => headers['user-agent'])).toEqual(['varve', 'shop/2'])
})

describe('Content-Encoding', () => {
  test.each([
    ['br', brotliCompressSync],
    ['x-gzip', gzipSync],
    ['GZIP', gzipSync],
    ['deflate', deflateSync],
    ['deflate', deflateRawSync],
    ['gzip, br', (text) => brotliCompressSync(gzipSync(text))],
    ['identity', String],
    ['utf-8', String],
  ])('%s is undone', async (coding, pack) => {
    expect(await bannerOf(pack('banner: grüß'), { 'content-encoding': coding })).toBe('grüß')
  })

  test.each([
    ['br', brotliCompressSync],
    ['gzip', gzipSync],
    ['deflate', deflateSync],
    ['deflate', deflateRawSync],
  ])('%s that is cut, empty, or too large once unpacked, is refused', async (coding, pack) => {
    const headers = { 'content-encoding': coding }
    for (const body of [pack('banner: a long text').subarray(0, -2), '']) {
      expect((await rejectionOf(bannerOf(body, headers, { retries: 0 }))).message).toContain('damaged')
    }
    const { url } = await site(serve(pack(`{${' '.repeat(100_000)}}`), headers))
    expect((await rejectionOf(open(fromHttp(url), { limits: { size: 1000 } }))).issues[0].code).toBe('limit')
  })
})

describe('Retry-After as a date', () => {
  const hour = 3_600_000
  const dated = (skew, wait, spell = (date) => date.toUTCString()) =>
    refuse(503, {
      date: new Date(Date.now() + skew).toUTCString(),
      'retry-after': spell(new Date(Date.now() + skew + wait)),
    })

  test("is soon over when the server's clock is ahead", async () => {
    const { url } = await site(inTurn(dated(hour, 0), serve('{"banner":"back"}')))
    expect((await open(fromHttp(url))).values.banner).toBe('back')
  })

  test.each([
    ['the usual form', undefined],
    ['that of asctime', (date) => date.toUTCString().replace(/(\w+), (\d+) (\w+) (\d+) (\S+) GMT/, '$1 $3 $2 $5 $4')],
  ])("is still waited for when the server's clock is behind, in %s", async (_form, spell) => {
    const { url } = await site(dated(-hour, 600_000, spell))
    expect((await rejectionOf(open(fromHttp(url)))).message).toMatch(/asked to wait 60\d s/)
  })
})

describe('a charset', () => {
  const labelled = (charset) => ({ 'content-type': `application/yaml; charset=${charset}` })
  const latin = (text) => Buffer.from(text, 'latin1')

  test.each([
    ['ISO-8859-1', latin('banner: grüß'), 'grüß'],
    ['"windows-1251"', latin('banner: \xe4\xe0'), 'да'],
    ['Shift_JIS', latin('banner: \x93\xfa\x96\x7b'), '日本'],
    ['iso-2022-jp', latin('banner: \x1b$BF|K\\\x1b(B'), '日本'],
    ['utf-16', Buffer.from('banner: grüß', 'utf16le').swap16(), 'grüß'],
  ])('%s is used', async (charset, body, banner) => {
    expect(await bannerOf(body, labelled(charset))).toBe(banner)
  })

  test('gives way to bytes that are UTF-8, and to the encoding option', async () => {
    expect(await bannerOf('banner: grüß', labelled('ISO-8859-1'))).toBe('grüß')
    expect(await bannerOf('banner: grüß', labelled('binary'))).toBe('grüß')
    expect(await bannerOf(latin('banner: grüß'), labelled('utf-8'), { encoding: 'latin1' })).toBe('grüß')
  })

  test('that is untrue or unknown is an error', async () => {
    expect((await rejectionOf(bannerOf(latin('banner: grüß'), labelled('utf-8')))).message).toContain('not valid UTF-8')
    expect((await rejectionOf(bannerOf(latin('banner: grüß'), labelled('odd')))).message).toContain('"odd"')
  })
})
