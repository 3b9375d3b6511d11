import { cpSync, readdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { extname, join } from 'node:path'
import { loadConfigSync } from 'varve'
import { describe, expect, test } from 'vitest'
import { corpus, hasCorpus } from '../support/needs.js'
import { errorOf, sandbox } from '../support/sandbox.js'

function init(box) {
  const { status, stderr } = box.link().varve(['init', '--name', 'shop', '--def', 'made.cjs'])
  expect(status, stderr).toBe(0)
  const definition = createRequire(import.meta.url)(box.path('made.cjs'))
  return { text: box.read('made.cjs'), stderr, load: (options) => loadConfigSync(definition, box.options(options)) }
}

test('a placeholder in an example is a required key, and no default', () => {
  const placeholders = ['your-bucket', '<host>', 'changeme', 'sk_xxxxxx', 'TODO', 'https://YOUR_DOMAIN/a', '[name]']
  const lines = placeholders.map((text, index) => `V${index}=${text}\n`).join('')
  const { load, text } = init(sandbox({ '.env.example': `${lines}FROM=me@example.com\nDRIVER=mysql\n` }))
  expect(errorOf(load).issues.map(({ code, path }) => `${code} ${path}`)).toEqual(
    placeholders.map((_text, index) => `required V${index}`),
  )
  expect(text).toContain("FROM: t.string({ optional: true, env: 'FROM' })")
  expect(text).toContain("default: 'mysql'")
})

test('text stays text, and a list is a list', () => {
  const pem = `-----BEGIN PUBLIC KEY-----\n${'MFwwDQYJKoZIhvcNAQEBBQADSwAwSAJB'.repeat(2)}\n-----END PUBLIC KEY-----`
  const texts = {
    PHONE: '+4915112345',
    CHAT_ID: '123456789',
    MONGO: 'mongodb://a:1,b:2/shop',
    CRON: '1,15 * * * *',
    BASE: 'ou=a,dc=b',
    PRICE: '1,50',
    TITLE: 'Hello, world',
    JWT_PUBLIC_KEY: pem,
  }
  const lists = 'HOSTS=a.test,b.test\nORIGINS=https://a.test, https://b.test\nPORTS=80,443\n'
  const { load, text } = init(
    sandbox({
      '.env': Object.entries(texts).reduce((all, [name, value]) => `${all}${name}="${value}"\n`, lists),
      '.env.example': 'HOSTS=a.test\n',
      'config/default.yaml': 'fax: +4915112345\nzips: [01234]\nversion: 1.10\nrate: 0.50\nshare: 1\n',
      '.env.local': 'SHARE=0.5\n',
    }),
  )
  expect(JSON.parse(JSON.stringify(load()))).toEqual({
    ...texts,
    ...{ HOSTS: ['a.test', 'b.test'], ORIGINS: ['https://a.test', 'https://b.test'], PORTS: [80, 443] },
    ...{ fax: '+4915112345', zips: ['01234'], version: '1.10', rate: 0.5, share: 0.5 },
  })
  expect(text).toContain("HOSTS: t.list(t.string(), { default: ['a.test']")
  expect(text).toContain('ORIGINS: t.list(t.url()')
})

test('a key that a variable gives a whole document takes new keys', () => {
  const mapped = (name) => ({ __name: name, __format: 'json' })
  const { load } = init(
    sandbox({
      'config/default.json': { limits: { a: 1 }, peers: [{ host: 'a' }] },
      'config/custom-environment-variables.json': { limits: mapped('LIMITS'), peers: mapped('PEERS') },
    }),
  )
  const config = load({ env: { LIMITS: '{"b":2}', PEERS: '[{"host":"b","port":1}]' } })
  expect([config.values, config.warnings]).toEqual([{ limits: { a: 1, b: 2 }, peers: [{ host: 'b', port: 1 }] }, []])
})

test('comments become docs, unless they may hold a secret', () => {
  const { text } = init(
    sandbox({
      '.env.example':
        '# Title\n\n# -----\n# How many\n# to start\nWORKERS=4\nA="x # y" # Inline\n# Signs cookies\nSECRET=\n# For caching\n# REDIS_URL=medlar1\nB=1\n',
      '.env': '# was medlar2\nDB_PASSWORD=x\n# see https://a:medlar3@b.test\nC=1\n',
      'config/default.yaml': '# The database\ndb:\n  # password: medlar4\n  host: a\n  port: 1 # Where it listens\n',
    }),
  )
  expect([...text.matchAll(/doc: '(.*?)'/g)].map(([, doc]) => doc)).toEqual([
    ...['Where it listens', 'The database', 'How many to start', 'Inline', 'Signs cookies', 'For caching'],
  ])
  expect(text).toContain('REDIS_URL: t.string({ optional: true')
  expect(text).not.toContain('medlar')
})

test('every variable is declared or named, and so is every file', () => {
  const env = {
    SHOP_CONFIG: 'a',
    SHOP_PROFILE: 'b',
    PORT: '1x',
    SHOP_PORT: '2x',
    api_url: 'c',
    API_URL: 'd',
    'a.b': 'e',
  }
  const lines = Object.entries({ ...env, NODE_ENV: 'production' }).map((pair) => pair.join('='))
  const { load, stderr } = init(sandbox({ '.env': lines.join('\n'), '.env.vault': '', 'config/mail.php': '' }))
  expect([load().values, load().warnings]).toEqual([env, []])
  expect(stderr).toMatch(/left out NODE_ENV: .*\nleft out .env.vault, config\/mail.php: /)
})

describe('--update', () => {
  const definition = (schema) =>
    `import { t } from 'varve'\n// schema: { is below\nexport default { name: 'shop', schema: ${schema} }\n`

  test('adds what came later, and keeps what was written by hand', () => {
    const db = "  db: t.group({ url: t.string({ pattern: /^[{']/, optional: true }) }), // mine }\n"
    const box = sandbox({
      'varve.config.mjs': definition(
        `{\n  level: t.string({ env: 'LOG', doc: 'a, }' }),\n  port: 1,\n${db}  size: 1 // last\n}`,
      ),
      'config/default.yaml': 'db: { pool_size: 2 }\nmail: { host: mx }\n',
      '.env': 'LOG=info\nSHOP_SIZE=2\nPORT=3\n# New\nWORKERS=4\n',
    })
    const { status, stderr } = box.varve(['init', '--update'])
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/^added db.pool_size, mail, WORKERS .*\nleft out PORT: .*env: 'PORT'/),
    ])
    const text = box.read('varve.config.mjs')
    expect(text).toContain(
      "// mine }\n  size: 1, // last\n  mail: {\n    host: t.string({ default: 'mx' }),\n  },\n  WORKERS",
    )
    expect(JSON.parse(box.varve(['print']).stdout)).toMatchObject({ db: { pool_size: 2 }, size: 2, WORKERS: 4 })
    expect(box.varve(['init', '--update']).stderr).toContain('lacks no key')
    expect(box.read('varve.config.mjs')).toBe(text)
  })

  test.each(["(await import('zod')).object({})", "{}, schema: { a: 'overrides the first' }"])(
    'prints the fields where it cannot add them to %s',
    (schema) => {
      const box = sandbox({ 'varve.config.mjs': definition(schema), '.env': 'WORKERS=4\n' }).link('zod')
      expect(box.varve(['init', '--update'])).toMatchObject({
        status: 1,
        stdout: "WORKERS: t.int({ env: 'WORKERS' }),\n",
      })
      expect(box.read('varve.config.mjs')).toBe(definition(schema))
      expect(readdirSync(box.cwd).sort()).toEqual(['.env', 'node_modules', 'varve.config.mjs'])
    },
  )
})

