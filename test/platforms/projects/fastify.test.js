import { buildSync } from 'esbuild'
import { expect, test } from 'vitest'
import { getJson, useExample } from './example.js'

const SECRETS = { SHOP_PAYMENT_TOKEN: 'plum-"4711"', SHOP_DB_URL: 'postgres://shop:quince-0815@db.test/shop' }
const app = useExample('fastify')

async function build(form) {
  await app.run(['tsc'])
  if (form === 'tsc') return 'dist/server.js'
  buildSync({
    entryPoints: [app.path('dist/server.js')],
    outfile: app.path('bundle.js'),
    ...{ bundle: true, minify: true, platform: 'node', format: 'esm', external: ['fastify', 'pino'] },
  })
  return 'bundle.js'
}

test.each(['tsc', 'a minified bundle'])('from %s, it serves its values and logs no secret', async (form) => {
  const command = ['node', await build(form)]
  const { url, output } = await app.serve((port) => ({ command, env: { ...SECRETS, SHOP_PORT: port } }))
  expect(await getJson(url)).toEqual({ poolSize: 10 })
  await fetch(`${url}/pay`)
  await expect.poll(() => output.stdout, { timeout: 20_000 }).toMatch(/"poolSize":10.*was refused.*\n$/s)
  expect(output.stdout).not.toMatch(/plum|4711|quince/)
  for (const line of output.stdout.trim().split('\n')) expect(JSON.parse(line)).toHaveProperty('msg')
  expect(output.stderr).toBe('')
})

test.each(['tsc', 'a minified bundle'])('from %s, a bad configuration prints the report alone', async (form) => {
  const env = { SHOP_PORT: 'eighty', SHOP_DB_URL: SECRETS.SHOP_DB_URL }
  const failed = await app.attempt(['node', await build(form)], { env })
  expect(failed).toMatchObject({ status: 1, stdout: '' })
  expect(failed.stderr).toMatch(/eighty.*SHOP_PAYMENT_TOKEN/s)
  expect(failed.stderr).not.toMatch(/^\s+at |Node\.js|quince/m)
  expect(failed.stderr.length).toBeLessThan(500)
})

test('the command finds the definition under rootDir', async () => {
  expect((await app.run(['varve', 'get', 'db.poolSize'], { env: SECRETS })).stdout).toBe('10\n')
})
