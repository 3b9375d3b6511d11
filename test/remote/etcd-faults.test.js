import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer as createHttp2Server } from 'node:http2'
import { createServer as createTlsServer } from 'node:tls'
import { cached } from 'varve'
import { fromEtcd } from 'varve/etcd'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { rejectionOf, sandbox } from '../support/sandbox.js'
import { makeCertificates } from '../support/servers/certificates.js'
import { hasEtcd, startEtcd } from '../support/servers/etcd.js'
import { startHttp } from '../support/servers/http.js'
import { installed } from '../support/servers/process.js'
import { startProxy } from '../support/servers/proxy.js'
import { during, open, shown, statusOf, unique, until, watch } from './support.js'

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  return `127.0.0.1:${server.address().port}`
}

describe.skipIf(!hasEtcd())('etcd that comes back empty', () => {
  test.each([
    ['at once', 0],
    ['with more revisions than before', 6],
  ])('%s is an outage, for running processes and for those that start', async (_how, otherWrites) => {
    const etcd = await during(startEtcd())
    const [member] = etcd.members
    const proxy = await during(startProxy(new URL(member.url).port))
    const { cwd } = sandbox({})
    const source = () => fromEtcd({ endpoints: proxy.url, prefix: 'shop/', poll: 100, retries: 0 })
    const withCopy = (options) => cached(source(), { file: 'copy.json', ...options })
    await etcd.ctl('put', 'shop/banner', 'mine')
    const running = [await watch(source()), await watch(withCopy(), { cwd })]

    proxy.cut()
    await member.kill()
    member.wipe()
    await member.start()
    for (let write = 0; write < otherWrites; write++) await etcd.ctl('put', 'other/key', String(write))
    proxy.restore()
    running.push(await watch(withCopy(), { cwd }), await watch(withCopy({ ttl: '1h' }), { cwd }))
    for (const config of running) {
      await until(() => expect(shown([config.status(), config.warnings])).toContain('etcd has lost its data'))
      expect([config.values.banner, statusOf(config).stale]).toEqual(['mine', true])
      // One key on its own would be taken for all the settings.
      expect((await rejectionOf(config.save({ 'db.poolSize': 2 }))).message).toContain('lost its data')
    }
    expect(readFileSync(`${cwd}/copy.json`, 'utf8')).toContain('mine')

    await etcd.ctl('put', 'shop/banner', 'restored')
    for (const config of running) {
      await until(() => expect([config.values.banner, statusOf(config).stale]).toEqual(['restored', false]))
      expect(shown(config.seen.warnings)).toContain('restored or rebuilt')
    }
  })
})

