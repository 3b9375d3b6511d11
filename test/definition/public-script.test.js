import { buildSync } from 'esbuild'
import fc from 'fast-check'
import { fromObject, loadConfigSync, loadPublic, publicScript, t } from 'varve'
import { readPublic } from 'varve/client'
import { afterEach, expect, test, vi } from 'vitest'
import { errorOf, sandbox } from '../support/sandbox.js'

const load = (schema, listed, values = {}) => loadConfigSync({ schema, public: listed, sources: [fromObject(values)] })

/** Reads the element as a browser would, which ends it at the first `<`. */
function readInPage(html) {
  const [, id, textContent] = /^<script type="application\/json" id="([^"]+)">([^<]*)<\/script>$/.exec(html)
  vi.stubGlobal('document', { getElementById: (wanted) => (wanted === id ? { textContent } : null) })
  return readPublic()
}

afterEach(() => vi.unstubAllGlobals())

test('with no element, readPublic says what is missing', () => {
  expect(readPublic).toThrow(/put publicScript\(config\) in the page/)
})

test('every kind of field arrives with its type, frozen, and nothing that is not listed', () => {
  const shown = {
    since: t.date({ default: '2020-01-02' }),
    quota: t.bigint({ default: '9223372036854775807' }),
    match: t.regexp({ default: '/^a\\/</i' }),
    site: t.custom((text) => new URL(text), { default: 'https://shop.test/' }),
    other: t.any({ default: [Number.POSITIVE_INFINITY, null, '~d1', { on: true }] }),
  }
  const config = load({ shown, db: { password: 'plum' } }, ['shown'])
  const html = publicScript(config)
  expect(html).not.toContain('plum')
  const values = readInPage(html)
  expect(values).toEqual({ shown: config.values.shown })
  expect([values, values.shown, values.shown.other].every(Object.isFrozen)).toBe(true)
  expect(readPublic()).toBe(values)
})

test('any text survives, also through String.replace', () => {
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('</script>', '<!--', "$'$&", '~', '\ud800'))
  const roundTrip = fc.property(text, text, (key, value) => {
    const html = '<!--here-->'.replace('<!--here-->', publicScript({ publicValues: { [key]: value } }))
    expect(html).toMatch(/^[ -~]+$/)
    expect(readInPage(html)).toEqual({ [key]: value })
  })
  fc.assert(roundTrip, { seed: 1 })
})

test('a nonce cannot leave its attribute', () => {
  expect(publicScript({ publicValues: {} }, { nonce: 'a+/="><b' })).toContain(' nonce="a+/=&#34;&#62;&#60;b">')
})

test('on the server, readPublic gives what publicScript was last given', async () => {
  const publicValues = await loadPublic({
    schema: { title: 'Shop', password: t.string() },
    public: ['title'],
    sources: [],
  })
  publicScript({ publicValues })
  expect(readPublic()).toEqual({ title: 'Shop' })
})

test('all the values, and what a browser cannot be sent, are refused', () => {
  const config = load({ zones: t.custom((names) => new Set(names), { default: ['eu'] }) }, ['zones'])
  expect(errorOf(() => publicScript(config.values)).message).toContain('needs a configuration')
  expect(errorOf(() => publicScript(config)).issues).toMatchObject([
    { path: 'zones', message: expect.stringContaining('a Set cannot') },
  ])
})

test('a group stays where its listed key is absent, and * is refused', () => {
  const schema = {
    sentry: { release: t.string({ optional: true }), rate: 1 },
    zones: t.map({ name: '' }, { default: {} }),
  }
  expect(load(schema, ['sentry.release']).publicValues).toEqual({ sentry: {} })
  expect(load(schema, []).publicValues).toEqual({})
  expect(errorOf(() => load(schema, ['zones.*.name'])).message).toContain('takes no *')
})

test('varve/client is under 1 kB in a bundle', () => {
  const box = sandbox({ 'app.js': "export { readPublic } from 'varve/client'" }).link()
  const options = { entryPoints: [box.path('app.js')], bundle: true, minify: true, write: false, format: 'esm' }
  expect(buildSync(options).outputFiles[0].contents.length).toBeLessThan(1000)
})
