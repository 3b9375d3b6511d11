// Whatever was plainly meant as configuration is used or named, and a correct project draws no warning.
import { symlinkSync } from 'node:fs'
import {
  conventions,
  firstOf,
  fromFile,
  fromFolder,
  fromKeyFiles,
  fromObject,
  fromProfileFiles,
  jsonSchema,
  loadConfigSync,
  mount,
  t,
  when,
} from 'varve'
import { describe, expect, test } from 'vitest'
import { errorOf, sandbox } from '../support/sandbox.js'

const production = { NODE_ENV: 'production' }

function load(files, env = {}, definition = {}) {
  const box = sandbox(files)
  return loadConfigSync(definition, box.options({ env }))
}

const said = ({ warnings }) => warnings.map(({ path, message }) => `${path} ${message}`.trim())

describe('in config/', () => {
  test.each([
    ['production.ts', production, 'is TypeScript'],
    ['default.mts', {}, 'is TypeScript'],
    ['default.properties', {}, 'no format that Varve knows'],
    ['local.hjson', {}, 'no format that Varve knows'],
    ['custom-environment-variables.ts', {}, 'is TypeScript'],
    ['production', production, 'has no extension'],
    ['default.json.txt', {}, 'is not named default.json'],
    ['defaults.json', {}, 'is not named default.json'],
    ['prod.json', production, 'is not named production.json'],
    ['production.local.json', production, 'is not named local-production.json'],
    ['default-2.json', { NODE_APP_INSTANCE: '2' }, 'a host or an instance'],
    ['local-production-2.json', { ...production, NODE_APP_INSTANCE: '2' }, 'a host or an instance'],
    ['web1.json', { HOSTNAME: 'web1.example.com' }, 'a host or an instance'],
    ['web1-production.json', { ...production, HOST: 'web1' }, 'a host or an instance'],
  ])('%s is named', (name, env, cause) => {
    const config = load({ [`config/${name}`]: '{"a": 1}' }, env)
    expect(config.values).toEqual({})
    expect(config.warnings).toMatchObject([{ code: 'ignored', message: expect.stringContaining(cause) }])
    expect(config.warnings[0].message).toContain(name)
  })

  test('a name in another letter case is read or named', () => {
    const config = load({ 'config/Production.JSON': { a: 1 } }, production)
    expect(config.values.a ?? said(config)[0]).toSatisfy((one) => one === 1 || /not named production.json/.test(one))
  })

  test("development.json is named where node-config's project has no profile", () => {
    const files = { 'config/development.json': { a: 1 } }
    expect(said(load(files))).toEqual([])
    expect(said(load({ ...files, 'config/custom-environment-variables.json': {} }))[0]).toContain('needs a profile')
  })

  test('a profile file is named when only .env sets NODE_ENV', () => {
    expect(said(load({ '.env': 'NODE_ENV=production' }))).toEqual([])
    expect(said(load({ '.env': 'NODE_ENV=production', 'config/production.json': {} }))[0]).toContain('chooses none')
  })

  test('a correct project draws no warning, and loads no file for one', () => {
    const others = [
      'qa.yaml',
      'staging.ts',
      'default.d.ts',
      'local.yaml.example',
      'default.schema.json',
      'README.md',
      'nginx.conf',
      'production/cert.pem',
      'production.ts',
      'default-3.json',
    ]
    const box = sandbox({
      ...Object.fromEntries(others.map((name) => [`config/${name}`, ''])),
      'config/default.json': { pattern: '^\\d+$', host: '' },
      'config/production.js': 'module.exports = {}',
      '.env': 'NODE_ENV=development\nSHOP_HOST=a\nHASH=$2a$10$abc',
      '.env.production': 'SHOP_HOST=b',
    }).link()
    const script = `const { warnings } = require('varve').loadConfigSync({ name: 'shop' })
      console.log(JSON.stringify([warnings, Object.keys(require.cache).filter((file) => /ignored|failures|doubts|residue|preload|shell|node-config|letter-case/.test(file))]))`
    const env = { ...production, NODE_APP_INSTANCE: '0', SHOP_PATTERN: '^a$' }
    expect(box.node(['-e', script], { env }).stdout).toBe('[[],[]]\n')
  })

  test('a file that another source reads is not named', () => {
    const sources = [conventions(), fromFile('config/defaults.json')]
    expect(said(load({ 'config/defaults.json': { a: 1 } }, {}, { sources }))).toEqual([])
  })
})

describe.skipIf(process.platform === 'win32')('a link that leads nowhere', () => {
  test.each([
    ['config/default.yaml', conventions()],
    ['config', conventions()],
    ['.env', conventions()],
    ['a.json', fromFile('a.json', { optional: true })],
    ['parts/a.json', fromFolder('parts')],
    ['parts/token', fromKeyFiles('parts')],
  ])('at %s is named', (path, sources) => {
    const box = sandbox(path.includes('/') ? { [path.replace(/\/.*/, '/.keep')]: '' } : {})
    symlinkSync('/no/such/place', box.path(path))
    expect(said(loadConfigSync({ sources }, box.options()))).toEqual([
      `${path} is not read, since it is a link to /no/such/place, which does not exist`,
    ])
  })

  test('is the cause where the file is required', () => {
    const box = sandbox()
    symlinkSync('gone.json', box.path('a.json'))
    expect(errorOf(() => loadConfigSync({ sources: fromFile('a.json') }, box.options())).issues[0].message).toContain(
      'link to gone.json',
    )
  })
})

