// A program that `run` starts may load the configuration itself.
import { expect, test } from 'vitest'
import { sandbox } from '../support/sandbox.js'

function project(code = 'console.log(loadConfigSync(definition).get("db"))', name = 'shop') {
  return sandbox({
    'varve.config.mjs': `import { t } from 'varve'
      export default { name: ${name ? `'${name}'` : undefined}, schema: { db: t.string(), cache: t.string({ optional: true }) } }`,
    'config/default.yaml': 'db: default',
    'config/development.yaml': 'db: development\ncache: development',
    'config/test.yaml': 'db: test',
    'config/staging.yaml': 'db: staging',
    'other.yaml': 'db: other',
    'sub/.keep': '',
    'app.mjs': `import fs from 'node:fs'
      import { fromEnv, loadConfigSync } from 'varve'
      import definition from './varve.config.mjs'
      ${code}`,
  }).link()
}

function run(box, options, before = [], env = {}) {
  const args = ['run', ...options, '--', 'env', ...before, process.execPath, 'app.mjs']
  const { stdout, stderr } = box.varve(args, { env: { NODE_ENV: 'development', ...env } })
  return (stdout + stderr).trim()
}

test.each([[[]], [['--dotenv']]])('under another profile it gets nothing of the first (%j)', (options) => {
  const box = project('console.log(JSON.stringify(loadConfigSync(definition).values))')
  expect(run(box, options, ['NODE_ENV=test'])).toBe('{"db":"test"}')
})

test('it sees an edit on reload, and the true origin', () => {
  const box = project(`const config = loadConfigSync(definition)
    fs.writeFileSync('config/development.yaml', 'db: edited')
    await config.reload()
    console.log(config.get('db'), config.explain('db').origin.file)`)
  expect(run(box, [])).toBe('edited config/development.yaml')
})

test('it sees a rotated secret file', () => {
  const box = project(`fs.writeFileSync('secret', 'new'); console.log(loadConfigSync(definition).get('db'))`)
  box.write('secret', 'old')
  expect(run(box, [], [], { SHOP_DB_FILE: 'secret' })).toBe('new')
})

test('a real variable still wins, set before run or after', () => {
  expect(run(project(), [], ['NODE_ENV=test'], { SHOP_DB: 'real' })).toBe('real')
  expect(run(project(), [], ['NODE_ENV=test', 'SHOP_DB=later'])).toBe('later')
})

test('a second run inside the first starts afresh', () => {
  const box = project('console.log(process.env.SHOP_DB, process.env.SHOP_CACHE)')
  const inner = ['NODE_ENV=test', process.execPath, 'node_modules/varve/dist/varve.cjs', 'run', '--']
  expect(run(box, [], inner)).toBe('test undefined')
})

test('a profile that the program chooses wins over --profile', () => {
  const box = project('console.log(loadConfigSync(definition, { profile: "test" }).get("db"))')
  expect(run(box, ['--profile', 'staging'])).toBe('test')
})

test.each([
  ['run read other files', project, ['-f', 'other.yaml'], 'other'],
  ['it cannot hear of the profile', () => project(undefined, ''), ['--profile', 'staging'], 'staging'],
  [
    'it reads only variables',
    () => project('console.log(loadConfigSync(definition, { sources: fromEnv() }).get("db"))'),
    [],
    'development',
  ],
  [
    'it is in another folder',
    () => project('console.log(loadConfigSync(definition, { cwd: "sub" }).get("db"))'),
    [],
    'development',
  ],
])('it keeps the variables where %s', (_why, create, options, value) => {
  expect(run(create(), options)).toBe(value)
})

test('the notes repeat no value', () => {
  const box = project('console.log(process.env.VARVE_COMPUTED)')
  box.write('config/development.yaml', 'db: plum-7')
  expect(run(box, [])).toMatch(/^(?!.*plum).*SHOP_DB/)
})
