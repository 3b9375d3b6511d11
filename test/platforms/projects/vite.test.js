import { rmSync } from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { inBrowser } from '../../support/browser.js'
import { getText, useExample } from './example.js'

const SECRETS = /plum-4711|only-for-development|sessionSecret/
const app = useExample('vite')
const vite = (verb, port) => ({ command: ['vite', verb, '--host', '127.0.0.1', '--port', port] })
const heading = async (page) => (await page).locator('h1').textContent()

inBrowser('Vite', (open) => {
  test.each([
    [[], {}, 'https://api.shop.example, without search'],
    [['--mode', 'staging'], { SHOP_DB_PASSWORD: 'plum-4711' }, 'https://staging.shop.example, with search'],
  ])('a static build %j has the public values of its mode, and nothing else', async (flags, env, text) => {
    expect((await app.run(['vite', 'build', ...flags], { env })).stderr).toBe('')
    expect(app.readAll('dist')).not.toMatch(SECRETS)
    expect(app.readAll('dist').length).toBeLessThan(3000)
    const { url } = await app.serve((port) => vite('preview', port))
    expect(await heading(open(url))).toBe(text)
  })

  test('the development server has them too', async () => {
    const { url, output } = await app.serve((port) => vite('dev', port))
    expect(await heading(open(url))).toBe('http://localhost:4000, without search')
    expect(output.stderr).toBe('')
  })
})

test.each([false, true])('a server build renders values that were set after it (noExternal: %s)', async (isBundled) => {
  if (isBundled) app.edit('vite.config.js', (text) => text.replace('return {', 'return { ssr: { noExternal: true },'))
  const built = await app.run(['vite', 'build', '--ssr', 'src/server.js', '--outDir', 'server'])
  onTestFinished(() => rmSync(app.path('server'), { recursive: true }))
  expect(built.stderr).toBe('')
  expect(/from ["']varve["']/.test(app.readAll('server').replace(/hint: .*/g, ''))).toBe(!isBundled)
  const env = { NODE_ENV: 'production', SHOP_DB_PASSWORD: 'plum-4711', SHOP_FEATURES_SEARCH: 'on' }
  const { url } = await app.serve((port) => ({
    command: ['node', 'server/server.js'],
    env: { ...env, SHOP_PORT: port },
  }))
  const html = await getText(url)
  expect(html).toContain('<h1>https://api.shop.example, with search</h1>')
  expect(html).not.toMatch(SECRETS)
})

test('the development server can run Varve itself as one of its modules', async () => {
  app.write(
    'ssr.js',
    `import { createServer } from 'vite'
    const vite = await createServer({ server: { middlewareMode: true, ws: false }, ssr: { noExternal: true } })
    const { loadConfigSync } = await vite.ssrLoadModule('varve')
    console.log(loadConfigSync().get('apiUrl'))
    await vite.close()`,
  )
  const { stdout, stderr } = await app.run(['node', 'ssr.js'])
  expect(stdout).toContain('http://localhost:4000\n')
  expect(stderr).toBe('')
})
