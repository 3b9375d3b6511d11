import { writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { expect, test } from 'vitest'
import { npm, run } from '../../package/support.js'
import { useExample } from './example.js'

const repo = useExample('monorepo', {
  async install(dir, outside) {
    writeFileSync(join(outside, 'package.json'), '{ "private": true }\n')
    await npm(['install', 'pnpm@12.29.0'], outside)
    const PATH = [join(outside, 'node_modules/.bin'), process.env.PATH].join(delimiter)
    const env = { ...process.env, PATH, CI: 'true' }
    await run('pnpm', ['install', '--no-frozen-lockfile', '--store-dir', join(outside, 'store')], dir, env)
    await run('pnpm', ['--recursive', 'build'], dir, env)
  },
})

const API = { logLevel: 'warn', port: 8080, db: { url: 'postgres://db.test/shop', poolSize: 20, timeout: 2000 } }
// One environment often serves all the applications.
const env = { DATABASE_URL: API.db.url, API_DB_TIMEOUT: '2s', WORKER_QUEUE_RETRIES: '7' }

test.each(['.', 'apps/api', 'apps/worker/src', '..'])(
  'started in %s, each application has its values',
  async (folder) => {
    const start = (app) => repo.run(['node', repo.path(`apps/${app}/dist/main.js`)], { cwd: repo.path(folder), env })
    expect(await start('api')).toEqual({ status: 0, stdout: expect.any(String), stderr: '' })
    expect(JSON.parse((await start('api')).stdout)).toEqual(API)
    expect(await start('worker')).toEqual({
      status: 0,
      stdout: 'orders, with 7 retries; logging at warn\n',
      stderr: '',
    })
  },
)

const varve = (folder, args, more) =>
  repo.attempt([repo.path('apps/worker/node_modules/.bin/varve'), ...args], { cwd: repo.path(folder), env: more })

test("the command checks an application from any of its folders, and knows the library's keys", async () => {
  for (const folder of ['apps/worker', 'apps/worker/src', 'apps/worker/config']) {
    expect(await varve(folder, ['get', 'queue.name'])).toEqual({ status: 0, stdout: 'orders\n', stderr: '' })
  }
  const { status, stdout, stderr } = await varve('apps/worker', ['check'], { WORKER_QUEUE_RETRIES: '-1' })
  expect(status).toBe(1)
  expect(stdout + stderr).toMatch(/queue\.retries.*WORKER_QUEUE_RETRIES/s)
})

test('the command takes the shared definition by its name', async () => {
  expect((await varve('apps/api', ['get', 'logLevel', '--def', '@shop/settings'])).stdout).toBe('warn\n')
})
