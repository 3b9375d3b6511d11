import { fromObject, loadConfig, loadConfigSync, t } from 'varve'
import { fromHttp } from 'varve/http'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { z } from 'zod'
import { errorOf, rejectionOf, sandbox } from '../support/sandbox.js'
import { startHttp } from '../support/servers/http.js'

const KEY = 'JNe3ovVOCiZ8AoJLShkDvcfrpawR4z3fKjEdw4ZAELk'

/** A resolver for `safe://`, whose secrets can be changed, and which notes what it is asked. */
function createSafe(secrets) {
  const asked = []
  const resolve = (reference) => {
    asked.push(reference.slice('safe://'.length))
    return secrets[asked.at(-1)] ?? expect.fail('no such secret')
  }
  return { secrets, asked, resolve, resolvers: { safe: async (reference) => resolve(reference) } }
}

async function start(secrets, files, definition) {
  const [safe, box] = [createSafe(secrets), sandbox(files)]
  const config = await loadConfig({ name: 'app', resolvers: safe.resolvers, ...box.options(), ...definition })
  onTestFinished(() => config.close())
  return { ...safe, box, config }
}
const yaml = (text) => ({ 'config/default.yaml': text })

describe('a reference', () => {
  test('gives text that is converted, secret, and explained', async () => {
    const secrets = { db: '{"port":5432,"motto":"plum","id":12345678901234567891,"hosts":["a","b"]}' }
    const schema = { port: t.port(), motto: t.string(), id: t.string(), hosts: t.list(t.string()), line: t.string() }
    const text = `${['port', 'motto', 'id', 'hosts'].map((key) => `${key}: safe://db#${key}\n`).join('')}`
    const { config, asked } = await start(secrets, { ...yaml(text), '.env': 'APP_LINE=a ${motto}' }, { schema })
    expect(config.values).toEqual({
      port: 5432,
      motto: 'plum',
      id: '12345678901234567891',
      hosts: ['a', 'b'],
      line: 'a plum',
    })
    expect(JSON.stringify(config)).not.toMatch(/5432|plum|"a"/)
    expect(config.explain('motto')).toMatchObject({
      value: '[secret]',
      reference: 'safe://db#motto',
      origin: { file: 'config/default.yaml', line: 2 },
    })
    expect(asked).toEqual(['db'])
  })

  test.each([
    ['a variable', {}, { env: { APP_A: 'safe://a' } }],
    ['a .env file', { '.env': 'APP_A=safe://a' }],
    ['another spelling', { 'config/default.toml': 'A = "safe://a"' }],
    ['a source of zod', yaml('a: safe://a'), { schema: z.object({ a: z.string().max(4) }) }],
  ])('counts in %s', async (_name, files, definition) => {
    const { config } = await start({ a: 'plum' }, files, { schema: { a: t.string() }, ...definition })
    expect(config.values).toEqual({ a: 'plum' })
  })

  test('can be a whole group, which a higher layer refines', async () => {
    const schema = { db: { user: t.string(), port: t.port() } }
    const { config } = await start({ db: '{"user":"plum","port":1}' }, yaml('db: safe://db'), {
      schema,
      env: { APP_DB_PORT: '2' },
    })
    expect([config.values.db, config.toJSON().db]).toEqual([
      { user: 'plum', port: 2 },
      { user: '[secret]', port: 2 },
    ])
  })

  test('can be a whole group or list, which other variables refine', async () => {
    const schema = { db: { user: t.string(), port: t.port(), motto: t.string() }, list: t.list(t.string()) }
    const env = {
      APP_DB: 'safe://db',
      APP_DB_PORT: '2',
      APP_DB_MOTTO: 'safe://a',
      APP_LIST: 'safe://list',
      APP_LIST_1: 'x',
    }
    const { config } = await start({ db: '{"user":"plum","port":1}', list: 'a,b', a: 'fig' }, {}, { schema, env })
    expect(config.values).toEqual({ db: { user: 'plum', port: 2, motto: 'fig' }, list: ['a', 'x'] })
    expect(config.toJSON().db).toMatchObject({ user: '[secret]', motto: '[secret]' })
  })

  test('is not asked for where it is shadowed, unset or unknown', async () => {
    const files = { ...yaml('a: safe://a\nb: safe://b\nc: safe://c'), 'config/local.yaml': 'a: x\nb: { $unset: true }' }
    const { asked, config } = await start({}, files, { schema: { a: t.string(), b: t.string({ optional: true }) } })
    expect([config.values, asked]).toEqual([{ a: 'x' }, []])
  })

  test('is only a whole literal text', async () => {
    const files = {
      ...yaml('inner: see safe://a\nexpanded: x\nbuilt: x\njoined: "safe:"\nanswered: safe://b\nother: ftp://a'),
      '.env': 'APP_EXPANDED=${X}\nAPP_BUILT=safe://${Y}',
      'config/local.yaml': 'joined: { $append: //a }',
    }
    const { config, asked } = await start({ a: 'plum', b: 'safe://a' }, files, { env: { X: 'safe://a', Y: 'a' } })
    const text = 'safe://a'
    expect(config.values).toEqual({
      inner: `see ${text}`,
      expanded: text,
      built: text,
      joined: text,
      answered: text,
      other: 'ftp://a',
    })
    expect(asked).toEqual(['b'])
  })

  test("'s answer is never a template or a marker", async () => {
    const secrets = { a: '${b}', b: '{"$unset":true}', c: '{"x":"safe://a","y":"${a}"}' }
    const schema = { a: t.string(), b: t.string(), c: t.map(t.string()) }
    const { config } = await start(secrets, { '.env': 'APP_A=safe://a\nAPP_B=safe://b\nAPP_C=safe://c' }, { schema })
    expect(config.values).toEqual({ a: secrets.a, b: secrets.b, c: JSON.parse(secrets.c) })
  })

  test('stays text once it is decrypted', async () => {
    const box = sandbox(yaml('motto: safe://a'))
    box.varve(['encrypt', 'motto'], { env: { VARVE_KEY: KEY } })
    const { config, asked } = await start({ a: 'plum' }, yaml(box.read('config/default.yaml')), { encryptionKeys: KEY })
    expect([config.get('motto'), asked]).toEqual(['safe://a', []])
  })
})

