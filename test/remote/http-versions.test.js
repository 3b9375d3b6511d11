import { cached } from 'varve'
import { fromHttp } from 'varve/http'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { rejectionOf, sandbox } from '../support/sandbox.js'
import { inTurn, refuse, serve, serveUnframed, startHttp } from '../support/servers/http.js'
import { hasNginx, startNginx } from '../support/servers/nginx.js'
import { startProxy } from '../support/servers/proxy.js'
import { during, open, until } from './support.js'

const site = (answer) => during(startHttp(answer))
const statuses = (proxy) => proxy.received.match(/(?<=HTTP\/1.1 )\d+/g).join(' ')

describe.skipIf(!hasNginx())("nginx's ETags, which are a file's size and time", () => {
  const longAgo = new Date('2020-01-01')
  let nginx
  beforeAll(async () => {
    nginx = await startNginx(`
      location = /current.yaml { if (-f $document_root/green.yaml) { return 302 /green.yaml; } return 302 /blue.yaml; }
      location /filtered { sub_filter_types *; sub_filter a a; }`)
  })
  afterAll(() => nginx?.stop())

  test('go only to the URL that gave them', async () => {
    nginx.put('blue.yaml', 'banner: one', longAgo)
    const proxy = await during(startProxy(nginx.port))
    const config = await open(fromHttp(`${proxy.url}/current.yaml`))
    await config.reload()
    nginx.put('green.yaml', 'banner: two', longAgo)
    await config.reload()
    expect(config.values.banner).toBe('two')
    await config.reload()
    expect(statuses(proxy)).toBe('302 200 302 304 302 200 302 304')
  })

  test('do not hide a second write within the second', async () => {
    const config = await until(async () => {
      const now = new Date()
      nginx.put('quick.yaml', 'banner: one', now)
      const config = await open(fromHttp(`${nginx.url}/quick.yaml`))
      nginx.put('quick.yaml', 'banner: two', now)
      expect(Date.now() - now).toBeLessThan(1000)
      return config
    })
    await config.reload()
    expect(config.values.banner).toBe('two')
  })

  test('do not hide for long a release whose files have a fixed time', async () => {
    nginx.put('fixed.yaml', 'banner: one', longAgo)
    const config = await open(fromHttp(`${nginx.url}/fixed.yaml`))
    nginx.put('fixed.yaml', 'banner: two', longAgo)
    for (let reloads = 0; reloads < 10; reloads++) await config.reload()
    expect(config.values.banner).toBe('two')
  })

  test('an answer of unknown length comes in chunks, and its connection is not kept', async () => {
    nginx.put('filtered.yaml', 'banner: one')
    const proxy = await during(startProxy(nginx.port))
    await open(fromHttp(`${proxy.url}/filtered.yaml`))
    expect(proxy.sent).toMatch(/connection: keep-alive/i)
    expect(proxy.received).toContain('Transfer-Encoding: chunked')
    expect(statuses(proxy)).toBe('200')
    await until(() => expect(proxy.connections()).toBe(0))
  })
})

test('a 304 from a URL that was sent no ETag is an error', async () => {
  const server = await site({ banner: 'one' })
  const config = await open(fromHttp(server.url))
  server.answer = inTurn(refuse(302, { location: '/other' }), refuse(304))
  expect((await rejectionOf(config.reload())).message).toContain('304')
})

describe('a body that ends with the connection', () => {
  const [whole, cut] = [serveUnframed('db:\n  poolSize: 250\n'), serveUnframed('db:\n  poolSize: 2')]

  test.each([
    ['the first', [cut, whole, whole]],
    ['the first, and the next has a length', [cut, serve('db:\n  poolSize: 250\n', {})]],
    ['the second, and all that follow are whole', [whole, cut, whole]],
  ])('is neither served nor cached when %s is cut', async (_which, answers) => {
    const box = sandbox()
    const { url } = await site(inTurn(...answers))
    const config = await open(cached(fromHttp(`${url}/a.yaml`), { file: box.path('copy.json') }))
    expect(config.values.db.poolSize).toBe(250)
    expect(box.read('copy.json')).toContain('"poolSize":250')
  })

  test('is refused if no read repeats it', async () => {
    let count = 0
    const { url } = await site((...exchange) => serveUnframed(`banner: b${++count}`)(...exchange))
    const [issue] = (await rejectionOf(open(fromHttp(url, { retries: 0 })))).issues
    expect(issue).toMatchObject({
      message: expect.stringContaining('cut off'),
      hint: expect.stringContaining('Length'),
    })
  })

  test('costs one read while it stays the same, and is never kept by its ETag', async () => {
    const server = await site(inTurn(cut, cut, cut, whole))
    const config = await open(fromHttp(`${server.url}/a.yaml`))
    await config.reload()
    expect(server.requests).toHaveLength(3)
    await config.reload()
    expect(config.values.db.poolSize).toBe(250)
  })
})

test('a damaged chunk is read again', async () => {
  const damaged = ({ socket }) => socket.end('HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\n{}\r\nzz\r\n')
  const { url } = await site(inTurn(damaged, serve('{"banner":"whole"}')))
  expect((await open(fromHttp(url))).values.banner).toBe('whole')
})
