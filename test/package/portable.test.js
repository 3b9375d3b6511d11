// The package where there is no Node: bundled for the web, and run in a context that has only the web's globals.
import { runInNewContext } from 'node:vm'
import { build } from 'esbuild'
import * as varve from 'varve'
import * as core from 'varve/core'
import { describe, expect, test } from 'vitest'
import { errorOf, rejectionOf, sandbox } from '../support/sandbox.js'

const WEB = { URL, AbortController, TextEncoder, TextDecoder, atob, setTimeout, clearTimeout, structuredClone }

async function runWithoutNode(contents, options) {
  const { cwd } = sandbox().link('zod')
  const stdin = { contents, resolveDir: cwd }
  const { outputFiles, warnings } = await build({
    stdin,
    bundle: true,
    write: false,
    format: 'iife',
    logLevel: 'silent',
    ...options,
  })
  expect(warnings).toEqual([])
  const warned = []
  const result = await new Promise((done, fail) =>
    runInNewContext(outputFiles[0].text, { ...WEB, done, fail, console: { warn: (text) => warned.push(text) } }),
  )
  return JSON.parse(JSON.stringify({ ...result, warned }))
}

const program = (
  entry,
) => `import { ConfigError, fromEnv, fromObject, loadConfig, loadConfigSync, mount, t } from '${entry}'
  import { z } from 'zod'
  const run = async () => {
    const schema = { port: t.port(), ip: t.ip({ default: '::1' }), day: t.date({ default: '2030-01-31' }), db: { host: 'h', password: t.string() },
      zones: t.list(t.string()), cache: z.object({ ttl: z.number().default(5) }) }
    const env = { SHOP_PORT: '81', SHOP_DB: { host: 'edge' }, SHOP_DB_PASSWORD: 'vault://db', SHOP_ZONES: ['a'], SHOP_PROT: '1', KV: new Map() }
    const config = await loadConfig({ name: 'shop', schema, resolvers: { vault: async () => 'plum' }, derive: ({ db }) => ({ dsn2: btoaLike(db.password) }) }, { env })
    const heard = []
    config.subscribe('day', () => heard.push('day'))
    config.subscribe('port', (port) => heard.push(port))
    config.set('port', 82)
    await config.reload()
    const error = await loadConfig({ schema: { port: t.port() } }).catch((error) => error)
    return { values: config, origin: config.explain('db.host').origin, heard, error: error instanceof ConfigError && error.message }
  }
  const btoaLike = (text) => 'x:' + text
  run().then(done, fail)`

describe.each([
  ['varve/core', 'a browser', {}],
  ['varve', 'a browser', {}],
  ['varve', 'a Worker', { conditions: ['workerd', 'worker', 'browser'] }],
  ['varve', 'no conditions at all', { platform: 'neutral', conditions: [], mainFields: ['module', 'main'] }],
])('%s, bundled for %s', (entry, _where, options) => {
  test('loads bindings, explains, changes and reports', async () => {
    expect(await runWithoutNode(program(entry), options)).toEqual({
      values: {
        ...{ port: 82, ip: '::1', day: '2030-01-31T00:00:00.000Z', zones: ['a'], cache: { ttl: 5 } },
        ...{ db: { host: 'edge', password: '[secret]' }, dsn2: '[secret]' },
      },
      origin: { source: 'env', variable: 'SHOP_DB' },
      heard: [82],
      error: expect.stringMatching(/port +is required\s+set PORT/),
      warned: ['ConfigWarning: shop: SHOP_PROT matches no setting. Did you mean SHOP_PORT?'],
    })
  })
})

test('with no file system, a file source is an issue that says so', async () => {
  const contents = `import { fromFile, fromFolder, loadConfig } from 'varve'
    loadConfig({ sources: [fromFile('app.yaml'), fromFolder('conf')] }).then(fail, ({ issues }) => done({ issues }))`
  const { issues } = await runWithoutNode(contents)
  expect(issues.map(({ message }) => message)).toEqual(
    ['app.yaml', 'conf'].map((path) => `${path} cannot be read, since this runtime has no file system`),
  )
})

test('what varve/core leaves out is an issue that says to import varve', async () => {
  const schema = { password: core.t.string({ optional: true }) }
  const load = (more) => core.loadConfigSync({ name: 'shop', schema }, { env: {}, ...more })
  const errors = [
    errorOf(() => load({ env: { SHOP_PASSWORD_FILE: '/run/secrets/db' } })),
    errorOf(() => load({ env: { SHOP_PASSWORD: 'enc:eyJhbGciOiJkaXIi' } })),
    errorOf(() => load({ argv: ['--password', 'x'] })),
    errorOf(() => load().stringify('yaml')),
    await rejectionOf(load().save({ password: 'x' })),
  ]
  for (const { issues } of errors) expect(issues).toMatchObject([{ hint: "import from 'varve' instead" }])
  expect(
    load()
      .status()
      .sources.map(({ name }) => name),
  ).toEqual(['env'])
})

test('a definition made with either entry loads with the other, and there is one ConfigError', () => {
  const box = sandbox({ 'app.yaml': 'port: 81' })
  const made = ({ defineConfig, t }, sources) => defineConfig({ schema: { port: t.port() }, sources })
  expect(core.loadConfigSync(made(varve, [varve.fromFile('app.yaml')]), box.options()).values).toEqual({ port: 81 })
  expect(varve.loadConfigSync(made(core, [core.fromEnv()]), { env: { PORT: '82' } }).values).toEqual({ port: 82 })
  expect(core.ConfigError).toBe(varve.ConfigError)
})
