import { describe, expect, test, vi } from 'vitest'
import { sandbox } from '../support/sandbox.js'
import { start } from './support.js'

const DEFINITION = `import { t } from 'varve'
export default {
  name: 'shop',
  resolvers: { safe: () => 'fig-9' },
  schema: {
    port: t.port({ env: 'PORT', default: 3000 }),
    debug: t.boolean({ env: 'DEBUG', default: false }),
    timeout: t.duration({ env: 'TIMEOUT', optional: true }),
    zones: t.list(t.string(), { env: 'ZONES', optional: true }),
    token: t.string({ env: 'TOKEN', optional: true }),
  },
}`
const PRINT = 'const { PATH, VARVE_COMPUTED, ...env } = process.env; console.log(JSON.stringify(env))'
const project = (files) => sandbox({ 'varve.config.mjs': DEFINITION, 'app.cjs': PRINT, ...files }).link()

describe.each([
  ['run --dotenv', (box, env) => box.varve(['run', '--dotenv', '--', process.execPath, 'app.cjs'], { env })],
  ['node -r varve/register', (box, env) => box.node(['-r', 'varve/register', 'app.cjs'], { env })],
])('%s', (_name, launch) => {
  function environment(box, env) {
    const { stdout, stderr } = launch(box, env)
    expect(stderr).toBe('')
    return JSON.parse(stdout)
  }

  test('passes on every variable with its text, and the defaults', () => {
    const written = {
      DEBUG: '1',
      TIMEOUT: '5s',
      ZONES: 'a,b',
      PHONE: '+49151',
      EMPTY: '',
      'a.b-c': '007',
      NODE_ENV: 'x',
    }
    const lines = Object.entries(written).map((entry) => entry.join('='))
    const box = project({ '.env': [...lines, 'URL=http://${HOST:-h}:${port}', "RAW='${HOST}'"].join('\n') })
    expect(environment(box)).toEqual({ ...written, PORT: '3000', URL: 'http://h:3000', RAW: '${HOST}' })
  })

  test('the real environment wins and keeps its text, and so does a higher file', () => {
    const box = project({ '.env': 'A=1\nB=1\nC=1\nD=1\nDEBUG=no\nPORT=1', '.env.live': 'B=2\nD=' })
    const env = { NODE_ENV: 'live', A: '${x}', C: '', DEBUG: 'on', TIMEOUT: '1m' }
    expect(environment(box, env)).toEqual({ ...env, B: '2', D: '', PORT: '1' })
  })

  test('an empty variable gives way to a default', () => {
    expect(environment(project({ '.env': 'PORT=\nTOKEN=' }))).toEqual({ PORT: '3000', TOKEN: '', DEBUG: 'false' })
  })

  test('a key has one value under all its names', () => {
    expect(environment(project({ '.env': 'PORT=1' }), { SHOP_PORT: '2' })).toMatchObject({ PORT: '2', SHOP_PORT: '2' })
  })

  test('decrypts, resolves and reads secret files', () => {
    const box = project({ '.env': 'TOKEN=plum-7\nCOPY=${TOKEN}!\n', secret: 'pear-3\n' })
    const env = { VARVE_KEY: 'A'.repeat(43) }
    expect(box.varve(['encrypt', 'token'], { env }).status).toBe(0)
    expect(box.read('.env')).toContain('enc:')
    expect(environment(box, env)).toMatchObject({ TOKEN: 'plum-7', COPY: 'plum-7!' })
    box.write('.env', 'TOKEN=safe://token')
    expect(environment(box).TOKEN).toBe('fig-9')
    box.write('.env', 'TOKEN_FILE=secret')
    expect(environment(box)).toMatchObject({ TOKEN: 'pear-3', TOKEN_FILE: 'secret' })
  })

  test("names another tool's ciphertext once, whether or not a key reads it", () => {
    const box = project({ '.env': 'TOKEN=op://a/b/c\nOTHER=encrypted:BDqDBibm4wsY\nSET=op://a/b/d' })
    const { stderr } = launch(box, { SET: 'opened' })
    expect(stderr.match(/\w+ holds a value of \w+/g)).toEqual([
      'token holds a value of 1Password',
      'OTHER holds a value of dotenvx',
    ])
  })

  test('with no definition it adds no name of its own', () => {
    const box = sandbox({ '.env': 'lower_name=1\nA__B=true\nEMPTY=', 'app.cjs': PRINT }).link()
    expect(environment(box)).toEqual({ lower_name: '1', A__B: 'true', EMPTY: '' })
  })

  test.each([
    ['PORT=eighty', /port .*"eighty"\s+PORT.*\.env:1/],
    ['\nOTHER=${NOWHERE}', /OTHER .*NOWHERE.*\s+OTHER.*\.env:2/],
    ['OTHER=safe://token', /OTHER .*secret reference/],
  ])('runs nothing for %j', (text, report) => {
    const { status, stdout, stderr } = launch(project({ '.env': text }))
    expect([status, stdout, stderr]).toEqual([1, '', expect.stringMatching(report)])
    expect(stderr).not.toMatch(/^\s+at /m)
  })
})

