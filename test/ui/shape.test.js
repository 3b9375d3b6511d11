// The options that shape the page apart from the data, and what the routes make of them.
import { fromFile, jsonSchema, t } from 'varve'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { controlsIn, RESET, served, UNSET } from './support.js'

const outline = ({ type, path, label, items }) => (type === 'control' ? path : { [label]: items.map(outline) })

describe('section', () => {
  test('puts flat keys under headings, or into another group, and moves no key', async () => {
    const { layout, save, box } = await served({
      schema: {
        a: t.int({ default: 1, section: 'Sound' }),
        b: 1,
        c: t.int({ default: 1, section: 'Sound' }),
        d: t.int({ default: 1, section: 'net' }),
        net: { e: t.int({ default: 1, section: 'Sound' }), f: 1 },
      },
      page: { translations: { de: { $sections: { Sound: 'Klang' } } } },
    })
    expect((await layout('de')).pages.map(outline)).toEqual([
      { Allgemein: [{ Klang: ['a', 'c'] }, 'b'] },
      { Net: ['d', { Klang: ['net.e'] }, 'net.f'] },
    ])
    await save({ a: 2, d: 2 })
    expect(box.read('own.yaml')).toBe('a: 2\nd: 2\n')
  })

  test('a field that stands elsewhere keeps the conditions of its own group', async () => {
    const inner = t.group({ a: t.int({ default: 1, section: 'other' }) }, { visibleIf: { on: true } })
    const { layout } = await served({ schema: { on: false, inner, other: { b: 1 } } })
    expect(controlsIn(await layout())['inner.a'].visibleIf).toEqual([{ path: 'on', at: [], oneOf: [true] }])
  })

  test('groups that name each other are both still shown', async () => {
    const schema = { a: t.group({ x: 1 }, { section: 'b' }), b: t.group({ y: 1 }, { section: 'a' }) }
    expect(Object.keys(controlsIn(await (await served({ schema })).layout())).sort()).toEqual(['a.x', 'b.y'])
  })
})

test('JSON Schema has a keyword for each option', async () => {
  const properties = {
    a: { type: 'string', 'x-section': 'Sound', 'x-placeholder': 'loud' },
    b: { type: 'string', 'x-hidden': true },
    c: { type: 'string', 'x-read-only': true },
  }
  const layout = await (await served({ schema: jsonSchema({ type: 'object', properties }) })).layout()
  expect(layout.pages.map(outline)).toEqual([{ General: [{ Sound: ['a'] }, 'c'] }])
  expect(controlsIn(layout)).toMatchObject({ a: { placeholder: 'loud' }, c: { readOnly: true } })
})

describe('hidden and readOnly', () => {
  test('no route shows the one or changes either, in a group or by itself', async () => {
    const { layout, settings, save, heard, box } = await served({
      schema: {
        id: t.string({ hidden: true, default: 'unseen-0' }),
        inner: t.group({ a: t.string() }, { hidden: true }),
        serial: t.string({ readOnly: true }),
        maker: t.group({ name: 'a' }, { readOnly: true }),
      },
      files: { 'own.yaml': 'id: unseen-1\ninner: { a: unseen-2 }\nserial: s\n' },
    })
    const before = box.read('own.yaml')
    expect(Object.keys(controlsIn(await layout()))).toEqual(['serial', 'maker.name'])
    expect(Object.keys(await settings())).toEqual(['serial', 'maker.name'])
    for (const path of ['id', 'inner', 'inner.a', 'serial', 'maker.name'])
      for (const change of ['x', RESET, UNSET]) expect((await save({ [path]: change })).status, path).toBe(422)
    expect(box.read('own.yaml')).toBe(before)
    expect(heard.join()).not.toContain('unseen')
  })

  test('within a list they move with their items, and cannot be given', async () => {
    const item = {
      name: t.string(),
      id: t.int({ hidden: true, default: 0 }),
      kind: t.string({ readOnly: true, default: 'new' }),
    }
    const { layout, save, config, heard } = await served({
      schema: { disks: t.list(item) },
      files: {
        'base.yaml': 'disks: [{ name: c, id: 77003 }]\n',
        'own.yaml': 'disks: [{ name: a, id: 77001, kind: ssd }, { name: b, id: 77002, kind: usb }]\n',
      },
    })
    expect(controlsIn(await layout()).disks.item.members).toMatchObject([{ key: 'name' }, { readOnly: true }])
    const edits = [
      ([a]) => (a.id = 5),
      ([a]) => (a.kind = 'usb'),
      ([a]) => (a.name = a.id),
      (disks) => disks.push({ name: 'd', ID: 5 }),
      (disks) => disks.push({ name: 'd', kind: 'tape' }),
      (disks) => disks.push('{"name":"d","id":5}'),
    ]
    for (const edit of edits) expect((await save({ disks: edit })).status, String(edit)).toBe(422)
    expect((await save({ disks: '[{"name":"d","id":5}]' })).status).toBe(422)
    expect((await save({ disks: (disks) => disks.reverse().push({ name: 'd' }) })).issues).toEqual([])
    expect(config.values.disks).toEqual([
      { name: 'b', id: 77002, kind: 'usb' },
      { name: 'a', id: 77001, kind: 'ssd' },
      { name: 'd', id: 0, kind: 'new' },
    ])
    expect(heard.join()).not.toMatch(/7700\d/)
  })

  test('an issue of a hidden key does not quote it, at the start or after a reload', async () => {
    const { state, server, box, heard } = await served({
      isLoaded: false,
      schema: { id: t.int({ hidden: true }) },
      files: { 'own.yaml': 'id: unseen\n' },
    })
    expect((await state()).setup).toMatchObject([{ path: 'id' }])
    box.write('own.yaml', 'id: 1\n')
    const config = await server.ready
    box.write('own.yaml', 'id: unseen\n')
    await expect(config.reload()).rejects.toThrow('unseen')
    expect((await state()).troubles).toHaveLength(1)
    expect(heard.join()).not.toContain('unseen')
  })

  test('a condition on a hidden key is decided by the server, and follows the key', async () => {
    const { layout, state, config } = await served({
      schema: {
        pro: t.boolean({ default: false, hidden: true }),
        extra: t.int({ default: 1, visibleIf: { pro: true } }),
      },
    })
    const first = await layout()
    expect(controlsIn(first).extra.visibleIf).toEqual([{ at: [], oneOf: [] }])
    config.set('pro', true)
    expect((await state()).layout).not.toBe(first.id)
    expect(controlsIn(await layout()).extra.visibleIf).toBeUndefined()
  })
})

