import { cpSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { eventually, inBrowser } from '../../support/browser.js'
import { getText, useExample } from './example.js'

const SECRETS = /plum-4711|only-for-development|sessionSecret/
// Next.js says this of any middleware.ts, which is the only kind that runs on the edge.
const NEXT_NOTICE = /.*"middleware" file convention is deprecated.*/g
const LATER = { SHOP_DB_PASSWORD: 'plum-4711', SHOP_BANNER: 'Sale </script> today' }

const app = useExample('next')

const expectNoWarning = ({ stdout, stderr }) =>
  expect(`${stdout}${stderr}`.replace(NEXT_NOTICE, '')).not.toMatch(/warn|⚠|⨯|error/i)

async function expectPage(page, { apiUrl, poolSize }) {
  expect(await page.locator('h1').textContent()).toBe(LATER.SHOP_BANNER)
  expect(await page.locator('#pool').textContent()).toBe(poolSize)
  // Only a component that runs in the browser answers a click.
  const button = page.locator('header button')
  await eventually(() => button.click().then(() => button.textContent())).toBe(apiUrl)
}

inBrowser('Next.js', (open) => {
  const bundlers = [
    ['Turbopack', []],
    ['webpack', ['--webpack']],
  ]

  test.each(bundlers)('%s builds with no secret, and the standalone output runs elsewhere', async (name, flags) => {
    rmSync(app.path('.next'), { recursive: true, force: true })
    expectNoWarning(await app.run(['next', 'build', ...flags]))
    expect(app.readAll('.next/static')).not.toMatch(SECRETS)
    const cwd = join(app.outside, name)
    cpSync(app.path('.next/standalone'), cwd, { recursive: true, verbatimSymlinks: true })
    cpSync(app.path('.next/static'), join(cwd, '.next/static'), { recursive: true })
    const start = (env) =>
      app.serve((PORT) => ({
        command: ['node', 'server.js'],
        cwd,
        env: { PORT, HOSTNAME: '127.0.0.1', ...LATER, ...env },
      }))

    const { url, output } = await start()
    await expectPage(await open(url), { apiUrl: 'https://api.shop.example', poolSize: '20' })
    expect(await getText(url)).not.toMatch(SECRETS)
    expectNoWarning(output)

    expect((await fetch((await start({ MAINTENANCE: 'yes' })).url)).status).toBe(503)

    rmSync(join(cwd, 'config'), { recursive: true })
    const without = await start({ SHOP_API_URL: 'https://other.example' })
    expect((await fetch(without.url)).status).toBe(500)
    await eventually(() => without.output.stderr).toMatch(/ConfigError.*config/s)
  })

  test.each(bundlers)('%s serves in development', async (_name, flags) => {
    const command = ['next', 'dev', ...flags, '--hostname', '127.0.0.1']
    const { url, output } = await app.serve((PORT) => ({ command, env: { PORT, ...LATER } }))
    const html = await getText(url)
    expect(html).toContain('Show the API')
    expect(html).not.toMatch(SECRETS)
    await expectPage(await open(url), { apiUrl: 'http://localhost:4000', poolSize: '5' })
    expectNoWarning(output)
  })

  test.each(bundlers)("%s fails the build when client code imports the server's definition", async (_name, flags) => {
    app.edit('app/banner.tsx', (text) => `${text.replace('import type', 'import')}\nconsole.log(definition)\n`)
    const { status, stdout, stderr } = await app.attempt(['next', 'build', ...flags])
    expect(status).toBe(1)
    expect(stdout + stderr).toMatch(/server-only/)
  })
})

test('the command reads the same definition', async () => {
  const { stdout } = await app.run(['varve', 'get', 'db.poolSize', '--profile', 'production'], { env: LATER })
  expect(stdout).toBe('20\n')
})