describe.skipIf(!hasEtcd())('etcd', () => {
  let etcd
  beforeAll(async () => {
    etcd = await startEtcd({ flags: ['--max-txn-ops=16'] })
  })
  afterAll(() => etcd?.stop())
  const source = (prefix, options) => fromEtcd({ endpoints: etcd.endpoints, prefix, ...options })
  const revisionOf = async (...args) => JSON.parse(await etcd.ctl(...args, '-w', 'json')).header.revision

  test.each([false, true])('the last key can be deleted on purpose (compacted: %s)', async (compacts) => {
    const prefix = `${unique('shop')}/`
    const { cwd } = sandbox({})
    const withCopy = () => cached(source(prefix), { file: 'copy.json' })
    await etcd.ctl('put', `${prefix}banner`, 'mine')
    const [watching, reloading] = [await watch(source(prefix)), await open(source(prefix))]
    await open(withCopy(), { cwd })
    const revision = await revisionOf('del', `${prefix}banner`)
    await until(() => expect(watching.values.banner).toBe('hello'))
    if (compacts) await etcd.ctl('compact', String(revision))
    await reloading.reload()
    for (const config of [watching, reloading, await open(withCopy(), { cwd })]) {
      expect([config.values.banner, statusOf(config).stale, config.seen.warnings]).toEqual(['hello', false, []])
    }
  })

  test("the revision is that of the prefix's last change, for whoever reads it", async () => {
    const prefix = `${unique('shop')}/`
    const revisions = []
    const spy = () => {
      const inner = source(prefix)
      return {
        ...inner,
        load: (context) => inner.load(context).then((layer) => revisions.push(layer.revision) && layer),
      }
    }
    await etcd.ctl('put', `${prefix}zones`, 'east')
    for (const change of [
      ['put', `${prefix}banner`, 'one'],
      ['del', `${prefix}zones`],
    ]) {
      await etcd.ctl('put', 'other', 'before')
      const revision = await revisionOf(...change)
      for (const text of ['after', 'later']) await etcd.ctl('put', 'other', text)
      await open(spy())
      expect(revisions.at(-1)).toBe(revision)
    }
  })

  test('a low --max-txn-ops limits the keys of one save, and not those of the prefix', async () => {
    const config = await open(source(`${unique('shop')}/`))
    const quotas = (from, count) =>
      Object.fromEntries(Array.from({ length: count }, (_, at) => [`quotas.k${from + at}`, at]))
    for (const from of [0, 16, 32]) await config.save(quotas(from, 16))
    await config.save({ banner: 'one more' })
    expect([config.values.banner, Object.keys(config.values.quotas).length]).toEqual(['one more', 48])
    expect((await rejectionOf(config.save(quotas(48, 17)))).message).toMatch(/cannot save.*--max-txn-ops/s)
  })

  test('a key keeps its lease', async () => {
    const prefix = `${unique('shop')}/`
    const [, lease] = /lease (\w+)/.exec(await etcd.ctl('lease', 'grant', '3600'))
    await etcd.ctl('put', `${prefix}banner`, 'for now', `--lease=${lease}`)
    await (await open(source(prefix))).save({ banner: 'still for now', 'db.poolSize': 3 })
    expect(await etcd.dump(prefix)).toHaveProperty([`${prefix}banner`], 'still for now')
    await etcd.ctl('lease', 'revoke', lease)
    expect(await etcd.dump(prefix)).toEqual({ [`${prefix}db/poolSize`]: '3' })
  })

  describe('with one member that cannot serve', () => {
    // Each load picks its first member at random.
    const startsEveryTime = async (endpoints, options) => {
      const prefix = `${unique('shop')}/`
      for (let poolSize = 1; poolSize <= 12; poolSize++) {
        const config = await open(fromEtcd({ endpoints, prefix, retries: 0, ...options }))
        await config.save({ 'db.poolSize': poolSize })
        expect(config.values.db.poolSize).toBe(poolSize)
      }
    }

    test('a learner', async () => {
      const cluster = await during(startEtcd())
      await startsEveryTime([await cluster.addLearner(), ...cluster.endpoints])
    })

    test.each([
      [400, 9, 'etcdserver: rpc not supported for learner'],
      [499, 1, 'context canceled'],
    ])('one that answers %i, as etcd 3.6 does', async (status, code, message) => {
      const member = await during(
        startHttp((_request, response) => response.writeHead(status).end(JSON.stringify({ code, message }))),
      )
      await startsEveryTime([member.url, ...etcd.endpoints])
    })

    test.skipIf(!installed('openssl'))('one with a certificate of another authority', async () => {
      const [ours, theirs] = [makeCertificates(), makeCertificates()]
      onTestFinished(() => [ours, theirs].forEach(({ remove }) => void remove()))
      const cluster = await during(startEtcd({ certificates: ours }))
      const { cert, key } = theirs.files.server
      const wrong = await listen(createTlsServer({ cert: readFileSync(cert), key: readFileSync(key) }))
      await startsEveryTime([wrong, ...cluster.endpoints], { tls: ours.client })
    })

    test('a port that speaks only HTTP/2, as that for gRPC does', async () => {
      const grpc = await listen(createHttp2Server().on('sessionError', () => {}))
      await startsEveryTime([grpc, ...etcd.endpoints])
      const { issues } = await rejectionOf(open(fromEtcd({ endpoints: grpc, prefix: 'shop/', retries: 0 })))
      expect(issues[0].hint).toContain('--listen-client-http-urls')
    })
  })
})
