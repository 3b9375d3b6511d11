// Published packages that depend on nconf or convict, each run on the original and then on the drop-in.
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { npm } from '../package/support.js'
import { root, sandbox } from '../support/sandbox.js'
import { scratch } from '../support/servers/process.js'

const PACKAGES = [
  '@antora/playbook-builder@3.2.3',
  '@tryghost/config@2.3.14',
  'broadway@0.3.6',
  'nconf-strip-json-comments@0.1.0',
]

const SWAP = `
const Module = require('node:module')
const resolve = Module._resolveFilename
Module._resolveFilename = (name, ...rest) => {
  if (name !== 'nconf' && name !== 'convict') return resolve.call(Module, name, ...rest)
  console.error('swapped', name)
  return ${JSON.stringify(join(root, 'dist/'))} + name + '.cjs'
}`

let installed
beforeAll(async () => {
  installed = scratch('drop-ins')
  await npm(['install', '--prefix', installed.dir, '--ignore-scripts', ...PACKAGES], installed.dir)
}, 600_000)
afterAll(() => installed?.remove())

/** What a program prints, which must be the same on both. */
function runOnBoth(program, files, args = [], more = {}) {
  const box = sandbox({ 'app.cjs': program, 'swap.cjs': SWAP, 'package.json': {} })
  const env = { NODE_PATH: join(installed.dir, 'node_modules'), ...more }
  const [original, ours] = [[], ['-r', './swap.cjs']].map((preload) => {
    for (const [file, content] of Object.entries(files)) box.write(file, content)
    return box.node([...preload, 'app.cjs', ...args], { env })
  })
  expect(original.status, original.stderr).toBe(0)
  expect(ours).toMatchObject({ status: 0, stdout: original.stdout, stderr: expect.stringContaining('swapped') })
  return JSON.parse(ours.stdout)
}

const ANTORA = `
try {
  console.log(JSON.stringify(require('@antora/playbook-builder')(process.argv.slice(2), { URL: 'https://docs.example' })))
} catch (error) {
  console.log(JSON.stringify(error.message))
}`
const PLAYBOOK = 'content:\n  sources:\n    - url: .\n      start_path: docs\nui:\n  bundle: { url: ./ui.zip }\n'

test('Antora builds a playbook from a file, variables and flags', () => {
  const args = ['--playbook', 'site.yml', '--title', 'Docs', '--attribute', 'a=1', '--to-dir', 'out', '--clean']
  expect(runOnBoth(ANTORA, { 'site.yml': PLAYBOOK }, args)).toMatchObject({
    site: { title: 'Docs', url: 'https://docs.example' },
    content: { sources: [{ startPath: 'docs' }] },
    output: { dir: 'out', clean: true },
  })
})

test.each([
  ['site: { titel: a }', 'not declared in the schema'],
  ['urls: { redirect_facility: pigeon }', 'must be one of'],
])('Antora refuses %s', (line, message) => {
  expect(runOnBoth(ANTORA, { 'site.yml': PLAYBOOK + line }, ['--playbook', 'site.yml'])).toContain(message)
})

test("Ghost's configuration package layers flags, variables, a file and defaults", () => {
  const program = `const config = require('@tryghost/config'); console.log(JSON.stringify([config.get('db'), config.get('env')]))`
  const files = {
    'config.example.json': { db: { a: 1, b: 1, c: 1, d: 1 } },
    'config.development.json': { db: { b: 2 } },
  }
  const [db] = runOnBoth(program, files, ['--db.d=4'], { db__c: '3' })
  expect(db).toEqual({ a: 1, b: 2, c: '3', d: 4 })
})

test('a Broadway application sets, merges and saves its configuration', () => {
  const program = `
    const app = new (require('broadway').App)()
    for (const name of Object.keys(app.config.stores)) app.config.remove(name)
    app.config.file({ file: 'app.json' })
    app.init(() => {
      app.config.set('db:port', 2)
      app.config.merge('db', { tls: true })
      app.config.save(() => console.log(require('node:fs').readFileSync('app.json', 'utf8')))
    })`
  expect(runOnBoth(program, { 'app.json': { db: { host: 'a' } } }).db).toEqual({ host: 'a', port: 2, tls: true })
})

test('nconf-strip-json-comments replaces the JSON format, and restores it', () => {
  const program = `
    const plugin = require('nconf-strip-json-comments')
    const nconf = plugin(require(require.resolve('nconf', { paths: [require.resolve('nconf-strip-json-comments')] })))
    const read = () => { try { return nconf.file('a.json').get('a') } catch { return 'refused' } }
    console.log(JSON.stringify([read(), plugin.restore(nconf) && read()]))`
  expect(runOnBoth(program, { 'a.json': '{ "a": 1 } // one' })).toEqual([1, 'refused'])
})