describe('an optional group', () => {
  const proxy = t.group({ host: t.string({ default: 'a' }), port: t.port({ default: 1 }) }, { optional: true })

  test('is switched on and off, also where a lower layer has it', async () => {
    const { layout, settings, save, config, box } = await served({ schema: { proxy } })
    expect((await layout()).pages[0].switch).toMatchObject({ path: 'proxy', widget: 'switch' })
    expect(await settings()).toMatchObject({ proxy: { value: false }, 'proxy.port': { value: 1 } })
    await save({ proxy: true })
    expect(config.values).toEqual({ proxy: { host: 'a', port: 1 } })
    await save({ 'proxy.port': 2 })
    await save({ 'proxy.port': UNSET })
    expect(config.values).toEqual({ proxy: { host: 'a', port: 1 } })
    await save({ proxy: false })
    expect([config.values, box.read('own.yaml')]).toEqual([{}, expect.not.stringContaining('proxy')])
    box.write('base.yaml', 'proxy: { host: b }\n')
    await config.reload()
    await save({ proxy: false })
    expect(config.values).toEqual({})
    await save({ proxy: true, 'proxy.port': 3 })
    expect(config.values).toEqual({ proxy: { host: 'a', port: 3 } })
    await save({ proxy: UNSET })
    expect(config.values).toEqual({ proxy: { host: 'b', port: 1 } })
  })

  test('is switched on in a .env file', async () => {
    const { save, config, box } = await served({
      schema: { proxy },
      sources: [fromFile('.env')],
      files: { '.env': '' },
    })
    await save({ proxy: true })
    expect(config.values).toEqual({ proxy: { host: 'a', port: 1 } })
    await save({ proxy: false })
    await save({ 'proxy.host': 'b', proxy: true })
    expect(box.read('.env')).toBe('APP_PROXY_HOST=b\n')
  })

  test('that is null is switched on', async () => {
    const { save, config } = await served({ schema: { a: t.group({ b: 1 }, { nullable: true, default: null }) } })
    await save({ a: true })
    expect(config.values).toEqual({ a: { b: 1 } })
    await save({ a: false })
    expect(config.values).toEqual({ a: null })
  })

  test('cannot be switched off over a key that the page may not change', async () => {
    const { save, config } = await served({
      schema: { licence: t.group({ id: t.string({ hidden: true }), note: '' }, { optional: true }) },
      files: { 'own.yaml': 'licence: { id: a }\n' },
    })
    expect((await save({ licence: false })).status).toBe(422)
    expect(config.values.licence.id).toBe('a')
  })
})

describe('a discriminated union', () => {
  const store = z.discriminatedUnion('kind', [
    z.strictObject({ kind: z.literal('disk'), folder: z.string(), keep: z.int().default(1) }),
    z.strictObject({ kind: z.literal('s3'), bucket: z.string(), keep: z.int().default(1) }),
  ])

  test('shows the chosen branch, and a save drops the keys of the others', async () => {
    const { layout, save, box } = await served({
      schema: z.object({ store }),
      files: { 'own.yaml': 'store:\n  kind: disk\n  folder: a\n  keep: 2\n' },
    })
    const controls = controlsIn(await layout())
    expect(controls['store.bucket'].visibleIf).toEqual([{ path: 'store.kind', at: [], oneOf: ['s3'] }])
    expect([controls['store.bucket'].optional, controls['store.keep'].visibleIf]).toEqual([undefined, undefined])
    expect((await save({ 'store.kind': 's3' })).issues).toMatchObject([{ code: 'required', path: 'store.bucket' }])
    expect((await save({ 'store.kind': 's3', 'store.bucket': 'b' })).issues).toEqual([])
    expect(box.read('own.yaml')).toBe('store:\n  kind: s3\n  keep: 2\n  bucket: b\n')
  })

  test('does the same as an item of a list', async () => {
    const { layout, save, config } = await served({
      schema: z.object({ stores: z.array(store) }),
      files: { 'own.yaml': 'stores: [{ kind: disk, folder: a }]\n' },
    })
    expect(controlsIn(await layout()).stores.item.members[1].visibleIf).toEqual([{ at: ['kind'], oneOf: ['disk'] }])
    expect((await save({ stores: ([one]) => Object.assign(one, { kind: 's3', bucket: 'b' }) })).issues).toEqual([])
    expect(config.values.stores).toEqual([{ kind: 's3', bucket: 'b', keep: 1 }])
  })
})
