import { fromFile } from 'varve'
import { describe, expect, test } from 'vitest'
import { briefly, open, remote } from '../runtime/support.js'
import { rejectionOf } from '../support/sandbox.js'

const app = { sources: [fromFile('app.yaml')] }

async function openRemote(values = {}, definition = {}) {
  const source = remote(values)
  return { source, ...(await open({ sources: [source], ...definition })) }
}

describe('beside an editor', () => {
  test("a save keeps the file's newer edits, and takes them up", async () => {
    const { config, box } = await open(app, { 'app.yaml': '' })
    box.write('app.yaml', 'level: warn\n')
    await config.save({ port: 1 })
    expect(box.read('app.yaml')).toBe('level: warn\nport: 1\n')
    expect(config.values.level).toBe('warn')
  })

  test('an invalid edit of the target refuses every save but the one that mends it', async () => {
    const { config, box } = await open(app, { 'app.yaml': '' })
    box.write('app.yaml', 'port: "1')
    expect(briefly(await rejectionOf(config.save({ port: 1 })))).toEqual(['syntax'])
    box.write('app.yaml', 'port: many\n')
    await rejectionOf(config.reload())
    expect(briefly(await rejectionOf(config.save({ level: 'warn' })))).toEqual(['invalid port'])
    await config.save({ port: 1 })
    expect([box.read('app.yaml'), config.status().sources[0].stale]).toEqual(['port: 1\n', false])
  })

  test.each(['port: many', 'port: "1'])('%s in another file holds up no save, and stays reported', async (text) => {
    const { config, box } = await open({}, { 'config/default.yaml': 'port: 1\n' })
    box.write('config/default.yaml', text)
    await rejectionOf(config.reload())
    await config.save({ level: 'warn' })
    expect(config.values).toMatchObject({ port: 1, level: 'warn' })
    expect(config.status().sources.flatMap(({ name, stale }) => (stale ? name : []))).toEqual(['config/default.yaml'])
  })

  test('expect refuses a key that has changed since it was seen, and no other', async () => {
    const { config, box } = await open(app, { 'app.yaml': 'port: 1\n' })
    box.write('app.yaml', 'port: 2\n')
    expect(briefly(await rejectionOf(config.save({ port: 3 }, { expect: { port: 1 } })))).toEqual(['conflict port'])
    await config.save({ level: 'warn' }, { expect: { level: 'info', banner: undefined } })
    expect(box.read('app.yaml')).toBe('port: 2\nlevel: warn\n')
  })

  test('of two configurations that expect the same value, one wins', async () => {
    const { config, box } = await open(app, { 'app.yaml': 'port: 1\n' })
    const configs = [config, (await open(app, box)).config]
    const results = await Promise.allSettled(
      configs.map((one, at) => one.save({ port: at + 2 }, { expect: { port: 1 } })),
    )
    expect(results.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected'])
  })
})

describe('while a write is under way', () => {
  const during = async (source, start, meanwhile) => {
    const write = source.hold('write')
    const saving = start()
    await write.reached
    meanwhile()
    write.release()
    return saving
  }

  test('what is set is newer, and stays', async () => {
    const { config, source } = await openRemote()
    config.merge({ port: 5, limits: { eu: 5 } })
    await during(
      source,
      () => config.save({ port: 6, limits: { eu: 6 } }),
      () => config.merge({ port: 5, limits: { us: 7 } }),
    )
    expect(source.values).toEqual({ port: 6, limits: { eu: 6 } })
    expect([config.values.port, config.values.limits]).toEqual([5, { eu: 6, us: 7 }])
  })

  test('a set that the save would make invalid refuses it', async () => {
    const check = ({ port, db }) => (port === db.poolSize ? [{ path: 'port', message: 'clashes' }] : [])
    const { config, source } = await openRemote({}, { check })
    await rejectionOf(
      during(
        source,
        () => config.save({ port: 5 }),
        () => config.set('db.poolSize', 5),
      ),
    )
    expect([source.values, config.values.db.poolSize]).toEqual([{}, 5])
  })

  test("another writer's change is checked too", async () => {
    const { config, source } = await openRemote({ port: 1, zones: ['a'] })
    const refusal = async (changes, options, theirs) =>
      briefly(
        await rejectionOf(
          during(
            source,
            () => config.save(changes, options),
            () => Object.assign(source.values, theirs),
          ),
        ),
      )
    expect(await refusal({ port: 3 }, { expect: { port: 1 } }, { port: 2 })).toEqual(['conflict port'])
    expect(await refusal({ zones: { $append: ['c'] } }, {}, { zones: ['a', 'b'] })).toEqual(['conflict zones'])
    expect(await refusal({ port: 3 }, {}, { level: 'loud' })).toEqual(['invalid level'])
    expect(source.values).toEqual({ port: 2, zones: ['a', 'b'], level: 'loud' })
  })

  test('close waits for it, with the signal still live', async () => {
    const { config, source, saves } = await openRemote()
    let closing
    await during(
      source,
      () => config.save({ port: 1 }),
      () => {
        closing = config.close()
        expect(source.context.signal.aborted).toBe(false)
      },
    )
    await closing
    expect([config.values.port, saves]).toEqual([1, ['remote']])
  })

  test('if the source goes down after the write, the values follow it all the same', async () => {
    const { config, source, errors } = await openRemote()
    config.set('port', 1)
    await during(
      source,
      () => config.save({ port: 2 }),
      () => Object.assign(source, { failure: new Error('down') }),
    )
    expect([config.values.port, config.status().sources[0].error]).toEqual([2, errors[0]])
    expect(errors[0].message).toContain('down')
    source.failure = undefined
    await config.reload()
    expect([config.values.port, config.status().sources[0].stale]).toEqual([2, false])
  })
})

test('a save that fails leaves what set holds for the next', async () => {
  const { config, source } = await openRemote()
  config.set('port', 1)
  const failing = rejectionOf(config.save(undefined, { to: 'nowhere' }))
  config.set('level', 'warn')
  await Promise.all([failing, config.save()])
  expect(source.values).toEqual({ port: 1, level: 'warn' })
})

test('a listener may set and save', async () => {
  const { config, source } = await openRemote()
  let saving
  config.subscribe('port', () => {
    config.set('level', 'warn')
    saving = config.save()
  })
  await config.save({ port: 1 })
  await saving
  expect(source.values).toEqual({ port: 1, level: 'warn' })
})