test.each([
  ['shop.yml', fromFile('shop.yaml', { optional: true })],
  ['shop.properties', fromFile('shop', { optional: true })],
  ['parts/db.ts', fromFolder('parts')],
])('%s is named beside what was asked for', (name, sources) => {
  expect(said(load({ [name]: '' }, {}, { sources }))).toEqual([expect.stringContaining('is not read')])
})

test('one of two spellings may be missing', () => {
  const sources = firstOf(fromFile('a.yaml'), fromFile('a.yml'))
  expect(said(load({ 'a.yml': 'a: 1' }, {}, { sources }))).toEqual([])
})

describe("node-config's", () => {
  test.each([
    ['NODE_CONFIG', '{"a":1}', 'fromObject'],
    ['NODE_CONFIG_DIR', 'other', 'fromProfileFiles'],
    ['NODE_CONFIG_ENV', 'eu', 'profile'],
    ['NODE_CONFIG_PARSER', './parser', 'parsers'],
  ])('%s is named, with the way over', (variable, text, way) => {
    expect(load({}, { [variable]: text }).warnings).toMatchObject([
      { origin: { variable }, hint: expect.stringContaining(way) },
    ])
  })

  test('variables draw no warning once they are honoured', () => {
    const env = { NODE_CONFIG_DIR: 'other', NODE_CONFIG_ENV: 'eu', NODE_CONFIG: '{}' }
    const definition = { sources: [fromProfileFiles('other'), conventions()], profile: { env: 'NODE_CONFIG_ENV' } }
    expect(said(load({ 'other/eu.json': { a: 1 } }, env, definition))).toEqual([])
  })

  test('defer() is named', () => {
    const box = sandbox({
      'config/default.cjs': "module.exports = { a: { b: require('config/lib/defer.js').deferConfig(() => 1) } }",
    }).link('config')
    expect(loadConfigSync({}, box.options()).warnings).toMatchObject([
      { path: 'a.b', hint: expect.stringContaining('derive') },
    ])
  })

  test('module that exports a function is refused with the way over', () => {
    const [issue] = errorOf(() => load({ 'config/default.cjs': 'module.exports = () => ({})' })).issues
    expect(issue).toMatchObject({
      message: expect.stringContaining('exports a function'),
      hint: expect.stringContaining('derive'),
    })
  })

  test.each([
    ['json', "{ db: { host: 'a' } }", { db: { host: 'a' } }],
    ['yaml', '[a, b]', ['a', 'b']],
    ['yaml', '5', 5],
    ['json5', '[1,]', [1]],
  ])('__format %s reads %s', (__format, A, a) => {
    expect(
      load({ 'config/custom-environment-variables.json': { a: { __name: 'A', __format } } }, { A }).values,
    ).toEqual({ a })
  })

  test('mapping names a misspelt __format, once', () => {
    const mapping = (a) => ({ 'config/custom-environment-variables.json': { a }, '.env': 'B=1' })
    expect(said(load(mapping({ __name: 'A', __fromat: 'json' })))).toEqual(['a.__fromat has no effect beside __name'])
    expect(errorOf(() => load(mapping({ __name: 'A', __format: 'jsno' }), { A: '1' })).message).toContain(
      'not a known one',
    )
  })
})

describe('a TypeScript file', () => {
  const files = { 'a.ts': 'const port: number = 80\nexport default { port }\n' }

  test('loads under the command', () => {
    expect(sandbox(files).varve(['get', 'port', '-f', 'a.ts']).stdout).toBe('80\n')
  })

  test('loads where the runtime can, and else says so', () => {
    const script =
      "const v = require('varve'); console.log(v.loadConfigSync({ sources: v.fromFile('a.ts') }).values.port)"
    const { stdout, stderr } = sandbox(files).link().node(['-e', script])
    expect(stdout + stderr).toContain(process.features.typescript ? '80' : 'this runtime cannot load TypeScript')
  })
})

test.each([
  ['when', when('a', fromObject({}), { nmae: 'x' })],
  ['mount', mount('a', fromObject({}), { nmae: 'x' })],
])('%s names a misspelt option', (owner, sources) => {
  expect(said(load({}, {}, { sources, profile: 'a' }))).toEqual([`${owner} has no option nmae`])
})

test("a pod's own mounts are no key files", () => {
  const files = {
    'secrets/token': 'a',
    'secrets/kubernetes.io/serviceaccount/token': 'b',
    'secrets/eks.amazonaws.com/serviceaccount/token': 'c',
  }
  const sources = fromKeyFiles('secrets')
  expect(load(files, {}, { sources }).values).toEqual({ token: 'a' })
  expect(said(load(files, {}, { sources, schema: { token: t.string() } }))).toEqual([])
})

test.each([
  ['.env.txt', '.env'],
  ['.env.production.txt', '.env.production'],
  ['.env.local.production', '.env.production.local'],
])('%s is named, unless %s is there', (name, meant) => {
  expect(said(load({ [name]: 'A=1' }, production))).toEqual([`${name} is not read, since it is not named ${meant}`])
  expect(said(load({ [name]: 'A=1', [meant]: 'A=1' }, production))).toEqual([])
})

test('a misspelt option of jsonSchema is named', () => {
  const { warnings } = load({}, {}, { schema: jsonSchema({ type: 'object' }, { formts: {} }) })
  expect(warnings).toMatchObject([{ message: 'jsonSchema has no option formts', hint: 'Did you mean formats?' }])
})
