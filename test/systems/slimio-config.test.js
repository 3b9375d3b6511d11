import { readFileSync } from 'node:fs'
import { from } from 'rxjs'
import { fromFile, jsonSchema } from 'varve'
import { expect, test, vi } from 'vitest'
import { errorOf } from '../support/sandbox.js'
import { project, until } from './support.js'

const agent = (files = { 'agent.json': { interval: 5 } }, more = {}) => {
  const box = project(files)
  return { box, config: box.load({ sources: fromFile('agent.json'), ...more }) }
}

test('a missing file is an error, or is created with a payload', () => {
  const box = project()
  expect(errorOf(() => box.load({ sources: fromFile('agent.json') })).issues).toMatchObject([{ code: 'source' }])
  expect(box.load({ sources: fromFile('agent.json', { create: { interval: 5 } }) }).values).toEqual({ interval: 5 })
  expect(JSON.parse(box.read('agent.json'))).toEqual({ interval: 5 })
  expect(box.load({ sources: fromFile('agent.json', { create: { interval: 6 } }) }).values).toEqual({ interval: 5 })
})

test.each([
  ['agent.toml', 'agent.toml', '# seconds\ninterval = 5\n'],
  ['agent', 'agent.toml', 'interval = 5\n'],
  ['.agentrc', '.agentrc', '{\n    "interval": 5\n}\n'],
])('%s is read, and written in its own layout', async (path, file, text) => {
  const box = project({ [file]: text })
  const config = box.load({ sources: fromFile(path) })
  await config.save({ interval: config.get('interval') + 1 })
  expect(box.read(file)).toBe(text.replace('5', '6'))
})

test('a new file with no extension gets the format of your choice', () => {
  const box = project()
  box.load({ sources: fromFile('.agentrc', { create: { interval: 5 }, format: 'toml' }) })
  expect(box.read('.agentrc')).toBe('interval = 5\n')
})

test('a hot reload waits for the delay, and a burst of edits is one change', async () => {
  const { box, config } = agent(undefined, { watch: { debounce: 100 } })
  const changed = vi.fn()
  config.on('change', changed)
  for (const interval of [6, 7, 8]) box.write('agent.json', { interval })
  await until(() => expect(config.values.interval).toBe(8))
  expect(changed.mock.calls).toEqual([[[{ path: 'interval', previous: 5, next: 8 }]]])
})

test('a reload by hand', async () => {
  const { box, config } = agent()
  box.write('agent.json', { interval: 6 })
  expect(config.values.interval).toBe(5)
  await config.reload()
  expect(config.values.interval).toBe(6)
})

test('the schema beside the file guards each reload and each set', async () => {
  const { box, config } = agent(
    {
      'agent.json': { interval: 5 },
      'agent.schema.json': { properties: { interval: { type: 'integer', minimum: 1 } } },
    },
    { schema: jsonSchema('agent.schema.json'), watch: { debounce: 5 } },
  )
  const failed = vi.fn()
  config.on('error', failed)
  box.write('agent.json', { interval: 0 })
  await until(() => expect(failed).toHaveBeenCalled())
  expect(failed.mock.calls[0][0].issues).toMatchObject([{ path: 'interval', origin: { file: 'agent.json', line: 2 } }])
  expect(errorOf(() => config.set('interval', -1)).issues).toMatchObject([{ path: 'interval' }])
  expect(config.values.interval).toBe(5)
})

test('an observable key gives its value now and after each change, and completes on close', async () => {
  const { box, config } = agent(undefined, { watch: { debounce: 5 } })
  const seen = []
  from(config.observe('interval')).subscribe({ next: (value) => seen.push(value), complete: () => seen.push('done') })
  box.write('agent.json', { interval: 6 })
  await until(() => expect(seen).toEqual([5, 6]))
  config.set('interval', 7)
  await until(() => expect(seen).toEqual([5, 6, 7]))
  await config.close()
  await until(() => expect(seen).toEqual([5, 6, 7, 'done']))
})

test('paths take indexes, and the payload can be copied', () => {
  const { config } = agent({ 'agent.json': { probes: [{ host: 'a' }, { host: 'b' }] } })
  config.set('probes[1].host', 'c')
  expect(structuredClone(config.values)).toEqual({ probes: [{ host: 'a' }, { host: 'c' }] })
})

test('set stays in memory until it is saved', async () => {
  const { box, config } = agent()
  config.set('interval', 6)
  expect(JSON.parse(box.read('agent.json')).interval).toBe(5)
  await config.save()
  expect(JSON.parse(box.read('agent.json')).interval).toBe(6)
})

test('a write on each set', async () => {
  const { box, config } = agent()
  config.on('change', () => config.save())
  config.set('interval', 6)
  config.set('host', 'a')
  await until(() => expect(JSON.parse(box.read('agent.json'))).toEqual({ interval: 6, host: 'a' }))
})

test('a write in the background is finished by close, and both are events', async () => {
  const { box, config } = agent()
  const events = []
  config.on('save', (source) => events.push(`saved ${source}`))
  config.on('close', () => events.push('closed'))
  const saving = config.save({ interval: 6 })
  await config.close()
  expect([events, JSON.parse(box.read('agent.json'))]).toEqual([['saved agent.json', 'closed'], { interval: 6 }])
  await saving
})

test("the manual's line takes the schema beside the file, else the default one", () => {
  const page = readFileSync(new URL('../../docs/coming-from.md', import.meta.url), 'utf8')
  const [, line] = /`(schema: jsonSchema\(existsSync.*?)`/.exec(page)
  const program = `
    import { existsSync } from 'node:fs'
    import { fromFile, jsonSchema, loadConfigSync } from 'varve'
    const defaultSchema = { properties: { from: { default: 'the program' } } }
    console.log(loadConfigSync({ sources: fromFile('c.json'), ${line} }).values.from)`
  const box = project({ 'c.json': {}, 'app.mjs': program }).link()
  expect(box.node(['app.mjs']).stdout).toBe('the program\n')
  box.write('c.schema.json', { properties: { from: { default: 'the file' } } })
  expect(box.node(['app.mjs']).stdout).toBe('the file\n')
})

test('an observable key takes a subscriber of its own', async () => {
  const { config } = agent()
  const seen = []
  config.observe('interval').subscribe((value) => seen.push(value))
  await until(() => expect(seen).toEqual([5]))
  config.set('interval', 6)
  await until(() => expect(seen).toEqual([5, 6]))
})
