// The lowest releases of the two clients that package.json admits, and the first of each later kind.
import { execFile } from 'node:child_process'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { fromRedis } from 'varve/redis'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { open, unique, until, watch } from '../remote/support.js'
import { scratch } from '../support/servers/process.js'
import { hasRedis, startRedis } from '../support/servers/redis.js'

// Before 4.6, `redis` cannot make a connection that Varve could keep to itself.
const RELEASES = [
  { release: 'redis@4.0.0', isConnected: true },
  { release: 'redis@4.6.0', isConnected: false },
  { release: 'redis@5.0.0', isConnected: false },
  { release: 'ioredis@5.0.0', isConnected: false },
]
const aliasOf = (release) => release.replace('@', '-')

describe.skipIf(!hasRedis())('old Redis clients', () => {
  let redis
  let folder
  beforeAll(async () => {
    folder = scratch('clients')
    const packages = RELEASES.map(({ release }) => `${aliasOf(release)}@npm:${release}`)
    const flags = ['--prefix', folder.dir, '--no-audit', '--no-fund', '--ignore-scripts']
    await promisify(execFile)('npm', ['install', ...flags, ...packages], { cwd: folder.dir })
    redis = await startRedis()
  })
  afterAll(() => Promise.all([redis?.stop(), folder?.remove()]))

  test.each(RELEASES)('$release reads, saves, follows, records and reports', async ({ release, isConnected }) => {
    const library = createRequire(join(folder.dir, 'index.js'))(aliasOf(release))
    const client =
      library.createClient && !library.Cluster
        ? library.createClient({ url: redis.url })
        : new library(redis.url, { lazyConnect: true })
    if (isConnected) {
      await client.connect()
      onTestFinished(() => client.disconnect())
    }
    const options = {
      key: `${unique('shop')}.yaml`,
      create: true,
      encoding: 'windows-1252',
      poll: 50,
      history: 5,
      report: true,
    }
    const [writer, watcher] = [await open(fromRedis(client, options)), await watch(fromRedis(client, options))]
    await writer.save({ banner: 'grüß' })
    await until(() => expect(watcher.values.banner).toBe('grüß'))
    const [{ revision }] = await writer.history()
    await until(async () => expect(await writer.instances()).toMatchObject([{ revision }]))
  })
})
