// The page on a definition whose configuration does not load yet.
import { ConfigError, fromFile, mount, t } from 'varve'
import { serveSettings, settingsHandler } from 'varve/ui'
import { expect, test, vi } from 'vitest'
import { command, sandbox } from '../support/sandbox.js'
import { client, served, started } from './support.js'

const schema = {
  name: t.string(),
  port: t.port({ default: 1 }),
  password: t.string({ default: 'long enough', min: 9 }),
}
const broken = (more) => served({ schema, isLoaded: false, ...more })

test('it opens on what is missing or wrong, and is ready once that is saved', async () => {
  const { state, save, server, box, heard } = await broken({
    files: { 'own.yaml': 'port: many # web\npassword: hunter\n' },
  })
  const first = await state()
  expect(first.setup.map(({ code, path }) => `${code} ${path}`).sort()).toEqual([
    'invalid password',
    'invalid port',
    'required name',
  ])
  expect(first.settings.port).toMatchObject({ value: 'many', origin: 'own.yaml:1:7' })
  expect((await save({ name: 'a', port: 'few' })).issues).toMatchObject([{ path: 'port' }])
  expect((await save({ name: 'a', port: 2 })).state.setup).toMatchObject([{ path: 'password' }])
  expect((await save({ password: 'hunter-long' })).state.setup).toBeUndefined()
  const config = await server.ready
  expect(config.values).toEqual({ name: 'a', port: 2, password: 'hunter-long' })
  await save({ port: 3 })
  expect([config.values.port, box.read('own.yaml')]).toEqual([3, expect.stringContaining('port: 3 # web')])
  expect(heard.join()).not.toContain('hunter')
})

test('a valid definition, like a loaded configuration, is ready at once', async () => {
  const { state, server } = await broken({ files: { 'own.yaml': 'name: a\n' } })
  expect([(await server.ready).values.name, (await state()).setup]).toEqual(['a', undefined])
  const loaded = await served()
  expect(await loaded.server.ready).toBe(loaded.config)
})

test('two files that each lack a value are mended in one save', async () => {
  const { save, server } = await broken({
    schema: { a: t.int(), plugin: { b: t.int() } },
    sources: [fromFile('own.yaml', { optional: true }), mount('plugin', fromFile('plugin.yaml', { optional: true }))],
  })
  expect((await save({ a: 1, 'plugin.b': 2 })).issues).toEqual([])
  expect((await server.ready).values).toEqual({ a: 1, plugin: { b: 2 } })
})

test("a definition's own check is shown at its field once all else is there", async () => {
  const check = ({ name }) => (name === 'root' ? [{ path: 'name', message: 'is taken' }] : [])
  const { state, save } = await broken({ check, files: { 'own.yaml': 'name: root\n' } })
  expect((await state()).setup).toMatchObject([{ path: 'name', text: 'This is taken' }])
  expect((await save({ name: 'ann' })).state.setup).toBeUndefined()
})

test('a file that cannot be read is named and left alone, and mending it by hand is noticed', async () => {
  const { state, save, server, box } = await broken({ files: { 'own.yaml': 'name: [\n' } })
  expect(JSON.stringify((await state()).setup)).toContain('own.yaml')
  expect((await save({ name: 'a' })).status).toBe(422)
  expect(box.read('own.yaml')).toBe('name: [\n')
  box.write('own.yaml', 'name: b\n')
  expect((await server.ready).values.name).toBe('b')
})

test('a store that cannot be read is told of in a whole sentence', async () => {
  const load = () =>
    Promise.reject(new ConfigError([{ code: 'source', path: '', message: 'cannot read the settings' }]))
  const { state } = await served({ isLoaded: false, sources: [{ name: 'store', load }] })
  expect((await state()).setup[0].text).toMatch(/^Cannot read the settings/)
})

test('a fault of the page reaches the log during the set-up too', async () => {
  const onWarning = vi.fn()
  const handler = settingsHandler(
    { schema, sources: [], onWarning },
    { authorize: () => Promise.reject(new Error('no session store')) },
  )
  expect((await handler(new Request('http://localhost/'))).status).toBe(500)
  expect(onWarning.mock.calls).toMatchObject([[{ message: expect.stringContaining('no session store') }]])
})

test('exitOnError does not end the process that is to repair it', async () => {
  const exit = vi.spyOn(process, 'exit').mockImplementation(() => {})
  expect((await (await broken({ exitOnError: true })).state()).setup).toHaveLength(1)
  expect(exit).not.toHaveBeenCalled()
  exit.mockRestore()
})

test('closing the server first rejects ready, and a fault of the definition itself is thrown', async () => {
  const { server } = await broken()
  await server.close()
  await expect(server.ready).rejects.toThrow('closed')
  await expect(serveSettings({ schema: { a: [] } })).rejects.toThrow('is not a field')
  await expect(serveSettings({ schema, sources: [] }, { to: 'nowhere' })).rejects.toThrow('nowhere')
})

test('varve ui opens on a broken configuration', async () => {
  const box = sandbox({
    'a.json': '{ "port": "x" }',
    'a.schema.json': '{ "properties": { "port": { "type": "integer" } } }',
  })
  const { url, output, stop } = await started([command, 'ui', '-f', 'a.json'], { cwd: box.path('.') })
  expect((await client(url).save({ port: 2 })).state.setup).toBeUndefined()
  expect([await stop(), box.read('a.json')]).toEqual([0, '{ "port": 2 }'])
  expect(output.stderr).toContain('expected an integer')
})