test('fifty references to ten secrets make ten requests, at most eight at once', async () => {
  let [requests, open, most] = [0, 0, 0]
  const safe = async () => {
    requests++
    most = Math.max(most, ++open)
    await new Promise(setImmediate)
    open--
    return '{"0":"a","1":"b","2":"c","3":"d","4":"e"}'
  }
  const list = Array.from({ length: 50 }, (_, at) => `safe://${at % 10}#${Math.floor(at / 10)}`)
  const sources = [fromObject({ list }), (values) => ({ first: values.list[0] })]
  const config = await loadConfig({ resolvers: { safe }, sources })
  expect(config.get('list').join('')).toBe([...'abcde'].map((letter) => letter.repeat(10)).join(''))
  expect({ requests, most }).toEqual({ requests: 10, most: 8 })
})

test('every failure is reported at once, with its key, reference, place and a hint', async () => {
  let hanging
  const answers = {
    'safe://missing': () => undefined,
    'safe://login': () => Promise.reject(new Error('the login was refused')),
    'safe://slow': (signal) => new Promise(() => (hanging = signal)),
    'safe://db': () => '{"user":"plum"}',
    'safe://text': () => 'plum',
    'safe://parse': () => JSON.parse('plum'),
  }
  const references = ['missing', 'login', 'slow', 'db#pasword', 'text#a', 'parse'].map((name) => `safe://${name}`)
  const box = sandbox(yaml(references.map((reference, at) => `k${at}: ${reference}\n`).join('')))
  const resolvers = { safe: (reference, { signal }) => answers[reference](signal) }
  const { issues, message } = await rejectionOf(
    loadConfig({ resolvers, limits: { resolveTimeout: 20 } }, box.options()),
  )
  expect(issues).toMatchObject(
    references.map((reference, at) => ({
      code: 'reference',
      path: `k${at}`,
      message: expect.stringContaining(reference),
      origin: { file: 'config/default.yaml', line: at + 1 },
      hint: expect.any(String),
    })),
  )
  expect(message).toMatch(/gave nothing.*login was refused.*within 20 ms.*no key pasword.*no JSON object.*not parse/s)
  expect(message).not.toContain('plum')
  expect(hanging.aborted).toBe(true)
})

test('loadConfigSync takes a resolver that answers at once, and names one that does not', () => {
  const { resolve, resolvers } = createSafe({ a: 'plum' })
  const sources = [fromObject({ a: 'safe://a' })]
  expect(loadConfigSync({ sources, resolvers: { safe: resolve } }).values).toEqual({ a: 'plum' })
  expect(errorOf(() => loadConfigSync({ sources, resolvers })).message).toContain('await loadConfig')
})

