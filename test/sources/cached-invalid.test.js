import { cached, fromFile, fromObject, loadConfigSync, mount } from 'varve'
import { describe, expect, test } from 'vitest'
import { open, schema, schemaText, shown, statusOf, until, watch } from '../remote/support.js'
import { rejectionOf, sandbox } from '../support/sandbox.js'
import { file, setUp } from './cached-support.js'

const ifInvalid = true

/** A good copy, and a server that has since been given an invalid value. */
async function spoil() {
  const parts = await setUp({ banner: 'one', db: { poolSize: 3 } })
  await open(parts.source())
  parts.server.answer = { banner: 'two', db: { poolSize: 0 } }
  return parts
}

describe('ifInvalid', () => {
  test('a process starts from the copy, says why, keeps the copy, and catches up', async () => {
    const { server, source, stored } = await spoil()
    const config = await watch(source({ ifInvalid }, { poll: 20 }))
    expect(config.values).toMatchObject({ banner: 'one', db: { poolSize: 3 } })
    expect(config.warnings).toMatchObject([{ code: 'stale', message: expect.stringContaining('db.poolSize: ') }])
    expect(statusOf(config).stale).toBe(true)
    expect(shown(statusOf(config).error)).toContain('db.poolSize')
    await rejectionOf(config.reload())
    expect(stored().layers[0].values.banner).toBe('one')
    server.answer = { banner: 'three' }
    await until(() => expect([config.values.banner, statusOf(config).stale]).toEqual(['three', false]))
    await until(() => expect(stored().layers[0].values).toEqual({ banner: 'three' }))
  })

  test('the start fails with the issue without the option, without a copy, or past maxAge', async () => {
    const { box, source, age } = await spoil()
    age(2 * 3600_000)
    for (const options of [{}, { ifInvalid, file: box.path('none.json') }, { ifInvalid, maxAge: '1h' }]) {
      expect((await rejectionOf(open(source(options)))).issues).toMatchObject([{ path: 'db.poolSize' }])
    }
  })

  test('a fault that lies elsewhere still fails the start', async () => {
    const { source } = await spoil()
    const { issues } = await rejectionOf(open([source({ ifInvalid }), fromObject({ quotas: { a: 'many' } })]))
    expect(issues.map(({ path }) => path)).toEqual(['db.poolSize', 'quotas.a'])
  })

  test('only the sources that need it start from their copies, also when mounted and synchronous', async () => {
    const box = sandbox({ 'a.json': { banner: 'one' }, 'b.json': { poolSize: 3 } })
    const sources = [
      cached(fromFile('a.json'), { file: 'a.copy', ifInvalid }),
      mount('db', cached(fromFile('b.json'), { file: 'b.copy', ifInvalid })),
    ]
    const load = () => loadConfigSync({ schema, sources, cwd: box.cwd, env: {}, onWarning() {} }).values
    await open(sources, { cwd: box.cwd })
    box.write('a.json', { banner: [] })
    box.write('b.json', { poolSize: 0 })
    expect(load()).toMatchObject({ banner: 'one', db: { poolSize: 3 } })
    box.write('a.json', { banner: 'two' })
    expect((await open(sources, { cwd: box.cwd })).values).toMatchObject({ banner: 'two', db: { poolSize: 3 } })
  })

  test('such a process follows its other sources, and can save the cure', async () => {
    const box = sandbox({ 'a.json': { db: { poolSize: 3 } }, 'b.json': {} })
    const sources = [cached(fromFile('a.json'), { file, ifInvalid }), fromFile('b.json')]
    await open(sources, { cwd: box.cwd })
    box.write('a.json', { banner: 'two', db: { poolSize: 0 } })
    const config = await watch(sources, { cwd: box.cwd })
    box.write('b.json', { zones: ['east'] })
    await until(() => expect(config.values).toMatchObject({ zones: ['east'], db: { poolSize: 3 } }))
    await config.save({ 'db.poolSize': 4 }, { to: 'a.json' })
    expect(config.values).toMatchObject({ banner: 'two', db: { poolSize: 4 } })
    expect(statusOf(config).stale).toBe(false)
  })

  test('a function is asked again until it is mended', async () => {
    const { cwd } = sandbox()
    let poolSize = 3
    const source = cached(async () => ({ db: { poolSize } }), { file, ifInvalid })
    await open(source, { cwd })
    poolSize = 0
    const config = await watch(source, { cwd })
    poolSize = 4
    await until(() => expect(config.values.db.poolSize).toBe(4))
  })

  test.each([
    ['is invalid', 'db: { poolSize: 0 }', 'db.poolSize', 0],
    ['is invalid, with a young copy', 'db: { poolSize: 0 }', 'db.poolSize', 60_000],
    ['does not parse', 'db: {', 'a.yaml', 0],
  ])('varve check fails while the source %s, and other verbs do not', (_what, text, named, ttl) => {
    const definition = `import { cached, defineConfig, fromFile, t } from 'varve'
      export default defineConfig({ schema: ${schemaText}, sources: [cached(fromFile('a.yaml'), { file: 'copy', ifInvalid: true, ttl: ${ttl} })] })`
    const box = sandbox({ 'varve.config.mjs': definition, 'a.yaml': 'db: { poolSize: 3 }' }).link()
    expect(box.varve(['get', 'db.poolSize']).stdout).toBe('3\n')
    box.write('a.yaml', text)
    const { status, stdout, stderr } = box.varve(['check'])
    expect([status, stdout + stderr]).toEqual([1, expect.stringContaining(named)])
    expect(box.varve(['get', 'db.poolSize']).stdout).toBe('3\n')
    expect(box.varve(['run', '--', process.execPath, '-p', 'process.env.DB_POOL_SIZE']).stdout).toBe('3\n')
  })
})
