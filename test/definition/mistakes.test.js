import { fromObject, loadConfigSync, t } from 'varve'
import { expect, test } from 'vitest'
import { sandbox } from '../support/sandbox.js'

const warningsOf = (definition) => loadConfigSync({ sources: [], ...definition }, sandbox().options()).warnings

test.each([
  ['a field', { schema: { pin: t.string({ default: 'x', secrett: true }) } }, 'pin', 'secret'],
  ['a group', { schema: { db: t.group({ a: 1 }, { restrat: true }) } }, 'db', 'restart'],
  ['an item', { schema: { all: t.list({ a: t.int({ mni: 1 }) }, { default: [] }) } }, 'all.*.a', 'min'],
  ['visibleIf', { schema: { mode: 'a', b: t.int({ default: 1, visibleIf: { mdoe: 'a' } }) } }, 'b', 'mode'],
  ['profile', { profile: { defualt: 'dev' } }, '', 'default'],
])('a misspelt name in %s is a warning with the near one', (_where, definition, path, near) => {
  expect(warningsOf(definition)).toMatchObject([{ code: 'schema', path, hint: `Did you mean ${near}?` }])
})

test('a visibleIf on a sibling or a full path draws none', () => {
  const shown = (key) => t.int({ default: 1, visibleIf: { [key]: true } })
  expect(
    warningsOf({ schema: { on: true, db: { tls: true, a: shown('tls'), b: shown('on'), c: shown('db.tls') } } }),
  ).toEqual([])
})

test('an absolute cwd needs no working folder', () => {
  const box = sandbox({ 'gone/file': '', 'config/default.json': { a: 1 } }).link()
  const script = `const { loadConfigSync } = require('varve')
    process.chdir('gone')
    require('node:fs').rmSync(${JSON.stringify(box.path('gone'))}, { recursive: true })
    console.log(loadConfigSync({ cwd: ${JSON.stringify(box.cwd)} }).get('a'))`
  expect(box.node(['-e', script])).toMatchObject({ stdout: '1\n', stderr: '' })
})

test.each(['loadConfigSync', 'await loadConfig'])(
  'with exitOnError, %s prints the report alone and exits with 1',
  (load) => {
    const box = sandbox({
      'app.mjs': `import { loadConfig, loadConfigSync, t } from 'varve'
    ${load}({ name: 'shop', schema: { port: t.port() }, sources: [], exitOnError: true })
    console.log('started')`,
    }).link()
    const stderr = 'shop: 1 problem in the configuration\n\n  port  is required\n'
    expect(box.node(['app.mjs'])).toMatchObject({ status: 1, stdout: '', stderr })
  },
)

test('observe can be subscribed to', () => {
  const config = loadConfigSync({ sources: [fromObject({ a: 1 })] })
  const seen = []
  const { unsubscribe } = config.observe('a').subscribe((value) => seen.push(value))
  config.set('a', 2)
  unsubscribe()
  config.set('a', 3)
  expect(seen).toEqual([1, 2])
})