describe('a rotated secret', () => {
  const schema = { motto: t.string({ min: 3 }), port: t.port({ default: 1 }) }

  test('is an ordinary change on reload, and a bad one keeps the old', async () => {
    const { config, secrets } = await start({ a: 'plum' }, yaml('motto: safe://a'), { schema })
    const heard = []
    config.on('change', (changes) => heard.push(...changes))
    for (const bad of ['x', undefined]) {
      secrets.a = bad
      await rejectionOf(config.reload())
      expect(config.get('motto')).toBe('plum')
    }
    secrets.a = 'pear'
    await config.reload()
    expect(config.get('motto')).toBe('pear')
    expect(heard).toMatchObject([{ path: 'motto', previous: '[secret]', next: '[secret]' }])
    expect(config.redact('plum, then pear')).toBe('[secret], then [secret]')
  })

  test('arrives under watch, after an outage that holds up no other change', async () => {
    const { config, secrets, box } = await start({ a: 'plum' }, yaml('motto: safe://a'), {
      schema,
      watch: { refresh: 20 },
    })
    const errors = []
    config.on('error', (error) => errors.push(error))
    secrets.a = undefined
    await vi.waitFor(() => expect(errors[0]?.message).toContain('safe://a'), 20_000)
    box.write('config/default.yaml', 'motto: safe://a\nport: 2')
    await vi.waitFor(() => expect(config.values).toEqual({ motto: 'plum', port: 2 }), 20_000)
    secrets.a = 'pear'
    await vi.waitFor(() => expect(config.get('motto')).toBe('pear'), 20_000)
    expect(config.status().sources.filter(({ stale }) => stale)).toEqual([])
  })

  test('is no longer asked for once the configuration closes', async () => {
    const signals = []
    const safe = (_reference, { signal }) => (signals.push(signal) === 1 ? 'plum' : new Promise(() => {}))
    const definition = { resolvers: { safe }, watch: { refresh: 1 }, limits: { resolveTimeout: 600_000 } }
    const { config } = await start({}, yaml('motto: safe://a'), definition)
    await vi.waitFor(() => expect(signals).toHaveLength(2), 20_000)
    await config.close()
    expect(signals[1].aborted).toBe(true)
  })
})

describe('in memory', () => {
  test('set, merge and fork cannot add or move a reference', async () => {
    const schema = { a: t.string(), b: t.string({ default: '' }), list: t.list(t.string(), { default: [] }) }
    const { config, asked } = await start({ a: 'plum' }, yaml('a: safe://a'), { schema })
    for (const change of [
      () => config.set('b', 'safe://a'),
      () => config.set('list', 'x,safe://a'),
      () => config.merge({ b: { $replace: 'safe://a' } }),
      () => config.fork({ b: 'safe://a' }),
    ]) {
      expect(errorOf(change).message).toContain('cannot be set in memory')
    }
    expect([config.fork({ b: 'x' }).values, asked]).toEqual([{ a: 'plum', b: 'x', list: [] }, ['a']])
  })

  test('a change that uncovers an unresolved one throws', async () => {
    const { config } = await start({ a: 'plum' }, yaml('a: safe://a'))
    config.set('a', 'x')
    await config.reload()
    expect(errorOf(() => config.unset('a')).message).toContain('has not been resolved')
    expect(config.get('a')).toBe('x')
  })
})

