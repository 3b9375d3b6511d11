import { fromFile, loadConfig, t } from 'varve'
import { expect, test } from 'vitest'
import { rejectionOf, sandbox } from '../../support/sandbox.js'

const room = { lit: false, lamp: { watts: 5 } }

async function open(schema) {
  const box = sandbox({ '.env': '' })
  const load = () => loadConfig({ name: 'app', schema, sources: [fromFile('.env')] }, box.options())
  return { box, config: await load(), stored: async () => (await load()).values }
}

test.each([
  ['an item', t.list(room, { default: [{}] }), 'a[1]', {}, [room, room]],
  ['an entry', t.map(room, { default: {} }), 'a.hall', {}, { hall: room }],
  ['an entry of a whole map', t.map(room, { default: {} }), 'a', { hall: { lamp: {} } }, { hall: room }],
  ['an optional group', t.group(room, { optional: true }), 'a', {}, room],
  ['an optional map', t.map(t.int(), { optional: true }), 'a', {}, {}],
])('%s that has only defaults is in a .env file afterwards', async (_what, a, key, value, expected) => {
  const { config, stored } = await open({ a })
  await config.save({ [key]: value })
  expect([config.values.a, (await stored()).a]).toEqual([expected, expected])
})

test('such a group takes keys later, and goes with them', async () => {
  const { config, stored, box } = await open({ a: t.group(room, { optional: true }) })
  await config.save({ a: {} })
  await config.save({ 'a.lit': true })
  expect((await stored()).a).toEqual({ ...room, lit: true })
  await config.save({ a: undefined })
  expect(box.read('.env')).toBe('')
})

test('a group or map that is always there needs no variable', async () => {
  const { config, box } = await open({ a: room, b: t.map(t.int(), { default: {} }) })
  await config.save({ a: {}, b: {} })
  expect(box.read('.env')).toBe('')
})

test.each([{ $unset: true }, { $replace: { hall: 1 } }])(
  'a key inside %j is refused with a way out',
  async (marker) => {
    const { config } = await open({ a: t.map(t.int(), { default: {} }) })
    await config.save({ a: marker })
    expect((await rejectionOf(config.save({ 'a.attic': 2 }))).issues).toMatchObject([
      { message: expect.stringContaining('APP_A holds a marker'), hint: 'first remove a from that source' },
    ])
    await config.save({ a: undefined })
    await config.save({ 'a.attic': 2 })
    expect(config.values.a).toEqual({ attic: 2 })
  },
)
