import { fromHttp } from 'varve/http'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { rejectionOf } from '../support/sandbox.js'
import { makeCertificates } from '../support/servers/certificates.js'
import { inTurn, refuse, serve, startHttp } from '../support/servers/http.js'
import { installed } from '../support/servers/process.js'
import { startWebProxy } from '../support/servers/web-proxy.js'
import { during, open, runScript, shown, until } from './support.js'

const setUp = async (proxyOptions, tls) => ({
  server: await during(startHttp({ banner: 'hi' }, tls)),
  proxy: await during(startWebProxy(proxyOptions)),
})

test('HTTP_PROXY gets the whole URL, and each login goes to its own place', async () => {
  const { server, proxy } = await setUp({ login: 'me:p@ss%' })
  const env = { HTTP_PROXY: `http://me:p%40ss%@127.0.0.1:${proxy.port}` }
  const config = await open(fromHttp(`http://app:pw@localhost:${server.port}/a?b=1`), { env })
  await config.reload()
  expect(config.values.banner).toBe('hi')
  expect(proxy.requests[0].url).toBe(`http://localhost:${server.port}/a?b=1`)
  const headers = { host: `localhost:${server.port}`, authorization: `Basic ${btoa('app:pw')}` }
  expect(server.requests).toMatchObject([{ headers }, { headers, response: { statusCode: 304 } }])
  await until(() => expect(proxy.connections()).toBe(0))
})

test.each([
  ['localhost', { NO_PROXY: '*' }, false],
  ['localhost', { no_proxy: 'a.test, LOCALHOST' }, false],
  ['localhost', { NO_PROXY: '.localhost' }, false],
  ['localhost', { NO_PROXY: '*.localhost.' }, false],
  ['localhost', { NO_PROXY: 'localhost:PORT' }, false],
  ['localhost', { NO_PROXY: 'localhost:1,host,,' }, true],
  ['127.0.0.1', { NO_PROXY: '::1 127.0.0.1' }, false],
  ['127.0.0.1', { NO_PROXY: '127.0.0.0/8' }, false],
  ['127.0.0.1', { NO_PROXY: '0.0.1,127.0.0.2/32,127.0.0.1/99,::/0' }, true],
  ['127.0.0.1', { http_proxy: '' }, false],
  ['127.0.0.1', { REQUEST_METHOD: 'GET' }, false],
  ['127.0.0.1', { HTTP_PROXY: '', HTTPS_PROXY: 'PROXY' }, false],
  ['127.0.0.1', { HTTP_PROXY: '', http_proxy: 'PROXY' }, true],
])('%s with %o goes through the proxy: %s', async (host, more, isProxied) => {
  const { server, proxy } = await setUp()
  const fill = (text) => text.replace('PORT', server.port).replace('PROXY', `127.0.0.1:${proxy.port}`)
  const env = Object.fromEntries(
    Object.entries({ HTTP_PROXY: 'PROXY', ...more }).map(([name, text]) => [name, fill(text)]),
  )
  await open(fromHttp(`http://${host}:${server.port}`), { env })
  expect([proxy.requests.length > 0, server.requests.length]).toEqual([isProxied, 1])
})

test("a proxy on another machine is not asked for this one's loopback", async () => {
  const { server, proxy } = await setUp()
  // This address is not that of loopback, though it would reach the proxy.
  await open(fromHttp(server.url), { env: { HTTP_PROXY: `http://0.0.0.0:${proxy.port}` } })
  expect(proxy.requests).toEqual([])
})

test('each step of a redirect is routed by itself', async () => {
  const { server, proxy } = await setUp()
  server.answer = inTurn(refuse(302, { location: `http://localhost:${server.port}/b` }), serve('{}'))
  await open(fromHttp(server.url), { env: { HTTP_PROXY: proxy.url, NO_PROXY: '127.0.0.1' } })
  expect(proxy.requests).toMatchObject([{ url: `http://localhost:${server.port}/b` }])
})

test('a proxy of another kind is passed over, with one warning', async () => {
  const { server, proxy } = await setUp()
  const config = await open(fromHttp(server.url), { env: { http_proxy: `socks5://me:quince@127.0.0.1:${proxy.port}` } })
  await config.reload()
  expect(config.seen.warnings).toMatchObject([{ message: expect.stringContaining('http_proxy is not the URL') }])
  expect(shown(config.seen.warnings)).not.toContain('quince')
})

test.each(['http', 'https'])('a proxy that refuses %s, or is down, is named without its password', async (scheme) => {
  const { server, proxy } = await setUp({ login: 'me:other' })
  const env = { [`${scheme}_proxy`]: `http://me:quince@127.0.0.1:${proxy.port}` }
  const load = () => rejectionOf(open(fromHttp(`${scheme}://127.0.0.1:${server.port}`, { retries: 0 }), { env }))
  const refused = await load()
  await proxy.stop()
  const down = await load()
  expect(refused.message).toContain(`the proxy 127.0.0.1:${proxy.port} answered 407`)
  expect(down.message).toMatch(/at the proxy .* refused.*NO_PROXY/s)
  expect(shown([refused, down])).not.toContain('quince')
})

describe.skipIf(!installed('openssl'))('HTTPS_PROXY', () => {
  let certificates
  beforeAll(() => {
    certificates = makeCertificates()
  })
  afterAll(() => certificates.remove())

  test('is a tunnel, inside which both certificates are still checked', async () => {
    const { server, proxy } = await setUp({ login: 'me:pw' }, { ...certificates.server, requestCert: true })
    const env = { HTTPS_PROXY: `http://me:pw@127.0.0.1:${proxy.port}` }
    const load = (url, tls) => open(fromHttp(url, { tls, headers: { token: 'quince' } }), { env })
    expect((await load(server.url, certificates.client)).values.banner).toBe('hi')
    expect(proxy.requests).toMatchObject([{ method: 'CONNECT', url: `127.0.0.1:${server.port}` }])
    expect(shown(proxy.requests)).not.toContain('quince')
    expect(server.requests[0].headers).not.toHaveProperty('proxy-authorization')
    expect((await rejectionOf(load(server.url))).message).toContain('the secure connection failed')
    const wrongName = await rejectionOf(load(`https://localhost:${server.port}`, certificates.client))
    expect(wrongName.message).toContain('ALTNAME')
    await until(() => expect(proxy.connections()).toBe(0))
  })

  test("comes from the process's variables, may speak TLS itself, and keeps no process alive", async () => {
    const { server, proxy } = await setUp({ tls: certificates.server }, certificates.server)
    server.answer = inTurn(serve('{}'), () => run.child.stdin.end())
    const run = runScript(
      `import { loadConfig } from 'varve'
      import { fromHttp } from 'varve/http'
      await loadConfig({ sources: [fromHttp('${server.url}', { poll: 20, timeout: '1h' })], watch: true, env: {} })
      process.stdin.resume()`,
      { env: { HTTPS_PROXY: proxy.url, NODE_EXTRA_CA_CERTS: certificates.files.ca } },
    )
    expect(await run.ended, run.stderr).toBe(0)
    expect(proxy.requests).toHaveLength(2)
  })
})