describe('save', () => {
  test('tries a reference, and stores it unencrypted', async () => {
    const { config, box } = await start(
      { a: 'plum' },
      {},
      { encryptionKeys: KEY, schema: { token: t.string({ default: '' }) } },
    )
    expect((await rejectionOf(config.save({ token: 'safe://b' }))).message).toContain('no such secret')
    await config.save({ token: 'safe://a' })
    expect([config.get('token'), box.read('config/local.yaml')]).toEqual(['plum', 'token: safe://a\n'])
  })

  test('keeps the references of a list whose items move', async () => {
    const users = [
      { name: 'a', motto: 'safe://a' },
      { name: 'b', motto: 'safe://b' },
    ]
    const { config, box } = await start({ a: 'plum', b: 'pear' }, { 'config/local.json': { users } })
    await config.save({ users: [...config.values.users.slice(1), { name: 'c', motto: 'x' }] })
    expect(JSON.parse(box.read('config/local.json')).users).toEqual([users[1], { name: 'c', motto: 'x' }])
  })

  test('leaves the reference when it is given the group that was read', async () => {
    const db = { port: 1, motto: 'safe://a' }
    const { config, box } = await start({ a: 'plum' }, { 'config/local.json': { db } })
    await config.save({ db: { ...config.values.db, port: 2 } })
    expect(JSON.parse(box.read('config/local.json'))).toEqual({ db: { ...db, port: 2 } })
  })

  test.each([
    ['at its own key', ({ a }) => ({ a })],
    ['at another key', ({ a }) => ({ other: a })],
    ['inside a text', ({ a }) => ({ other: `pg://me:${a}@db` })],
    ["in a lower layer's list", ({ list }) => ({ list: [...list, 'x'] })],
    ['once converted', ({ pins }) => ({ pins: [...pins, 1] })],
  ])('never writes an answer %s', async (_name, change) => {
    const files = { ...yaml('a: safe://a\nlist: [safe://b]\npins: [safe://c]'), 'config/local.yaml': '' }
    const schema = { a: t.string(), other: t.string({ default: '' }), list: t.list(t.string()), pins: t.list(t.int()) }
    for (const encryptionKeys of [undefined, KEY]) {
      const { config, box } = await start({ a: 'plum-plum', b: 'fig', c: '4711' }, files, { schema, encryptionKeys })
      await config.save(change(config.values)).catch((error) => expect(error.message).toContain('a resolver answered'))
      expect(box.read('config/local.yaml')).not.toMatch(/plum|fig|4711|enc:/)
    }
  })
})

describe('a remote source', () => {
  const loadRemote = async (reference, options) => {
    const site = await startHttp({ motto: reference })
    onTestFinished(() => site.stop())
    const safe = createSafe({ 'shop/a': 'plum', 'admin/a': 'pear' })
    const sources = [fromObject({ own: 'safe://admin/a' }), fromHttp(site.url, options)]
    return loadConfig({ sources, resolvers: safe.resolvers })
  }

  test('may use the prefixes that it is given', async () => {
    expect((await loadRemote('safe://shop/a', { resolve: ['safe://shop/'] })).get('motto')).toBe('plum')
  })

  test.each([
    ['safe://shop/a', undefined],
    ['safe://admin/a', ['safe://shop/']],
    ['safe://shop/../admin/a', ['safe://shop/']],
    ['safe://shop/%2E%2e/admin/a', ['safe://shop/']],
  ])('may not use %s with %j', async (reference, resolve) => {
    const { issues } = await rejectionOf(loadRemote(reference, { resolve }))
    expect(issues).toMatchObject([{ path: 'motto', message: expect.stringContaining('may not read') }])
  })
})

test('the command checks all else with --offline, explains a reference, and leaves it unencrypted', () => {
  const box = sandbox({
    'varve.config.mjs': `import { t } from 'varve'
export default { resolvers: { safe: () => (console.error('asked'), '81') }, schema: { token: t.port(), size: t.int() } }`,
    ...yaml('token: safe://a\nsize: 1'),
  }).link()
  const varve = (line) => box.varve(line.split(' '), { env: { VARVE_KEY: KEY } })
  expect(varve('check --offline')).toMatchObject({ status: 0, stderr: expect.not.stringContaining('asked') })
  expect(varve('explain token').stdout).toContain('safe://a')
  expect(varve('encrypt token').stderr).toContain('a secret reference, which stays as it is')
  expect(varve('set token safe://b')).toMatchObject({ status: 0, stderr: expect.not.stringContaining('plain text') })
  expect(box.read('config/local.yaml')).toBe('token: safe://b\n')
  box.write('config/default.yaml', 'size: many')
  expect(varve('check --offline')).toMatchObject({ status: 1, stderr: expect.stringContaining('1 problem') })
})

test.each([
  ['encrypted:BDqDBibm4wsYqMpCjTQ6BsDHmMadg9K3dAt+Z9HPMfLE', 'dotenvx'],
  ['ENC[AES256_GCM,data:Tr7o,iv:1=,tag:k=,type:str]', 'SOPS'],
  ['op://shop/db/password', '1Password'],
  ['encrypted:true', undefined],
])('%s is left as it is, with a warning for %s', (a, tool) => {
  const { values, warnings } = loadConfigSync({ sources: [fromObject({ a })], onWarning() {} })
  expect(values).toEqual({ a })
  expect(warnings).toMatchObject(tool ? [{ path: 'a', message: expect.stringContaining(tool) }] : [])
})
