// Each version range in package.json, at the lowest version that it admits.
import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { isInstalled, OLDEST_NODES } from '../../scripts/runtimes.js'
import { run } from '../package/support.js'
import { during } from '../remote/support.js'
import { required } from '../support/needs.js'
import { root } from '../support/sandbox.js'
import { serve, startHttp } from '../support/servers/http.js'
import { hasRedis, startRedis } from '../support/servers/redis.js'
import { hasS3, startS3 } from '../support/servers/s3.js'
import { installPacked, manifest } from './installed.js'

const lowestIn = (part) => [.../\d[\d.]*/.exec(part)[0].split('.'), 0, 0].slice(0, 3).join('.')
const ranges = Object.entries({ ...manifest.dependencies, ...manifest.peerDependencies })
let app

beforeAll(async () => {
  app = await installPacked(...ranges.map(([name, range]) => `${name}@${lowestIn(range)}`))
  cpSync(join(root, 'test/package/app/tour.cjs'), join(app.dir, 'tour.cjs'))
}, 600_000)
afterAll(() => app?.remove())

async function outputOf(node, program, env) {
  writeFileSync(join(app.dir, 'main.mjs'), program)
  return (await run(node, ['main.mjs'], app.dir, env)).stdout
}

test('the tests of npm test use the lowest version of each dependency', () => {
  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'))
  for (const [name, range] of Object.entries(manifest.dependencies))
    expect([name, packages[`node_modules/${name}`].version]).toEqual([name, lowestIn(range)])
})

test('each part of engines starts at a version that is tested', () => {
  expect(manifest.engines.node.split('||').map(lowestIn)).toEqual(OLDEST_NODES.map(({ version }) => version))
})

describe.each(OLDEST_NODES)('Node $version', (node) => {
  const isMissing = !required(isInstalled(node), `the tests under ${node.name}`, 'run node scripts/install-runtimes.js')

  test.skipIf(isMissing)('runs each format, and the entry points beside varve', async () => {
    const range = { header: { revision: '2' }, kvs: [{ key: btoa('/shop/size'), value: btoa('8'), mod_revision: '2' }] }
    const site = await during(
      startHttp((request, response) =>
        serve(JSON.stringify(request.url.startsWith('/v3/') ? range : { size: 7 }))(request, response),
      ),
    )
    const names = ['http', 'etcd', 'redis', 's3', 'generate', 'ui', 'nconf', 'convict']
    const program = `import { createRequire } from 'node:module'
      const require = createRequire(import.meta.url)
      const entries = { varve: await import('varve') }
      for (const name of ${JSON.stringify(names)}) entries[name] = require('varve/' + name)
      console.log(String(await require('./tour.cjs')(entries)))`
    expect(await outputOf(node.path, program, { SITE: site.url })).toMatch(/^formats,.*compat/)
  })

  test.skipIf(isMissing)('loads an ES module synchronously, and a definition in TypeScript', async () => {
    writeFileSync(join(app.dir, 'values.mjs'), 'export default { size: 3 }')
    const program = `import { fromFile, loadConfigSync } from 'varve'
      console.log(loadConfigSync({ sources: fromFile('values.mjs') }).get('size'))`
    expect(await outputOf(node.path, program)).toBe('3\n')
    writeFileSync(join(app.dir, 'varve.config.ts'), 'export default { schema: { size: 4 as number } }')
    expect((await run(node.path, ['node_modules/varve/dist/varve.cjs', 'get', 'size'], app.dir)).stdout).toBe('4\n')
  })
})

/** One configuration saves twice, and another, which watches, follows. */
const savingAndWatching = (setUp) => `import { loadConfig } from 'varve'
  ${setUp}
  const load = (watch) => loadConfig({ schema: { size: 0 }, sources: source(), watch })
  const writer = await load(false)
  await writer.save({ size: 1 })
  const reader = await load(true)
  const first = reader.get('size')
  setTimeout(() => process.exit(1), 40_000)
  reader.subscribe('size', (size) => (console.log(first, size), process.exit()))
  await writer.save({ size: 2 })`

test.skipIf(!hasRedis()).each([
  ['redis', 'const client = library.createClient({ url: process.env.URL }); await client.connect()'],
  ['ioredis', 'const client = new library(process.env.URL)'],
])('the oldest %s loads, saves and watches', async (name, connect) => {
  const { url } = await during(startRedis())
  const program = savingAndWatching(`import library from '${name}'
    import { fromRedis } from 'varve/redis'
    ${connect}
    const source = () => fromRedis(client, { key: 'shop', optional: true })`)
  expect(await outputOf(process.execPath, program, { URL: url })).toBe('1 2\n')
})

test.skipIf(!hasS3())('the oldest S3 client loads, saves and watches', { timeout: 400_000 }, async () => {
  const { endpoint, bucket, credentials } = await during(startS3())
  const program = savingAndWatching(`import { S3Client } from '@aws-sdk/client-s3'
    import { fromS3 } from 'varve/s3'
    const client = new S3Client(${JSON.stringify({ endpoint, credentials, region: 'us-east-1', forcePathStyle: true })})
    const sent = []
    const note = (next) => (args) => (sent.push(args.request.headers), next(args))
    client.middlewareStack.add(note, { step: 'finalizeRequest' })
    // A client that is too old drops the condition in silence, and two saves can then undo each other.
    process.on('exit', () => console.log(sent.some((headers) => headers['if-match'])))
    const source = () => fromS3(client, { bucket: '${bucket}', key: 'shop.json', optional: true, poll: 100 })`)
  expect(await outputOf(process.execPath, program)).toBe('1 2\ntrue\n')
})
