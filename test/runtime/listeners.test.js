import { from, lastValueFrom, take, toArray } from 'rxjs'
import { fromFile, loadConfigSync } from 'varve'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { errorOf, sandbox } from '../support/sandbox.js'
import { open, until } from './support.js'

describe('subscribe', () => {
  test('fires only when the value really changes, with the new values in place', async () => {
    const { config } = await open()
    const calls = []
    const stop = config.subscribe('zones', (next, previous) => calls.push([next, previous, config.get('zones')]))
    config.set('zones', [])
    config.set('port', 1)
    config.set('zones', 'a')
    config.set('zones', ['a'])
    await config.reload()
    stop()
    config.set('zones', ['b'])
    expect(calls).toEqual([[['a'], [], ['a']]])
  })

  test('fires once for a group, and gives the real secrets', async () => {
    const { config } = await open()
    const listener = vi.fn()
    config.scope('db').subscribe('', listener)
    config.merge({ db: { host: 'h', password: 'hunter2' } })
    expect(listener.mock.calls.map(([next]) => next)).toEqual([{ host: 'h', poolSize: 10, password: 'hunter2' }])
  })

  test('everyone hears of changes in order, even of one that a listener makes', async () => {
    const { config } = await open()
    const heard = []
    config.subscribe('port', (port) => port === 1 && config.set('port', 2))
    config.subscribe('port', (next, previous) => heard.push([previous, next]))
    config.set('port', 1)
    expect(heard.map(String)).toEqual(['3000,1', '1,2'])
  })

  test('a listener that is removed meanwhile is not called, nor one that is added', async () => {
    const { config } = await open()
    const other = vi.fn()
    config.subscribe('port', () => [stop(), config.subscribe('port', other)])
    const stop = config.subscribe('port', other)
    config.set('port', 1)
    expect(other).not.toHaveBeenCalled()
  })

  test('a listener that throws or rejects stops no other, and is a warning without secrets', async () => {
    const { config, warnings } = await open({ env: { SHOP_DB_PASSWORD: 'first-one' } })
    const last = vi.fn()
    config.subscribe('db.password', (password, previous) => {
      throw new Error(`cannot use ${password} after ${previous}`)
    })
    config.subscribe('db.password', () => Promise.reject(new Error('later')))
    config.subscribe('db.password', last)
    config.set('db.password', 'hunter2')
    expect(last).toHaveBeenCalledOnce()
    await until(() => expect(warnings).toHaveLength(2))
    expect(warnings.map(({ message }) => message)).toEqual([
      'a listener threw: cannot use [secret] after [secret]',
      'a listener threw: later',
    ])
  })
})

describe('observe', () => {
  test('gives the current value and each later one, until the configuration closes', async () => {
    const { config } = await open()
    const seen = []
    for await (const port of config.observe('port')) {
      if (seen.push(port) > 1) continue
      config.set('port', 1)
      config.set('port', 2)
      await config.close()
    }
    expect(seen).toEqual([3000, 1, 2])
    expect(await lastValueFrom(from(config.observe('port')).pipe(toArray()))).toEqual([2])
  })

  test('ends when its reader leaves, even while that waits', async () => {
    const { config } = await open()
    const ports = config.observe('port')
    await ports.next()
    const waiting = ports.next()
    await ports.return()
    config.set('port', 1)
    expect([(await waiting).done, (await ports.next()).done]).toEqual([true, true])
  })

  test('works with RxJS, at once and for several subscribers', async () => {
    const { config } = await open()
    const sizes = from(config.scope('db').observe('poolSize'))
    const [two, all, complete] = [[], [], vi.fn()]
    sizes.pipe(take(2)).subscribe((size) => two.push(size))
    sizes.subscribe({ next: (size) => all.push(size), complete })
    config.set('db.poolSize', 1)
    config.set('db.poolSize', 2)
    expect({ two, all }).toEqual({ two: [10, 1], all: [10, 1, 2] })
    await config.close()
    expect(complete).toHaveBeenCalledOnce()
  })
})

describe('events', () => {
  test('change lists each value, masked', async () => {
    const { config, changes } = await open({}, { 'config/default.json': { db: { password: 'old-one' } } })
    config.merge({ banner: 'pg://me:pw@host', db: { password: 'new-one' }, limits: { eu: 1 } })
    expect(changes[0].toSorted((a, b) => a.path.localeCompare(b.path))).toEqual([
      { path: 'banner', previous: undefined, next: 'pg://me:[secret]@host' },
      { path: 'db.password', previous: '[secret]', next: '[secret]' },
      { path: 'limits.eu', previous: undefined, next: 1 },
    ])
  })

  test('change on a scope tells of that scope alone, in its own paths', async () => {
    const { config } = await open({ schema: undefined }, { 'config/default.json': { list: [{ a: 1 }, { a: 2 }] } })
    const listener = vi.fn()
    config.scope('list[0]').on('change', listener)
    config.set('list[1].a', 3)
    config.set('list[0].a', 4)
    expect(listener.mock.calls).toEqual([[[{ path: 'a', previous: 1, next: 4 }]]])
  })

  test('read tells of each read, masked, however often the key was read before', async () => {
    const { config } = await open({ env: { SHOP_DB_PASSWORD: 'hunter2' } })
    const db = config.scope('db')
    const reads = []
    const readAll = () => [config.get('port'), db.get('password')]
    readAll()
    const stop = config.on('read', (path, value) => reads.push(`${path} ${value} ${config.get('level')}`))
    readAll()
    config.require('port')
    stop()
    readAll()
    expect(reads).toEqual(['port 3000 info', 'db.password [secret] info', 'port 3000 info'])
  })

  test('an unknown event or a missing listener is an error', async () => {
    const { config } = await open()
    expect(errorOf(() => config.on('changed', () => {})).message).toContain('there are change, error, save')
    expect(errorOf(() => config.subscribe('port')).message).toContain('the listener must be a function')
  })
})

describe('an onWarning that throws', () => {
  const onWarning = ({ path }) => {
    throw new Error(`no warnings, please: ${path}`)
  }

  test('stops the first load', () => {
    const box = sandbox({ 'config/default.json': { stray: 1 } })
    expect(() => loadConfigSync({ schema: { port: 1 } }, box.options({ onWarning }))).toThrow('please: stray')
  })

  test.each([onWarning, async (warning) => onWarning(warning)])('stops nothing later (%#)', async (onWarning) => {
    const emitted = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
    onTestFinished(() => emitted.mockRestore())
    const { config, box, changes } = await open({ onWarning, sources: [fromFile('app.json')] }, { 'app.json': {} })
    config.subscribe('port', () => JSON.parse(''))
    box.write('app.json', { port: 1, stray: 1 })
    await config.reload()
    config.set('port', 2)
    expect(changes).toHaveLength(2)
    await until(() => expect(String(emitted.mock.calls)).toContain('shop: stray matches no setting'))
  })
})
