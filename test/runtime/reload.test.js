import { fromFile, fromObject, loadConfig, loadConfigSync } from 'varve'
import { describe, expect, test, vi } from 'vitest'
import { rejectionOf, sandbox } from '../support/sandbox.js'
import { briefly, open, remote, until } from './support.js'

const staleOnes = (config) =>
  config.status().sources.flatMap(({ name, stale, error }) => (stale ? `${name}${error ? '!' : ''}` : []))

describe('reload', () => {
  const files = { 'config/default.yaml': 'port: 80\ndb:\n  host: a\n', 'config/local.yaml': 'port: 81\nbanner: hi\n' }

  test('rebuilds every layer: a deleted key falls back or goes, and the rest keeps its identity', async () => {
    const { config, box } = await open({}, files)
    const { db } = config.values
    box.write('config/local.yaml', '# nothing\n')
    await config.reload()
    expect([config.values.port, config.values.banner]).toEqual([80, undefined])
    expect(config.values.db).toBe(db)
  })

  test('of the same content keeps the snapshot, and repeats no warning', async () => {
    const { config, warnings, changes } = await open({}, { 'config/default.yaml': 'stray: 1\n' })
    const before = config.values
    await config.reload()
    expect(config.values).toBe(before)
    expect([warnings.length, config.warnings.length, changes.length]).toEqual([1, 1, 0])
  })

  test('that fails keeps the old values, rejects, fires error, and blames the source until it is mended', async () => {
    const { config, box, errors } = await open({}, files)
    const before = config.values
    const { loadedAt } = config.status().sources[1]
    box.write('config/default.yaml', 'level: warn\n')
    box.write('config/local.yaml', 'banner: hi\nport: many\n')
    const error = await rejectionOf(config.reload())
    expect(error.message).toContain('config/local.yaml:2:7')
    expect(errors).toEqual([error])
    expect(config.values).toBe(before)
    expect(config.status().sources[1]).toEqual({ name: 'config/local.yaml', loadedAt, stale: true, error })
    expect(staleOnes(config)).toEqual(['config/default.yaml', 'config/local.yaml!'])
    config.set('level', 'debug')
    expect(staleOnes(config)).toHaveLength(2)
    box.write('config/local.yaml', 'port: 82\n')
    await config.reload()
    expect([config.values.port, staleOnes(config)]).toEqual([82, []])
  })

  test('that fails unheard is a warning, which is taken back on recovery', async () => {
    const { config, box, warnings, stopHearingErrors } = await open({}, files)
    stopHearingErrors()
    box.write('config/local.yaml', 'level: debgu\n')
    await rejectionOf(config.reload())
    expect(warnings).toMatchObject([{ path: 'level', hint: 'Did you mean "debug"? The last good values stay in use' }])
    expect(config.warnings).toEqual(warnings)
    box.write('config/local.yaml', '')
    await config.reload()
    expect(config.warnings).toEqual([])
  })

  test('runs a function source again, which set does not', async () => {
    const compute = vi.fn(({ port }) => ({ banner: `on ${port}` }))
    const { config, box } = await open({ sources: [fromFile('app.json'), compute] }, { 'app.json': { port: 1 } })
    config.set('level', 'warn')
    box.write('app.json', { port: 2 })
    await config.reload()
    expect([config.values.banner, compute.mock.calls.length]).toEqual(['on 2', 2])
  })

  test('may take async sources after a sync load', async () => {
    const config = loadConfigSync({ sources: [fromObject({ a: 1 })] })
    await config.reload({ sources: [remote({ a: 2 })] })
    expect(config.values).toEqual({ a: 2 })
  })

  test.each([
    ['cjs', (port) => `module.exports = { port: ${port} }`],
    ['mjs', (port) => `export default { port: ${port} }`],
  ])('runs a changed .%s module again', (extension, textOf) => {
    const file = `config/default.${extension}`
    const script = `
      import { writeFileSync } from 'node:fs'
      import { loadConfig } from 'varve'
      const config = await loadConfig()
      for (const text of ${JSON.stringify([textOf(2), textOf('('), textOf(3), textOf(1)])}) {
        writeFileSync('${file}', text)
        console.log(await config.reload().then(() => config.get('port'), (error) => error.issues[0].code))
      }`
    const box = sandbox({ [file]: textOf(1), 'main.mjs': script }).link()
    expect(box.node(['main.mjs']).stdout).toBe('2\nsyntax\n3\n1\n')
  })
})

