// Has each resolver answer with the marker, and looks for it in every way out: what is shown, and what is stored.
import { readdirSync, statSync } from 'node:fs'
import { cached, commandResolver, fromFile, loadConfig, t } from 'varve'
import { parameterStore, secretsManager } from 'varve/aws'
import { fromHttp } from 'varve/http'
import { vault } from 'varve/vault'
import { describe, expect, onTestFinished, test } from 'vitest'
import { rejectionOf, sandbox } from '../support/sandbox.js'
import { secure, startAws } from '../support/servers/aws.js'
import { startHttp } from '../support/servers/http.js'
import { startVault } from '../support/servers/vault.js'
import { served } from '../ui/support.js'
import { expectHidden, MARKER } from './support.js'

/** Each starts a store that holds `{ "motto": ... }` as `shop/db`, and gives its resolver and a way to rotate it. */
const STORES = {
  async function() {
    let answer
    return [async () => answer, (data) => (answer = JSON.stringify(data))]
  },
  async commandResolver() {
    const box = sandbox()
    return [commandResolver(['sh', '-c', 'cat "$0/$1"', box.cwd]), (data) => box.write('shop/db', data)]
  },
  async secretsManager() {
    const aws = await startAws()
    return [secretsManager(aws.secretsClient()), (data) => (aws.secrets['shop/db'] = JSON.stringify(data))]
  },
  async parameterStore() {
    const aws = await startAws()
    return [parameterStore(aws.ssmClient()), (data) => (aws.parameters['/shop/db'] = secure(JSON.stringify(data)))]
  },
  async vault() {
    const server = await startVault({}, { mounts: ['shop'], tokens: { [`${MARKER}token`]: '' } })
    return [vault({ url: server.url, token: `${MARKER}token` }), (data) => (server.secrets['shop/db'] = data)]
  },
}

const REFERENCE = 'safe://shop/db#motto'
const readAll = (box) =>
  readdirSync(box.cwd, { recursive: true })
    .filter((file) => statSync(box.path(file)).isFile())
    .map(box.read)

describe.each(Object.keys(STORES))('an answer of %s', (name) => {
  const startStore = async () => {
    const [safe, rotate] = await STORES[name]()
    rotate({ motto: `${MARKER}1`, unused: `${MARKER}9` })
    return { resolvers: { safe }, rotate }
  }

  test('is not in what is shown, on the page, in a cache or in a saved file', async () => {
    const { resolvers, rotate } = await startStore()
    const site = await startHttp({ remote: REFERENCE })
    onTestFinished(() => site.stop())
    const remote = cached(fromHttp(site.url, { resolve: ['safe://shop/'] }), { file: 'cache.json' })
    const { config, box, warnings, ...page } = await served({
      resolvers,
      files: { 'own.yaml': `db:\n  motto: ${REFERENCE}\n  port: 1\nlist: [${REFERENCE}]\n` },
      sources: [remote, fromFile('own.yaml')],
      derive: ({ db }) => ({ line: `motto=${db.motto}` }),
    })
    const heard = []
    for (const event of ['change', 'read', 'save', 'error']) config.on(event, (...payload) => heard.push(payload))
    config.subscribe('db', (next, previous) => expect.fail(JSON.stringify([next, previous])))
    const { values: first } = config

    rotate({ motto: `${MARKER}2` })
    await config.reload()
    await config.save({ db: { ...config.values.db, port: 2 }, list: ['a', ...config.values.list] })
    expect(await page.save({ 'db.port': 3 })).toMatchObject({ status: 200 })
    await Promise.all([page.layout(), page.state()])
    rotate({ other: MARKER })
    const error = await rejectionOf(config.reload())

    expect(config.values).toMatchObject({ remote: `${MARKER}2`, db: { port: 3 }, list: ['a', `${MARKER}2`] })
    expect([box.read('cache.json'), box.read('own.yaml')]).toEqual(Array(2).fill(expect.stringContaining(REFERENCE)))
    expectHidden(config, first, first.db, config.values, JSON.stringify(config), config.stringify('env'))
    expectHidden(config.explain(), config.explain('db.motto'), config.layers, config.status(), config.help())
    expectHidden(error, heard, warnings, page.heard, readAll(box), config.redact(`${MARKER}1 ${MARKER}2`))
  })

  test('is in no error', async () => {
    const { resolvers } = await startStore()
    const quote = (text) => `${text} will not do`
    const schema = { a: t.int(), b: t.string({ check: quote }), c: { d: t.int() }, e: t.string(), f: t.map(t.int()) }
    const [whole, absent] = ['safe://shop/db', 'safe://shop/db#absent']
    const box = sandbox({ 'config/default.json': { a: REFERENCE, b: whole, c: REFERENCE, e: absent, f: whole } })
    const error = await rejectionOf(loadConfig({ schema, resolvers }, box.options()))
    expect(new Set(error.issues.map(({ path }) => path[0]))).toEqual(new Set('abcef'))
    expectHidden(error, JSON.stringify(error))
  })
})

test('an answer is in no output of the command, and reaches the program that `run` starts', () => {
  const box = sandbox({
    'varve.config.mjs': `import { commandResolver, t } from 'varve'
export default { name: 'app', resolvers: { env: commandResolver(['printenv']) }, schema: { motto: t.string({ max: 20 }) } }`,
    'config/default.yaml': 'motto: env://SHORT',
    'config/bad.yaml': 'motto: env://LONG',
  }).link()
  const env = { SHORT: MARKER, LONG: MARKER + MARKER }
  for (const [line, expected, words] of [
    ['print', 0, /\[secret\]/],
    ['explain motto --json', 0, /env:\/\/SHORT/],
    ['get motto', 1, /add --reveal/],
    ['check --profile bad', 1, /at most 20/],
    ['run --profile bad -- true', 1, /at most 20/],
    ['set motto env://LONG', 1, /at most 20/],
    [`run -- sh -c echo\t\${#APP_MOTTO}`, 0, /^13\n$/],
  ]) {
    const { stdout, stderr, status } = box.varve(line.split(' '), { env })
    expect([line, status, stdout + stderr]).toEqual([line, expected, expect.stringMatching(words)])
    expectHidden(stdout, stderr)
  }
})
