// Lists, maps, markers, references and secrets, through load, set, save and reload. The model applies each change at
// once to plain values, which is all that the rule of merging says.
import { inspect } from 'node:util'
import fc from 'fast-check'
import { dump } from 'js-yaml'
import { fromFile, loadConfigSync, t } from 'varve'
import { expect, test } from 'vitest'
import { sandbox } from '../support/sandbox.js'

const DEFAULTS = { zones: ['d'], limits: { x: 1 }, host: 'h', password: 'plum-0', label: 'none' }
const schema = {
  zones: t.list(t.string(), { default: DEFAULTS.zones }),
  limits: t.map(t.int(), { default: DEFAULTS.limits }),
  host: t.string({ default: DEFAULTS.host }),
  password: t.string({ default: DEFAULTS.password }),
  label: t.string({ default: DEFAULTS.label }),
}
const KEY = 'A'.repeat(43)
const UNSET = { $unset: true }

const record = (model, options) => fc.record(model, { noNullPrototype: true, ...options })
const word = fc.constantFrom('a', 'b', 'c')
const words = fc.array(word, { maxLength: 2 })
const unset = fc.constant(UNSET)
const entries = (value) => fc.dictionary(fc.constantFrom('x', 'y', 'z'), value, { maxKeys: 2, noNullPrototype: true })
const PLAIN = { zones: words, host: word, password: fc.constantFrom('plum-1', 'plum-2') }
const CHANGES = {
  zones: fc.oneof(words, unset, record({ $append: words }), record({ $replace: words })),
  limits: fc.oneof(entries(fc.oneof(fc.nat(3), unset)), unset, record({ $replace: entries(fc.nat(3)) })),
  host: fc.oneof(word, unset, record({ $append: word })),
  password: fc.oneof(PLAIN.password, unset),
}
const some = (model) => record(model, { requiredKeys: [] })
const change = some(CHANGES)
const document = some({ ...CHANGES, label: fc.constantFrom('${host}!', '${host}:${password}', '${limits.x:-gone}!') })

function apply(values, changes) {
  const next = { ...values }
  for (const [key, given] of Object.entries(changes)) {
    if (given.$unset) next[key] = DEFAULTS[key]
    else if (given.$append) next[key] = next[key].concat(given.$append)
    else if (given.$replace) next[key] = given.$replace
    else if (key !== 'limits') next[key] = given
    else
      next.limits = Object.fromEntries(
        Object.entries({ ...next.limits, ...given }).filter(([, value]) => !value.$unset),
      )
  }
  return next
}

function expand(values) {
  const names = { host: values.host, password: values.password, 'limits.x:-gone': values.limits.x ?? 'gone' }
  return { ...values, label: values.label.replace(/\$\{(.*?)\}/g, (_all, name) => names[name]) }
}

const valuesOf = (layers) => expand(layers.reduce(apply, DEFAULTS))
const load = (box, files) =>
  loadConfigSync(
    { schema, sources: files.map((file) => fromFile(file, { interpolate: true })) },
    box.options({ encryptionKeys: KEY }),
  )

test('changes mean the same as files, as YAML documents and as calls of merge', () => {
  const box = sandbox()
  const property = fc.property(document, fc.array(change, { minLength: 1, maxLength: 4 }), (low, changes) => {
    const layers = [low, ...changes]
    for (const [index, layer] of layers.entries()) box.write(`${index}.json`, layer)
    box.write('all.yaml', changes.map((each) => dump(each)).join('---\n'))
    const merged = load(box, ['0.json'])
    for (const each of changes) merged.merge(each)
    const files = layers.map((_layer, index) => `${index}.json`)
    for (const config of [load(box, files), load(box, ['0.json', 'all.yaml']), merged])
      expect(config.values).toEqual(valuesOf(layers))
  })
  fc.assert(property, { seed: 11, numRuns: 300 })
})

test('edits, reloads, sets and saves in any order keep the values right and the secrets hidden', async () => {
  const box = sandbox()
  const step = fc.oneof(
    fc.tuple(fc.constant('edit'), document),
    fc.tuple(fc.constant('merge'), change),
    fc.tuple(fc.constant('save'), some(PLAIN)),
    fc.tuple(fc.constantFrom('reset', 'saveHeld')),
  )
  const property = fc.asyncProperty(document, fc.array(step, { maxLength: 10, size: 'max' }), async (first, steps) => {
    box.write('low.json', first)
    box.write('app.yaml', '')
    const config = load(box, ['low.json', 'app.yaml'])
    let [low, saved, held] = [first, [], []]
    for (const [name, given] of steps) {
      const before = config.values
      if (name === 'edit') {
        low = given
        box.write('low.json', given)
        await config.reload()
      } else if (name === 'merge') {
        held.push(given)
        config.merge(given)
      } else if (name === 'reset') {
        held = []
        config.reset()
      } else if (name === 'save') {
        saved.push(given)
        held = held.map((each) => Object.fromEntries(Object.entries(each).filter(([key]) => !(key in given))))
        await config.save(given, { to: 'app.yaml' })
      } else {
        // Text that a file holds cannot be extended by a marker in the same place, and that is refused in so many words.
        const refusal = await config.save(undefined, { to: 'app.yaml' }).catch((error) => error)
        if (refusal) expect(refusal.message).toMatch(/host +cannot be saved to app.yaml: \$append would replace/)
        else [saved, held] = [[...saved, ...held], []]
      }
      const expected = valuesOf([low, ...saved, ...held])
      expect(config.values).toEqual(expected)
      expect(load(box, ['low.json', 'app.yaml']).values).toEqual(valuesOf([low, ...saved]))
      for (const key of ['zones', 'limits'])
        if (JSON.stringify(before[key]) === JSON.stringify(config.values[key]))
          expect(config.values[key]).toBe(before[key])
      expect(config.explain('label').secret).toBe(expected.label.includes('plum'))
      const shown = [box.read('app.yaml'), inspect(config.values), JSON.stringify([config.explain(), config.layers])]
      expect(shown.join()).not.toContain('plum')
    }
  })
  await fc.assert(property, { seed: 11, numRuns: 120 })
})