describe('reload with new sources', () => {
  test('replaces the list, keeps what was set, and follows the new sources alone', async () => {
    const [old, next] = [remote({ port: 1 }, 'old'), remote({ port: 2 }, 'next')]
    const { config } = await open({ sources: [old], watch: true })
    config.set('level', 'warn')
    await config.reload({ sources: [next] })
    expect(config.values).toMatchObject({ port: 2, level: 'warn' })
    expect([old.context.signal.aborted, next.context.signal.aborted]).toEqual([true, false])
    old.push({ port: 3 })
    next.push({ port: 4 })
    await until(() => expect(config.values.port).toBe(4))
    expect([old.loads, config.status().sources.map(({ name }) => name)]).toEqual([1, ['next']])
  })

  test('keeps the old list if the new one is not valid', async () => {
    const [old, next] = [remote({ port: 1 }, 'old'), remote({ port: -1 }, 'next')]
    const { config } = await open({ sources: [old], watch: true })
    await rejectionOf(config.reload({ sources: [next] }))
    expect([old.context.signal.aborted, next.context.signal.aborted, next.changed]).toEqual([false, true, undefined])
    expect(staleOnes(config)).toEqual([])
    old.push({ port: 3 })
    await until(() => expect(config.values.port).toBe(3))
  })
})

describe('overlapping calls', () => {
  test('a set during a reload stays, and shows at once', async () => {
    const source = remote({ port: 1 })
    const { config } = await open({ sources: [source] })
    source.values = { port: 2 }
    const load = source.hold('load')
    const reloading = config.reload()
    await load.reached
    config.set('level', 'warn')
    expect(config.values).toMatchObject({ port: 1, level: 'warn' })
    load.release()
    await reloading
    expect(config.values).toMatchObject({ port: 2, level: 'warn' })
  })

  test('a slow reload cannot undo a later one', async () => {
    const source = remote({ port: 1 })
    const { config } = await open({ sources: [source] })
    const load = source.hold('load')
    const slow = config.reload()
    await load.reached
    source.values = { port: 2 }
    const later = config.reload()
    load.release()
    await Promise.all([slow, later])
    expect(config.values.port).toBe(2)
  })
})

