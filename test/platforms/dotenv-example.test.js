import { appendFileSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { run, tool } from '../package/support.js'
import { root } from '../support/sandbox.js'
import { installPacked, manifest } from './installed.js'

const REAL = { AWS_REGION: 'from-the-shell', RETRY_AFTER: '1m', DOTENV_CONFIG_QUIET: 'true' }
const LAUNCHERS = [
  ['node', '-r', 'varve/register'],
  ['node', '--import', 'varve/register'],
  ['node_modules/.bin/varve', 'run', '--dotenv', '--', 'node'],
]
let app
const inApp = (file) => join(app.dir, file)
const varve = (...args) => run('node_modules/.bin/varve', args, app.dir)

beforeAll(async () => {
  app = await installPacked(...['dotenv', '@types/node'].map((name) => `${name}@${manifest.devDependencies[name]}`))
})
afterAll(() => app?.remove())
beforeEach(() => {
  cpSync(join(root, 'examples/dotenv'), app.dir, { recursive: true })
  cpSync(inApp('.env.example'), inApp('.env'))
  writeFileSync(inApp('print.js'), 'console.log(JSON.stringify(process.env))')
})

async function environmentUnder([program, ...args]) {
  const { stdout, stderr } = await run(program, [...args, 'print.js'], app.dir, REAL)
  expect(stderr).toBe('')
  const { VARVE_COMPUTED: _notes, ...env } = JSON.parse(stdout)
  return env
}

describe.each([
  ["the example's definition", {}],
  ['no definition', { isRemoved: true }],
  ['the definition that init writes', { isRemoved: true, isInferred: true }],
])('with %s', (_name, { isRemoved, isInferred }) => {
  test('the program sees what dotenv gave it, and a variable that came later', async () => {
    if (isRemoved) rmSync(inApp('varve.config.mjs'))
    if (isInferred) await varve('init')
    appendFileSync(inApp('.env'), 'ADDED_LATER=0x10\n')
    const expected = await environmentUnder(['node', '-r', 'dotenv/config'])
    expect(expected).toMatchObject({ POSTCODE: '00100', SENTRY_DSN: '', ADDED_LATER: '0x10', RETRY_AFTER: '1m' })
    for (const launcher of LAUNCHERS) expect(await environmentUnder(launcher)).toEqual(expected)
  })
})

test('npm start runs the program, and not on a bad value', async () => {
  const start = (env) => run('npm', ['start', '--silent'], app.dir, env)
  expect((await start()).stdout).toBe(
    'port 3000, mail through localhost:2525\nretry after 5s, then call +4915112345 and ops@example.test\n',
  )
  await expect(start({ PORT: 'eighty' })).rejects.toThrow(/1 problem in the configuration\s+PORT .*"eighty"/)
})

test('the program passes a strict type check only with the generated declarations', async () => {
  const args = ['--noEmit', '--strict', '--allowJs', '--checkJs', '--types', 'node', 'app.js']
  await expect(run(tool('tsc'), args, app.dir)).rejects.toThrow(/ADMINS.*undefined/)
  await run('npm', ['run', 'types'], app.dir)
  expect(readFileSync(inApp('env.d.ts'), 'utf8')).toContain('VERBOSE?: string')
  await run(tool('tsc'), [...args, 'env.d.ts'], app.dir)
})
