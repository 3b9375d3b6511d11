import { expect, test } from 'vitest'
import { open, remote, until } from './support.js'

async function start() {
  const [slow, quick] = [remote({}, 'slow'), remote({}, 'quick')]
  return { slow, quick, ...(await open({ sources: [slow, quick], watch: true })) }
}

test.each([
  ['a reload', 'load', ({ config }) => config.reload()],
  ['its own change', 'load', ({ slow }) => slow.push({ level: 'debug' })],
  ['a save', 'write', ({ config }) => config.save({ level: 'debug' }, { to: 'slow' })],
])('a store that hangs in %s holds up no save to another, nor its changes', async (_when, call, begin) => {
  const started = await start()
  const { config, slow, quick } = started
  slow.values = call === 'load' ? { level: 'debug' } : {}
  const gate = slow.hold(call)
  const hanging = begin(started)
  await gate.reached
  config.set('banner', 'held')
  await config.save({ port: 1 }, { to: 'quick' })
  quick.push({ ...quick.values, zones: ['a'] })
  await until(() => expect(config.get('zones')).toEqual(['a']))

  // What the hanging task had read of the other store is old by now, and must not come back.
  gate.release()
  await hanging
  await until(() => expect(config.values).toMatchObject({ level: 'debug', port: 1, zones: ['a'], banner: 'held' }))
  expect(config.explain('port').origin.source).toBe('quick')
})

test('saves to the store that hangs keep their order', async () => {
  const { config, slow } = await start()
  const gate = slow.hold('write')
  const saves = [1, 2].map((port) => config.save({ port }, { to: 'slow' }))
  await config.save({ level: 'warn' }, { to: 'quick' })
  expect(slow.values).toEqual({})
  gate.release()
  await Promise.all(saves)
  expect([slow.values.port, config.get('port')]).toEqual([2, 2])
})