describe('sources that say when they change', () => {
  const openTwo = async (more = {}, above = []) => {
    const [one, two] = [remote({}, 'one'), remote({}, 'two')]
    return { one, two, ...(await open({ sources: [one, two, above], watch: true, ...more })) }
  }

  test('are not followed without watch', async () => {
    const { one } = await openTwo({ watch: false })
    expect(one.changed).toBeUndefined()
  })

  test('are read alone, once for a burst, and again for a change during the read', async () => {
    const { one, two, config } = await openTwo()
    const load = one.hold('load')
    for (let port = 1; port <= 50; port++) one.push({ port })
    await load.reached
    expect(one.context.prompted).toBe(true)
    one.push({ port: 51 })
    load.release()
    await until(() => expect(config.values.port).toBe(51))
    expect([one.loads, two.loads]).toEqual([3, 1])
  })

  test.each([
    ['is invalid', (source) => source.push({ port: -1 })],
    ['is down', (source) => Object.assign(source, { failure: new Error('down') }).changed()],
  ])('one that %s holds up no other, is reported once, and recovers', async (_how, spoil) => {
    const { one, two, config, errors } = await openTwo()
    spoil(one)
    await until(() => expect(errors).toHaveLength(1))
    one.changed()
    await until(() => expect(one.loads).toBe(3))
    two.push({ level: 'warn' })
    await until(() => expect(config.values.level).toBe('warn'))
    expect([staleOnes(config), errors.length]).toEqual([['one!'], 1])
    one.failure = undefined
    one.push({})
    await until(() => expect(staleOnes(config)).toEqual([]))
  })

  const check = ({ port, db }) => (port === db.poolSize ? [] : [{ path: 'port', message: 'must match' }])
  const matched = { check: (values) => (values.port === 3000 && values.db.poolSize === 10 ? [] : check(values)) }

  test('a refused change is taken once another source makes it valid', async () => {
    const { one, two, config, errors } = await openTwo(matched)
    one.push({ port: 5 })
    await until(() => expect(errors).toHaveLength(1))
    two.push({ db: { poolSize: 5 } })
    await until(() => expect(config.values.port).toBe(5))
    expect(staleOnes(config)).toEqual([])
  })

  test('but not if its source has failed since', async () => {
    const { one, two, config, errors } = await openTwo(matched)
    one.push({ port: 5 })
    await until(() => expect(errors).toHaveLength(1))
    Object.assign(one, { failure: new Error('down') }).changed()
    await until(() => expect(errors).toHaveLength(2))
    two.push({ db: { poolSize: 5 } })
    await until(() => expect(errors).toHaveLength(3))
    expect([config.values.port, staleOnes(config)]).toEqual([3000, ['one!', 'two!']])
  })

  test('a function source never keeps what it made of refused values', async () => {
    const { one, two, config, errors } = await openTwo({}, ({ port, level }) => ({ banner: `${port} ${level}` }))
    one.push({ port: -1 })
    await until(() => expect(errors).toHaveLength(1))
    two.push({ level: 'warn' })
    await until(() => expect(config.values.level).toBe('warn'))
    expect(config.values.banner).toBe('3000 warn')
  })

  test('a watch or accepted that throws is a warning', async () => {
    const fail = () => {
      throw new Error('no luck')
    }
    const source = { name: 'odd', load: () => ({ values: { port: 1 }, accepted: async () => fail() }), watch: fail }
    const { config, warnings } = await open({ sources: [source], watch: true })
    expect(config.values.port).toBe(1)
    expect(warnings.map(({ message }) => message).sort()).toEqual([
      'the source odd is not followed, since its watch threw: no luck',
      'the source odd threw: no luck',
    ])
  })

  test('an old copy shows in the status until the source has a new one', async () => {
    let stale = new Error('timed out')
    const { config } = await open({ sources: [{ name: 'copy', load: () => ({ values: {}, stale }) }] })
    expect(briefly(config.status().sources[0].error)).toEqual(['stale'])
    stale = undefined
    await config.reload()
    expect([staleOnes(config), config.warnings]).toEqual([[], []])
  })
})

describe('close', () => {
  test('fires once, aborts the sources, refuses later work, and leaves the values', async () => {
    const source = remote({ port: 1 })
    const { config } = await open({ sources: [source], watch: true })
    const closed = vi.fn()
    config.on('close', closed)
    await Promise.all([config.close(), config.scope('db').close(), config[Symbol.asyncDispose]()])
    source.push({ port: 2 })
    expect([closed.mock.calls, source.context.signal.aborted]).toEqual([[[]], true])
    expect((await rejectionOf(config.reload())).message).toContain('the configuration is closed')
    expect((await rejectionOf(config.save({ port: 3 }))).message).toContain('the configuration is closed')
    expect([config.get('port'), source.loads]).toEqual([1, 1])
  })

  test('gives up a reload that hangs, and still finishes the save behind it', async () => {
    const source = remote({})
    const sources = [source, fromFile('app.json')]
    const { config, box, errors } = await open({ sources }, { 'app.json': {} })
    source.values = { level: 'warn' }
    const load = source.hold('load')
    const reloading = rejectionOf(config.reload())
    await load.reached
    const saving = config.save({ port: 1 }, { to: 'app.json' })
    await config.close()
    expect(JSON.parse(box.read('app.json'))).toEqual({ port: 1 })
    load.release()
    await Promise.all([saving, reloading])
    expect([config.values.port, config.values.level, errors]).toEqual([1, 'info', []])
  })

  test('a first load that fails aborts its sources', async () => {
    const source = remote({ port: 'x' })
    await rejectionOf(loadConfig({ schema: { port: 1 }, sources: [source], watch: true }))
    expect([source.context.signal.aborted, source.changed]).toEqual([true, undefined])
  })
})
