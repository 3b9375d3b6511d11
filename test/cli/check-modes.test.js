import { expect, test } from 'vitest'
import { sandbox } from '../support/sandbox.js'
import { shop } from './support.js'

test('in a folder with nothing to check, --strict fails', () => {
  const box = sandbox({ 'index.js': '' })
  expect(box.varve(['check'])).toMatchObject({ status: 0, stderr: expect.stringContaining('nothing was checked') })
  expect(box.varve(['check', '--strict']).status).toBe(1)
  for (const file of ['.env', 'config/default.yaml'])
    expect(sandbox({ [file]: '' }).varve(['check', '--strict']).status).toBe(0)
})

test('--no-convert takes a typed file as another program would', () => {
  const box = shop({
    'config/default.yaml': 'port: "81"\ncode: 7\ndebug: yes\nports: 1,2\ndb: { timeout: 5s, poolSize: 2 }\n',
  })
  const env = { SHOP_DB_POOL_SIZE: '3' }
  expect(box.varve(['check'], { env }).status).toBe(0)
  const { status, stdout } = box.varve(['check', '--no-convert', '--json'], { env })
  expect(status).toBe(1)
  expect(JSON.parse(stdout).issues.map(({ path, message, origin }) => `${origin.line} ${path} ${message}`)).toEqual([
    '1 port is text, where a number is expected',
    '2 code is a number, where text is expected',
    '3 debug is text, where a boolean is expected',
    '4 ports is text, where a list is expected',
  ])
  expect(JSON.parse(stdout).issues[2].hint).toContain('true or false')
})

test('--no-convert holds a file to its JSON Schema as it stands', () => {
  const schema = {
    type: 'object',
    properties: { replicas: { type: 'integer' }, size: { type: ['integer', 'string'] } },
  }
  const box = sandbox({ 'values.yaml': 'replicas: "2"\nsize: "3"', 'values.schema.json': schema })
  const { status, stderr } = box.varve(['check', '-f', 'values.yaml', '--no-convert'])
  expect([status, stderr.match(/^ {2}\w+/gm)]).toEqual([1, ['  replicas']])
})

const DEFINITION = `import { t } from 'varve'
export default {
  schema: { apiUrl: t.url({ default: 'https://api.test' }), password: t.string(), port: t.port({ default: 1 }) },
  public: ['apiUrl'],
  resolvers: { vault() { throw new Error('was asked') } },
}`

test('--offline checks all but the references, and asks no resolver', () => {
  const box = sandbox({ 'varve.config.mjs': DEFINITION, 'config/default.yaml': 'password: vault://db' }).link()
  expect(box.varve(['check'])).toMatchObject({ status: 1, stderr: expect.stringContaining('was asked') })
  expect(box.varve(['check', '--offline'])).toMatchObject({ status: 0, stderr: 'the configuration is valid\n' })
  expect(box.varve(['check', '--offline'], { env: { PORT: 'x' } }).stderr).toMatch(/^1 problem.*\n\n {2}port/)
})

test("print --public needs none of the server's keys", () => {
  const box = sandbox({ 'varve.config.mjs': DEFINITION }).link()
  expect(JSON.parse(box.varve(['print', '--public']).stdout)).toEqual({ apiUrl: 'https://api.test' })
  expect(box.varve(['print', '--public', '--format', 'env']).stdout).toBe('API_URL=https://api.test\n')
})
