import { fromDotenv, fromEnv, fromObject, loadConfigSync, t } from 'varve'
import { expect, test } from 'vitest'
import { issueOf, loadFiles } from '../support/load.js'

const expand = (object, env = {}, schema = undefined, ...above) =>
  loadConfigSync(
    { schema, sources: [fromObject(object, { interpolate: true }), above.map((more) => fromObject(more))] },
    { env },
  )

test.each([
  ['${A}', 'a'],
  ['x${A}y${A}', 'xaya'],
  ['${NONE:-fallback}', 'fallback'],
  ['${EMPTY:-fallback}', 'fallback'],
  ['${EMPTY}', ''],
  ['${NONE:-}', ''],
  ['${A:-${NONE}}', 'a'],
  ['${NONE:-${A}!}', 'a!'],
  ['${NONE:-{"a":{}}}', '{"a":{}}'],
  ['$${A}', '${A}'],
  ['$$${A}', '$${A}'],
  ['$A $ $$ {A} }', '$A $ $$ {A} }'],
  ['${RAW}', '${A}'],
  ['${db.host}:${db.ports[1]}', 'h:2'],
  ['${db.ports.0}', 1],
])('%s expands to %j', (template, value) => {
  const config = expand({ template, db: { host: 'h', ports: [1, 2] } }, { A: 'a', EMPTY: '', RAW: '${A}' })
  expect(config.get('template')).toBe(value)
})

test('only sources that ask for it are expanded', () => {
  expect(loadConfigSync({ sources: fromObject({ a: '${A}' }) }, { env: { A: 'a' } }).get('a')).toBe('${A}')
})

test('references see the merged result, and defaults', () => {
  const schema = { host: t.string(), port: 80, url: t.url() }
  expect(expand({ host: 'low', url: 'http://${host}:${port}' }, {}, schema, { host: 'high' }).get('url')).toBe(
    'http://high:80',
  )
})

test('the result is converted like any text', () => {
  const schema = { port: t.port(), zones: t.list(t.string()) }
  expect(expand({ port: '${P:-80}', zones: '${Z},c' }, { Z: 'a,b' }, schema).values).toEqual({
    port: 80,
    zones: ['a', 'b', 'c'],
  })
})

test('a key may take the variable of its own name', () => {
  expect(expand({ PORT: '${PORT:-80}', HOST: '${HOST}' }, { HOST: 'h' }).values).toEqual({ PORT: '80', HOST: 'h' })
})

test.each([
  [{ a: '${HOTS}' }, 'refers to ${HOTS}, which is neither a variable nor a key', 'Did you mean ${HOST}?'],
  [{ a: 'x ${HOST' }, 'has a ${ that is not closed', 'close it with }, or write $${ for the text ${'],
  [{ a: '${a}' }, 'has references that go round in a cycle', 'give one of them a plain value'],
  [{ a: '${b}', b: { c: 1 } }, 'refers to ${b}, which is a group or list', 'refer to a single value'],
])('%j is an issue', (object, message, hint) => {
  const issue = issueOf(() => expand(object, { HOST: 'h' }, { a: t.string(), b: t.any({ optional: true }) }))
  expect(issue).toEqual({ code: 'reference', path: 'a', message, hint, origin: { source: 'object' } })
})

test('a broken reference is no issue where a higher layer covers it', () => {
  expect(expand({ a: '${NONE}', b: '${c}', c: '${b}' }, {}, undefined, { a: 1, c: 2 }).values).toEqual({
    a: 1,
    b: 2,
    c: 2,
  })
})

test('a value that takes in a secret is a secret', () => {
  const config = expand(
    { a: 'x${db.password}', b: '${API_TOKEN}', c: '${a}', d: '${db.host}', db: { password: 'p', host: 'h' } },
    { API_TOKEN: 't' },
  )
  expect(config.toJSON()).toMatchObject({ a: '[secret]', b: '[secret]', c: '[secret]', d: 'h' })
})

test('.env expands, except inside single quotes, and the environment comes first', () => {
  const files = { '.env': `A=file\nB="\${A}!"\nC='\${A}'\nD=\${LATER}\nLATER=\${C}\n` }
  expect(loadFiles({}, files, { env: { A: 'real' } }).values).toEqual({
    A: 'real',
    B: 'real!',
    C: '${A}',
    D: '${A}',
    LATER: '${A}',
  })
})

test('a variable that names itself means the outer one', () => {
  const files = { '.env': 'LIST=${LIST},a', '.env.local': 'LIST=${LIST},b' }
  expect(loadFiles({ sources: [fromEnv(), fromDotenv()] }, files, { env: { LIST: 'z' } }).get('LIST')).toBe('z,a,b')
  expect(issueOf(() => loadFiles({}, { '.env': 'A=${A}' })).message).toContain('neither a variable nor a key')
})

test('a variable that expands to nothing is unset', () => {
  const files = { 'config/default.yaml': 'a: 5', '.env': 'A=${NONE:-}\nB=${NONE:-}' }
  expect(loadFiles({ schema: { a: 1, b: 2 } }, files).values).toEqual({ a: 5, b: 2 })
})

test('a reference follows a later change', () => {
  const config = expand({ host: 'a', deep: { url: 'http://${host}' } })
  config.set('host', 'b')
  expect(config.get('deep.url')).toBe('http://b')
})