test
  .skipIf(!hasCorpus('init on real applications'))
  .each([
    'ghost/defaults.json',
    'gogs/app.ini',
    'supabase-cli/config.toml',
    'telegraf/telegraf.conf',
    'prometheus-helm/charts/prometheus/values.yaml',
    'devcontainers/node-postgres.devcontainer.json',
    'laravel/.env.example',
  ])('%s loads with no warning, and as it did before', (file) => {
  const box = sandbox()
  const isVariables = file.includes('.env')
  const places = isVariables ? ['.env', '.env.example'] : [`config/default${extname(file).replace('conf', 'toml')}`]
  for (const place of places) cpSync(join(corpus, 'apps', file), box.path(place))
  const before = loadConfigSync({}, box.options()).values
  const { values, warnings } = init(box).load()
  expect(warnings).toEqual([])
  const asText = (all) => Object.entries(all).map((pair) => pair.join('='))
  expect(isVariables ? asText(values) : values).toEqual(isVariables ? asText(before) : before)
})

test('where the compiler has src as its root, the definition goes there, and is found from there', () => {
  const box = sandbox({
    'package.json': {},
    'tsconfig.json': { compilerOptions: { rootDir: './src' } },
    'example.env': 'A=1\n',
  })
  expect(box.varve(['init']).stderr).toContain('wrote src/varve.config.ts with 1 setting')
  box.write('.env', 'B=2\n')
  expect(box.varve(['init', '--update', '--cwd', 'src']).stderr).toBe('added B to src/varve.config.ts\n')
})

test('no password is copied from a key, or from beside its name', () => {
  const box = sandbox({
    'config/default.json': {
      weights: { 'postgres://app:plum@db/shop': 1 },
      args: ['--token', 'plum'],
      env: [{ name: 'DB_PASSWORD', value: 'plum' }],
    },
  })
  const { text, load } = init(box)
  expect(text).not.toContain('plum')
  expect(load().values).toEqual(JSON.parse(box.read('config/default.json')))
})

test('it names the lines that dotenv reads otherwise, and only those', () => {
  const unlike = ['A=plum#7', 'B=#fff', 'C=a b#c', 'D="a\\\\b"', 'E=${A}', 'F="x${A}"']
  const alike = ['G=a #b#c', 'H="a#b"', "I='${A}'", 'J="a\\nb"', 'K= # c', 'L=1 # ${A}', 'M=a\\\\b', 'N=']
  const { stderr } = init(sandbox({ '.env': [...unlike, ...alike].join('\n') }))
  expect(stderr.match(/^.*(?=: unlike in dotenv)/gm)).toEqual([
    'A (.env:1), B (.env:2), C (.env:3)',
    'D (.env:4)',
    'E (.env:5), F (.env:6)',
  ])
  expect(stderr).not.toContain('plum')
})

test('a secret reference stands for a secret, and is no URL', () => {
  const { text } = init(sandbox({ 'config/default.yaml': 'motto: pass://shop/a', '.env': 'MAIL=op://a/b/c' }))
  expect(text).toContain('motto: t.string({ secret: true })')
  expect(text).toContain("MAIL: t.string({ secret: true, env: 'MAIL' })")

  const box = sandbox({
    'varve.config.mjs': `import { t } from 'varve'
export default { resolvers: { safe: () => 'fig' }, schema: {
  port: t.port({ default: 1 }),
} }`,
    '.env': 'OTHER=safe://other',
  }).link()
  expect(box.varve(['init', '--update']).status).toBe(0)
  expect(box.varve(['get', 'OTHER', '--reveal']).stdout).toBe('fig\n')
})
