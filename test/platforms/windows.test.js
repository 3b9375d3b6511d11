// Node's own Windows build, under Wine. That shows paths, variables, batch files and process trees as on Windows. It
// shows nothing about file locks, ACLs, the console's signals or `taskkill /t`, which Wine lacks or does differently.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { root } from '../support/sandbox.js'
import { installPacked } from './installed.js'
import { hasWindows, startWindows } from './wine.js'

const DEFINITION = `import { defineConfig, t } from 'varve'
export default defineConfig({
  name: 'shop',
  schema: { port: t.port({ default: 3000 }), data: t.path({ default: 'data' }), token: t.string({ optional: true }) },
})`
const COMMAND = 'C:\\My Projects\\node_modules\\varve\\dist\\varve.cjs'
const until = (check) => vi.waitFor(check, { timeout: 80_000, interval: 100 })

describe.skipIf(!hasWindows())('on Windows', { timeout: 240_000 }, () => {
  let windows

  beforeAll(async () => {
    windows = await startWindows()
    const app = await installPacked()
    cpSync(join(app.dir, 'node_modules'), join(windows.drive, 'My Projects/node_modules'), { recursive: true })
    app.remove()
  }, 600_000)
  afterAll(() => windows?.stop())

  /** A project in C:\My Projects, whose files have the line ends of Windows. */
  function project(name, files) {
    const cwd = join(windows.drive, 'My Projects', name)
    const write = (file, text) => {
      mkdirSync(dirname(join(cwd, file)), { recursive: true })
      writeFileSync(join(cwd, file), text.replaceAll('\n', '\r\n'))
    }
    const all = { 'varve.config.mjs': DEFINITION, 'config/default.yaml': '# mine\nport: 81\n', ...files }
    for (const [file, text] of Object.entries(all)) write(file, text)
    const node = (args, env) => windows.run(['node', ...args], { cwd, env })
    const read = (file) => readFileSync(join(cwd, file), 'utf8')
    return { cwd, write, read, node, varve: (args, env) => node([COMMAND, ...args], env) }
  }

  const withConfig = (code, options = '{}') => `import { loadConfig } from 'varve'
import definition from './varve.config.mjs'
const config = await loadConfig(definition, ${options})
${code}`

  test('loads files, paths and secret files', async () => {
    const app = project('Läden', {
      'config/production.yaml': 'data: ..\\var\\data\n',
      'secret.txt': 'plum\n',
      'main.mjs': withConfig(
        "console.log(JSON.stringify([process.platform, { ...config.values }, config.explain('port').origin]))",
      ),
    })
    const { output } = await app.node(['main.mjs'], {
      NODE_ENV: 'production',
      SHOP_TOKEN_FILE: 'c:/my projects/Läden/secret.txt',
    })
    expect(JSON.parse(output)).toMatchObject([
      'win32',
      { port: 81, data: 'C:\\My Projects\\Läden\\var\\data', token: 'plum' },
      { file: expect.stringMatching(/^config[\\/]default\.yaml$/), line: 2 },
    ])
  })

  test('reads a variable in any letter case, as Windows does', async () => {
    expect(await project('case').varve(['get', 'port'], { shop_port: '82' })).toEqual({ status: 0, output: '82\n' })
  })

  test('loads, saves and watches each format, and the other entry points work', async () => {
    const app = project('tour', {
      'tour.cjs': readFileSync(join(root, 'test/package/app/tour.cjs'), 'utf8'),
      'main.cjs': `const { createServer } = require('node:http')
const range = { header: { revision: '2' }, kvs: [{ key: btoa('/shop/size'), value: btoa('8'), mod_revision: '2' }] }
const site = createServer(({ url }, response) => response.end(JSON.stringify(url.startsWith('/v3/') ? range : { size: 7 })))
const names = ['http', 'etcd', 'redis', 's3', 'generate', 'ui', 'nconf', 'convict']
const entries = Object.fromEntries(names.map((name) => [name, require('varve/' + name)]))
site.listen(0, '127.0.0.1', async () => {
  process.env.SITE = 'http://127.0.0.1:' + site.address().port
  console.log(String(await require('./tour.cjs')({ ...entries, varve: require('varve') })))
  process.exit()
})`,
    })
    expect(await app.node(['main.cjs'])).toEqual({
      status: 0,
      output: expect.stringMatching(/^formats,.*watch,.*compat/),
    })
  })

  test('four processes that save at once lose nothing, and leave nothing', async () => {
    const app = project('writers', {
      'main.cjs': `const { fromFile, loadConfigSync } = require('varve')
const config = loadConfigSync({ sources: fromFile('state/app.json', { create: true }) })
;(async () => { for (let n = 0; n < 10; n++) await config.save({ [process.argv[2] + n]: n }) })()`,
    })
    const results = await Promise.all([...'abcd'].map((name) => app.node(['main.cjs', name])))
    expect(results).toEqual(Array(4).fill({ status: 0, output: '' }))
    expect(Object.keys(JSON.parse(app.read('state/app.json')))).toHaveLength(40)
    expect(readdirSync(join(app.cwd, 'state'))).toEqual(['app.json'])
  })

  test('a watcher sees what the command saves, and line ends stay', async () => {
    const code = `const alive = setTimeout(() => {}, 200_000)
config.subscribe('port', (port) => (console.log(port), clearTimeout(alive)))
console.log('watching')`
    const app = project('watch', { 'main.mjs': withConfig(code, '{ watch: true }') })
    const watcher = windows.start(['node', 'main.mjs'], app)
    await until(() => expect(watcher.output()).toBe('watching\n'))
    expect((await app.varve(['set', 'port', '82', '--to', 'config\\default.yaml'])).status).toBe(0)
    expect(await watcher.wait()).toEqual({ status: 0, output: 'watching\n82\n' })
    expect(app.read('config/default.yaml')).toBe('# mine\r\nport: 82\r\n')
  })

  test('the command reads a definition in TypeScript, and reports a bad value', async () => {
    const app = project('check', { 'settings.ts': `${DEFINITION} satisfies object`, '.env': 'SHOP_PORT=eighty\n' })
    expect(await app.varve(['check', '--def', 'settings.ts'])).toEqual({
      status: 1,
      output: expect.stringMatching(/port .*"eighty"\s+SHOP_PORT.*\.env:1/),
    })
  })

  test.each([
    [['-r', 'varve/register']],
    [['--import', 'varve/register']],
    [[COMMAND, 'run', '--dotenv', '--', 'node']],
  ])('node %j gives a program .env, beneath the real variables in any letter case', async (launcher) => {
    const app = project('dotenv', {
      '.env': 'ZIP=007\nREGION=file\n',
      'main.cjs': 'const { ZIP, REGION, SHOP_PORT } = process.env\nconsole.log(ZIP, REGION, SHOP_PORT)',
    })
    expect(await app.node([...launcher, 'main.cjs'], { region: 'real' })).toEqual({
      status: 0,
      output: '007 real 81\n',
    })
  })

  const npmProject = (name, server) =>
    project(name, { 'package.json': '{ "scripts": { "start": "node server.cjs" } }', 'server.cjs': server })

  test('run starts npm, and passes on the values, the arguments and the exit code', async () => {
    const app = npmProject('npm', "console.log('got', process.env.SHOP_PORT, process.argv[2]); process.exitCode = 7")
    expect(await app.varve(['run', '--', 'npm', 'start', '--', 'now'])).toEqual({
      status: 7,
      output: expect.stringContaining('got 81 now\n'),
    })
  })

  test('run --watch ends the server behind npm before it starts the next', async () => {
    const app = npmProject(
      'restart',
      `const fs = require('node:fs')
const isAlive = (pid) => { try { return process.kill(pid, 0) } catch { return false } }
if (process.env.SHOP_PORT === '82') console.log('the old one is alive:', isAlive(Number(fs.readFileSync('pid'))))
else fs.writeFileSync('pid', String(process.pid)), console.log('up'), setTimeout(() => {}, 200_000)`,
    )
    const running = windows.start(['node', COMMAND, 'run', '--watch', '--', 'npm', 'start'], app)
    await until(() => expect(running.output()).toContain('up\n'))
    app.write('config/default.yaml', 'port: 82\n')
    await until(() => expect(running.output()).toContain('the old one is alive: false'))
    expect((await running.wait()).status).toBe(0)
  })
})