test('plain run names the variables that it leaves out, and no value', () => {
  const box = project({ '.env': 'PORT=81\nSTRIPE=plum-7\nSET=1\nLEVEL=2' })
  const { stderr, stdout } = box.varve(['run', '--', process.execPath, 'app.cjs'], { env: { SET: '2' } })
  expect(stderr).toMatch(/^warning: .*STRIPE, LEVEL\b.*--dotenv.*\n$/)
  expect(stderr + stdout).not.toContain('plum')
})

test('a group that one variable gives as JSON never becomes the text of its only key', () => {
  const box = project({
    'varve.config.mjs': "export default { schema: { db: { host: 'a' } } }",
    '.env': 'DB={"host":"b"}',
  })
  const run = (...options) => box.varve(['run', ...options, '--', process.execPath, 'app.cjs'])
  expect(run()).toMatchObject({ stdout: '{"DB_HOST":"b"}\n', stderr: expect.stringContaining('DB from .env') })
  expect(JSON.parse(run('--dotenv').stdout)).toEqual({ DB: '{"host":"b"}', DB_HOST: 'b' })
})

test('run starts from the last good copy of a source that has become invalid', () => {
  const box = project({
    'varve.config.mjs': `import { cached, fromFile } from 'varve'
      export default { schema: { size: 0 }, sources: cached(fromFile('a.yaml'), { file: 'copy.json', ifInvalid: true }) }`,
  })
  for (const size of ['5', 'five']) {
    box.write('a.yaml', `size: ${size}`)
    expect(box.varve(['run', '--', process.execPath, '-p', 'process.env.SIZE']).stdout).toBe('5\n')
    expect(box.node(['-r', 'varve/register', '-p', 'process.env.SIZE']).stdout).toBe('5\n')
  }
})

test('run --dotenv --watch restarts for a variable that no key reads, and not for a broken one', async () => {
  const box = project({ '.env': 'OTHER=1', 'app.cjs': 'console.log(process.env.OTHER); setTimeout(() => {}, 50_000)' })
  const until = (check) => vi.waitFor(check, { timeout: 30_000 })
  const running = start(box, ['run', '--dotenv', '--watch', '--', process.execPath, 'app.cjs'])
  await until(() => expect(running.stdout).toBe('1\n'))
  box.write('.env', 'OTHER=${NOWHERE}')
  await until(() => expect(running.stderr).toContain('last valid values'))
  box.write('.env', 'OTHER=2')
  await until(() => expect(running.stdout).toBe('1\n2\n'))
  expect(running.stderr).toContain('restarting, since OTHER changed')
})

test('a variable that is given for a key is told from one', () => {
  const box = project({ '.env': 'TOKEN=plum\nOTHER=fig' })
  const advice = (name) => box.varve(['encrypt', name], { env: { VARVE_KEY: 'A'.repeat(43) } }).stderr
  expect(advice('OTHER')).toMatch(/OTHER is a variable.*\s+declare it/)
  box.write('.env', 'SHOP_TOKEN=plum')
  expect(advice('SHOP_TOKEN')).toMatch(/SHOP_TOKEN is a variable.*\s+name the key that it sets, token/)
})
