// Random sequences of operations, compared with a model that is three flat objects.
import fc from 'fast-check'
import { fromFile, loadConfig, t } from 'varve'
import { expect, test } from 'vitest'
import { sandbox } from '../support/sandbox.js'
import { remote } from './support.js'

const KEYS = ['a', 'b', 'g.c', 'g.d', 'boot']
const field = (more) => t.int({ default: 0, min: 0, ...more })
const schema = { a: field(), b: field(), g: { c: field(), d: field() }, boot: field({ restart: true }) }

const key = fc.constantFrom(...KEYS)
const good = fc.integer({ min: 0, max: 4 })
const any = fc.integer({ min: -1, max: 4 })
const some = (value) => fc.dictionary(key, value, { maxKeys: 3, noNullPrototype: true })
const operation = (name, ...parts) => fc.tuple(fc.constant(name), ...parts)
const defined = (flat) => Object.fromEntries(Object.entries(flat).filter(([, value]) => value !== undefined))
const flatten = ({ g = {}, ...rest }) => defined({ ...rest, 'g.c': g.c, 'g.d': g.d })
const nest = ({ 'g.c': c, 'g.d': d, ...rest }) => ({ ...rest, g: defined({ c, d }) })

class Model {
  disk = {}
  loaded = {}
  held = {}
  sealed = {}

  constructor(check = () => true) {
    this.check = check
  }

  wanted({ loaded = this.loaded, held = this.held } = {}) {
    return { ...Object.fromEntries(KEYS.map((name) => [name, 0])), ...loaded, ...held, ...this.sealed }
  }

  get values() {
    return { ...this.wanted(), boot: 0 }
  }

  isValid(next) {
    const values = this.wanted(next)
    return Object.values(values).every((value) => value >= 0) && this.check(values)
  }

  commit(next, written = {}) {
    const isAllowed = Object.keys(written).every((name) => !(name in this.sealed)) && this.isValid(next)
    if (isAllowed) Object.assign(this, next)
    return isAllowed
  }

  merge = (changes) => this.commit({ held: defined({ ...this.held, ...changes }) }, changes)
  set = (name, value) => this.merge({ [name]: value })
  unset = (name) => this.set(name, undefined)
  reset = () => this.commit({ held: {} }, this.held)
  seal = (name) => Boolean(Object.assign(this.sealed, { [name]: this.values[name] }))
  edit = (disk) => Boolean(Object.assign(this, { disk }))
  reload = () => this.commit({ loaded: this.disk })
  save = (changes = this.held) => {
    if (Object.keys(changes).length === 0) return true
    const disk = defined({ ...this.disk, ...changes })
    const held = Object.fromEntries(Object.entries(this.held).filter(([name]) => !(name in changes)))
    return this.commit({ disk, loaded: disk, held }, changes)
  }
}

const SETS = [operation('unset', key), operation('reset')]
const saveOf = (value) => operation('save', fc.option(some(fc.option(value, { nil: undefined })), { nil: undefined }))

/** Says whether the configuration took the operation. */
async function perform(config, [name, ...given]) {
  try {
    await config[name](...given)
    return true
  } catch (error) {
    if (error.name !== 'ConfigError') throw error
    return false
  }
}

test('one operation after another, valid or not, on a real file', async () => {
  const box = sandbox()
  const isSound = ({ a, b }) => a + b < 7
  const check = (values) => (isSound(values) ? [] : [{ path: 'a', message: 'is too much' }])
  const step = fc.oneof(
    ...SETS,
    operation('set', key, any),
    operation('merge', some(any)),
    operation('seal', key),
    operation('edit', some(any)),
    operation('reload'),
    saveOf(any),
  )
  const property = fc.asyncProperty(fc.array(step, { maxLength: 25, size: 'max' }), async (steps) => {
    box.write('app.json', {})
    const config = await loadConfig({ schema, check, sources: [fromFile('app.json')] }, box.options())
    const model = new Model(isSound)
    const heard = { ...model.values }
    config.on('change', (changes) => {
      for (const { path, previous, next } of changes) heard[path] = heard[path] === previous && next
    })
    for (const [name, ...given] of steps) {
      const [before, modelBefore] = [config.values, model.values]
      if (name === 'edit') box.write('app.json', nest(given[0]))
      expect(name === 'edit' || (await perform(config, [name, ...given]))).toBe(model[name](...given))
      expect(flatten(config.values)).toEqual(model.values)
      expect(heard).toEqual(model.values)
      expect(config.values === before).toBe(KEYS.every((path) => modelBefore[path] === model.values[path]))
      expect(flatten(JSON.parse(box.read('app.json')))).toEqual(model.disk)
      expect(config.status().pending).toEqual(model.wanted().boot === 0 ? [] : ['boot'])
      expect(flatten(config.fork().values)).toEqual(model.values)
    }
  })
  await fc.assert(property, { seed: 4, numRuns: 100 })
})

test('operations that overlap end as if each had waited for the one before', async () => {
  const step = fc.oneof(
    ...SETS,
    operation('set', key, good),
    operation('merge', some(good)),
    operation('reload'),
    saveOf(good),
  )
  const steps = fc.array(fc.tuple(step, fc.nat(30)), { maxLength: 25, size: 'max' })
  const property = fc.asyncProperty(steps, fc.boolean(), async (sequence, isPushed) => {
    const source = remote()
    const config = await loadConfig({ schema, sources: [source], watch: true })
    if (isPushed) config.on('save', source.changed)
    const model = new Model()
    const running = []
    for (const [[name, ...given], ticks] of sequence) {
      model[name](...given)
      running.push(perform(config, [name, ...given]))
      for (let tick = 0; tick < ticks; tick++) await null
    }
    expect(await Promise.all(running)).not.toContain(false)
    expect(flatten(source.values)).toEqual(model.disk)
    expect(flatten(config.values)).toEqual(model.values)
    expect(KEYS.filter((path) => path !== 'boot' && config.explain(path).origin.source === 'set').sort()).toEqual(
      Object.keys(model.held)
        .filter((path) => path !== 'boot')
        .sort(),
    )
    await config.close()
  })
  await fc.assert(property, { seed: 4, numRuns: 200 })
})
