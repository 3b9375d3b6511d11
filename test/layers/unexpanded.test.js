import { fromFile, fromObject, loadConfig, loadConfigSync, t } from 'varve'
import { expect, onTestFinished, test, vi } from 'vitest'
import { loadFiles } from '../support/load.js'
import { sandbox } from '../support/sandbox.js'

const quiet = { onWarning() {} }
const withUrl = (url) => ({ 'config/default.yaml': `name: shop\ndb:\n  host: h\n  ports: [1]\nurl: '${url}'\n` })

test.each([
  ['x://${db.host}/shop', 'db.host'],
  ['${db.host:-localhost}', 'db.host'],
  ['${OTHER}:${db.ports[0]}', 'db.ports[0]'],
])('%s in a file without interpolate stays as text, with a warning', (url, name) => {
  const config = loadFiles({}, withUrl(url), quiet)
  expect(config.get('url')).toBe(url)
  expect(config.warnings).toMatchObject([
    {
      code: 'reference',
      path: 'url',
      message: expect.stringContaining(`\${${name}}`),
      origin: { file: 'config/default.yaml', line: 5 },
    },
  ])
})

test.each([
  ['the schema', { schema: { db: { host: t.string({ default: 'h' }) }, url: t.string() } }, {}],
  ['a lower file', {}, { 'config/default.json': '{ "db": { "host": "h" } }' }],
])('the key may come from %s', (_from, definition, files) => {
  const config = loadFiles(definition, { ...files, 'config/local.toml': 'url = "${db.host}"' }, quiet)
  expect(config.warnings.map(({ path }) => path)).toEqual(['url'])
})

test.each(['Hello ${name}', '${user.name}', '${db}', '${db.ports}', '$${db.host}', '${db.host', '${{ db.host }}'])(
  '%s is taken for the text of some other tool',
  (url) => {
    const config = loadFiles({}, withUrl(url), quiet)
    expect([config.get('url'), config.warnings]).toEqual([url, []])
  },
)

test.each([
  [true, 'h'],
  [false, '${db.host}'],
])('interpolate: %s settles it', (interpolate, url) => {
  const config = loadFiles({ sources: fromFile('config/default.yaml', { interpolate }) }, withUrl('${db.host}'), quiet)
  expect([config.get('url'), config.warnings]).toEqual([url, []])
})

test("a program's own objects draw no warning", () => {
  expect(loadConfigSync({ sources: fromObject({ db: { host: 'h' }, url: '${db.host}' }) }).warnings).toEqual([])
})

test('text that would be too deep to expand still loads', () => {
  const url = `${'${A:-'.repeat(50_000)}${'}'.repeat(50_000)}`
  expect(loadFiles({}, { 'config/default.json': JSON.stringify({ url }) }).get('url')).toBe(url)
})

test('the warning follows a change to the lower file alone', async () => {
  const box = sandbox({ 'lower.json': { db: { host: 'h' } }, 'upper.json': { url: '${db.host}' } })
  const config = await loadConfig(
    { sources: [fromFile('lower.json'), fromFile('upper.json')], watch: true },
    box.options(),
  )
  onTestFinished(() => config.close())
  expect(config.warnings).toHaveLength(1)
  box.write('lower.json', { other: 1 })
  await vi.waitUntil(() => config.values.other === 1, { timeout: 10_000 })
  expect(config.warnings).toEqual([])
})

test.each([
  ['its name', 'password', {}, {}],
  ['the definition', 'motto', { secrets: ['motto'] }, {}],
  ['its source', 'motto', {}, { secret: true }],
])('no piece is quoted of a value that %s makes secret', (_why, key, definition, options) => {
  const files = { 'app.json': { db: { host: 'h' }, [key]: 'ab${db.host}' } }
  const { warnings } = loadFiles({ ...definition, sources: fromFile('app.json', options) }, files, quiet)
  expect(warnings).toMatchObject([{ code: 'reference', path: key }])
  expect(JSON.stringify(warnings)).not.toContain('db.host')
})
