import { readFileSync } from 'node:fs'
import { fromFile, mount, t } from 'varve'
import { settingsHandler } from 'varve/ui'
import { expect, test, vi } from 'vitest'
import { fencesIn } from '../support/docs.js'
import { project, until } from './support.js'

const byHand = { 'link.wired.mode': 'manual' }
const schema = {
  link: t.group(
    {
      wired: t.group(
        {
          mode: t.enum(['automatic', 'manual'], { default: 'automatic', label: 'Addressing' }),
          address: t.ip({ optional: true, visibleIf: byHand, restart: true }),
        },
        { label: 'Cable' },
      ),
      radio: { enabled: true, key: t.string({ optional: true, secret: true }) },
    },
    { label: 'Connections' },
  ),
  tuner: {
    station: t.string({ default: 'none', doc: 'Played at the start' }),
    buffer: t.int({ default: 4 }),
    gain: t.int({ default: 5, min: 0, max: 10, widget: 'slider' }),
    band: t.enum(['am', 'fm'], { default: 'fm', widget: 'radio' }),
  },
}

/** A device with a file for each plug-in, and a front end that speaks to its settings page. */
function device(options, more) {
  const box = project({ 'link/config.json': { wired: { mode: 'automatic' } }, 'tuner/config.json': { gain: 7 } })
  const sources = ['link', 'tuner'].map((plugin) => mount(plugin, fromFile(`${plugin}/config.json`)))
  const config = box.load({ name: 'radio', schema, sources, ...more })
  const handle = settingsHandler(config, { authorize: () => 'write', ...options })
  const ask = async (route, init) => (await handle(new Request(`http://localhost/api/${route}`, init))).json()
  const post = (route, body = {}) =>
    ask(route, { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) })
  const save = async (values) => {
    const { settings } = await ask('state')
    const changes = Object.entries(values).map(([path, value]) => ({ path, value, stamp: settings[path].stamp }))
    return post('save', { changes })
  }
  const itemAt = async (wanted, init) => {
    const all = (items) => items.flatMap((item) => [item, ...all(item.items ?? [])])
    return all((await ask('layout', init)).pages).find(({ path }) => path === wanted)
  }
  return { box, config, ask, post, save, itemAt }
}

test('the layout is data: pages hold sections, which hold controls', async () => {
  const { ask, itemAt } = device()
  expect((await ask('layout')).pages.map(({ path }) => path)).toEqual(['link', 'tuner'])
  expect(await itemAt('link')).toMatchObject({
    label: 'Connections',
    items: [
      { type: 'section', label: 'Cable', items: [{ type: 'control', label: 'Addressing' }, { type: 'control' }] },
      { type: 'section', path: 'link.radio' },
    ],
  })
})

test.each([
  ['link.radio.enabled', { widget: 'switch' }],
  ['link.radio.key', { widget: 'password' }],
  ['link.wired.mode', { widget: 'select', choices: [{ value: 'automatic' }, { value: 'manual' }] }],
  ['link.wired.address', { widget: 'text', kind: 'ip' }],
  ['tuner.station', { widget: 'text', doc: 'Played at the start' }],
  ['tuner.buffer', { widget: 'number' }],
  ['tuner.gain', { widget: 'slider', min: 0, max: 10 }],
  ['tuner.band', { widget: 'radio' }],
])('%s is a typed control', async (path, control) => {
  expect(await device().itemAt(path)).toMatchObject(control)
})

test("labels and choices follow the caller's locale", async () => {
  const fi = { 'link.wired.mode': { label: 'Osoitteet', choices: { manual: 'Käsin' } } }
  const { itemAt } = device({ translations: { fi } })
  const control = await itemAt('link.wired.mode', { headers: { 'accept-language': 'fi-FI' } })
  expect([control.label, control.choices[1].label]).toEqual(['Osoitteet', 'Käsin'])
  expect((await itemAt('link.wired.mode')).label).toBe('Addressing')
})

test('a field is shown only while another has some value', async () => {
  expect((await device().itemAt('link.wired.address')).visibleIf).toMatchObject([
    { path: 'link.wired.mode', oneOf: ['manual'] },
  ])
})

