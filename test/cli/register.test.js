// What it shares with `run --dotenv` is in run-dotenv.test.js.
import { describe, expect, test } from 'vitest'
import { sandbox } from '../support/sandbox.js'

const definition = (more = '') => `import { defineConfig, fromDotenv, t } from 'varve'
export default defineConfig({ schema: { port: t.port({ default: 3000 }), host: t.string() }, ${more} })`
const PRINT = 'console.log(process.env.HOST, process.env.PORT)'
const project = (files) => sandbox({ '.env': 'HOST=a', 'app.cjs': PRINT, ...files }).link()

describe.each(['varve.config.mjs', 'varve.config.ts'])('with %s', (file) => {
  test.each([
    [['--import', 'varve/register', 'app.cjs']],
    [['-r', 'varve/register', 'loads.mjs']],
    [['first.mjs']],
    [['first.cjs']],
  ])('node %j has the variables before any other module runs', (args) => {
    const box = project({
      [file]: definition(),
      'loads.mjs': `import './app.cjs'\n${file.endsWith('.ts') ? '' : `import './${file}'`}`,
      'first.mjs': "import 'varve/register'\nimport './loads.mjs'",
      'first.cjs': "require('varve/register'); require('./app.cjs')",
    })
    expect(box.node(args)).toMatchObject({ status: 0, stdout: 'a 3000\n', stderr: '' })
  })

  test.each([
    ['a source', definition("sources: [async () => ({ host: 'late' })]")],
    ['a resolver', definition("sources: [() => ({ host: 'x://y' })], resolvers: { x: async () => 'late' }")],
    [
      'the definition',
      definition('sources: [() => ({ host })]').replace('export', "const host = await 'late'\nexport"),
    ],
  ])('--import waits for %s, and -r says to use it', (_what, text) => {
    const box = project({ [file]: text })
    expect(box.node(['--import', 'varve/register', 'app.cjs'])).toMatchObject({ stdout: 'late 3000\n', stderr: '' })
    expect(box.node(['-r', 'varve/register', 'app.cjs'])).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('--import varve/register'),
    })
  })
})

test('a late failure is the report alone', () => {
  const box = project({ 'varve.config.mjs': definition('sources: [async () => ({})]') })
  expect(box.node(['--import', 'varve/register', 'app.cjs'])).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/^1 problem in the configuration\n\n {2}host {2}is required\n[^\n]*\n?$/),
  })
})

test('it never watches', () => {
  const source = "{ name: 'mine', load: () => ({ values: { host: 'b' } }), watch: () => console.log('watched') }"
  const box = project({ 'varve.config.mjs': definition(`watch: true, sources: [${source}]`) })
  expect(box.node(['-r', 'varve/register', 'app.cjs']).stdout).toBe('b 3000\n')
})

test('a process that it starts under another profile gets the values of that', () => {
  const box = project({
    'varve.config.mjs': definition(),
    '.env.test': 'HOST=b',
    'parent.cjs': "require('child_process').fork('app.cjs', { env: { ...process.env, NODE_ENV: 'test' } })",
  })
  expect(box.node(['-r', 'varve/register', 'parent.cjs']).stdout).toBe('b 3000\n')
})

describe('as the first import of a module', () => {
  const run = (resolver) =>
    project({
      'varve.config.mjs': `import { commandResolver } from 'varve'\n${definition(`resolvers: { x: ${resolver} }`)}`,
      '.env': 'HOST=x://b',
      'first.mjs': "import 'varve/register'\nimport './app.cjs'",
    }).node(['first.mjs'])

  test("a command's answer is there before the next import runs", () => {
    const resolver = "commandResolver([process.execPath, '-p', 'process.argv[1]'])"
    expect(run(resolver)).toMatchObject({ stdout: 'b 3000\n', stderr: '' })
  })

  test('having to wait is a warning', () => {
    expect(run("async () => 'b'").stderr).toMatch(/^warning: .*--import varve\/register/)
  })
})