test("each value is saved to its own plug-in's file, and a password is never sent back", async () => {
  const { box, save } = device()
  const { issues, state } = await save({ 'tuner.gain': 3, 'link.radio.key': 'lingonberry' })
  expect([issues, state.settings['tuner.gain'].value]).toEqual([[], 3])
  expect(JSON.parse(box.read('tuner/config.json'))).toEqual({ gain: 3 })
  expect(JSON.parse(box.read('link/config.json')).radio).toEqual({ key: 'lingonberry' })
  expect(JSON.stringify(state)).not.toContain('lingonberry')
})

test('one bad value discards the whole save', async () => {
  const { box, save } = device()
  const { issues } = await save({ 'tuner.gain': 3, 'link.wired.address': '10.0.0' })
  expect(issues).toMatchObject([{ code: 'invalid', path: 'link.wired.address' }])
  expect(JSON.parse(box.read('tuner/config.json'))).toEqual({ gain: 7 })
})

test('a plug-in restarts when its own settings change, and other keys wait for the device to', async () => {
  const { config, save } = device()
  const restart = vi.fn()
  config.subscribe('tuner', restart)
  await save({ ...byHand, 'link.wired.address': '192.0.2.7' })
  expect([restart.mock.calls, config.status().pending]).toEqual([[], ['link.wired.address']])
  await save({ 'tuner.band': 'am' })
  expect(restart).toHaveBeenCalledOnce()
})

test('start and install are buttons that report success or what went wrong', async () => {
  const actions = {
    start: { label: 'Start', section: 'tuner', run: () => 'Playing' },
    install: { label: 'Install', section: 'tuner', run: () => Promise.reject(new Error('the disk is full')) },
  }
  const { post, itemAt } = device({ actions })
  expect((await itemAt('tuner')).actions.map(({ id }) => id)).toEqual(['start', 'install'])
  expect(await post('actions/start')).toMatchObject({ ok: true, message: 'Playing' })
  expect(await post('actions/install')).toMatchObject({ ok: false, message: 'the disk is full' })
})

test('a front end hears of changes made elsewhere', async () => {
  const { box, ask } = device({}, { watch: { debounce: 5 } })
  const { revision } = await ask('state')
  box.write('tuner/config.json', { gain: 10 })
  await until(async () => expect((await ask(`state?after=${revision}`)).settings['tuner.gain'].value).toBe(10))
})

test("the manual's recipe reads and saves Volumio's own files, and keeps their types and labels", async () => {
  const page = readFileSync(new URL('../../docs/coming-from.md', import.meta.url), 'utf8')
  const { body } = fencesIn(page).find(({ file }) => file === 'volumio.js')
  const note = { type: 'string', label: 'Has no value yet' }
  const tuner = (gain, more) => ({ gain: { type: 'int', value: gain, label: 'Gain' }, note, ...more })
  const link = (on) => ({
    wifi: { type: 'section', label: 'Wireless', children: { on: { type: 'boolean', value: on } } },
    wired: { type: { type: 'select', value: 'dhcp' } },
  })
  const box = project({ 'volumio.mjs': body, 'tuner.json': tuner(7), 'link.json': link(true) })
  const { volumio } = await import(box.path('volumio.mjs'))
  const sources = ['tuner', 'link'].map((name) => mount(name, fromFile(`${name}.json`, { format: 'volumio', name })))
  const config = box.load({ parsers: { volumio }, sources })
  expect(config.values).toEqual({ tuner: { gain: 7 }, link: { wifi: { on: true }, wired: { type: 'dhcp' } } })

  await Promise.all([
    config.save({ 'tuner.gain': 3, 'tuner.band': 'fm' }, { to: 'tuner' }),
    config.save({ 'link.wifi.on': false }, { to: 'link' }),
  ])
  expect(JSON.parse(box.read('tuner.json'))).toEqual(tuner(3, { band: { type: 'string', value: 'fm' } }))
  expect(JSON.parse(box.read('link.json'))).toEqual(link(false))
})
