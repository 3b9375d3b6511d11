// The drop-ins beside their originals, on wrong arguments and on the members that programs reach into.
import convict from 'varve/convict'
import nconf from 'varve/nconf'
import { describe, expect, test } from 'vitest'
import { sandbox } from '../support/sandbox.js'
import { inProcess, outcome, picture, require } from './support.js'

// The number is no open file descriptor.
const ODD = [
  ...[() => undefined, () => null, () => 0, () => 9876, () => true, () => '', () => 'a', () => 'b.c', () => /_/],
  ...[() => [], () => ['a'], () => [['a']], () => [9876], () => ({}), () => ({ a: 2 }), () => () => {}],
]
const SINGLES = [[], ...ODD.map((one) => [one])]
const PAIRS = [...SINGLES, ...ODD.flatMap((one) => ODD.map((other) => [one, other]))]
const PROCESS = { env: { A_B: '1', c: 'true' }, args: ['--x', '1'] }

/** An original's own error must be matched. Where it merely trips, V8's words name its code, and any error will do. */
function isAlike(expected, actual) {
  const plain = (text) => text.replace(/\S+ is not a function/, 'no function')
  return /^throws TypeError/.test(expected) ? actual.startsWith('throws') : plain(expected) === plain(actual)
}

/** The cases in which two libraries end differently. `play` gives what it saw. */
function differences([original, ours], cases, play) {
  const seen = new Set()
  const found = cases.flatMap((makers) => {
    const [expected, actual] = [original, ours].map((library) =>
      inProcess(PROCESS, () =>
        play(
          library,
          makers.map((make) => make()),
        ),
      ),
    )
    seen.add(expected)
    return isAlike(expected, actual) ? [] : `(${makers.map((make) => picture(make()))}) ${expected} // ours: ${actual}`
  })
  // A `play` that always trips would agree with anything.
  expect([...seen].filter((text) => !text.startsWith('throws TypeError'))).not.toEqual([])
  return found
}

/** What a call gives, and what the library holds afterwards, unless it threw. */
function called(target, method, args, holds) {
  const result = outcome(() => {
    const answer = target[method](...args)
    return answer === target ? 'itself' : answer
  })
  return result.startsWith('throws') ? result : `${result} ; ${outcome(holds)}`
}

/** Runs a program on both, which must see the same and must not fail. */
function expectSame([original, ours], program) {
  const [expected, actual] = [original, ours].map((library) =>
    inProcess(PROCESS, () => outcome(() => program(library))),
  )
  expect(expected).not.toMatch(/^throws/)
  expect(actual).toBe(expected)
}

describe('nconf', () => {
  const both = [require('nconf'), nconf]
  const filled = ({ Provider }) => new Provider().use('memory').defaults({ a: 1, b: { c: 2 } })

  test.each('get any set clear merge required reset use add remove create init file env defaults overrides'.split(' '))(
    '%s with any arguments',
    (method) => {
      const play = (library, args) => {
        const provider = filled(library)
        return called(provider, method, args, () => [provider.get(), Object.keys(provider.stores)])
      }
      // `init()` is in nconf's own types, and does nothing here.
      const cases = method === 'init' ? PAIRS.filter(([first]) => first?.() !== undefined) : PAIRS
      expect(differences(both, [...cases, ...ODD.map((make) => [() => 'memory', make])], play)).toEqual([])
    },
  )

  test.each(['key', 'path', 'loadFilesSync'])('%s with any arguments', (name) => {
    expect(differences(both, PAIRS, (library, args) => outcome(() => library[name](...args)))).toEqual([])
  })

  test.each([
    ['env', 'separator whitelist match lowerCase parseValues transform readOnly logicalSeparator'],
    ['argv', 'separator parseValues transform logicalSeparator'],
    ['memory', 'loadFrom logicalSeparator parseValues'],
    ['literal', 'store'],
    ['file', 'format secure dir spacing'],
  ])('the %s store with any value for an option', (type, names) => {
    const file = sandbox({ 'a.json': {} }).path('a.json')
    // yargs takes each of these that nconf does not for the description of a flag, which must be an object.
    const values = type === 'argv' ? [() => /_/, () => ({}), () => ({ a: 2 })] : ODD
    const cases = names.split(' ').flatMap((name) => values.map((make) => [() => name, make]))
    const play = ({ Provider }, [name, value]) =>
      outcome(() => ({ ...new Provider().add(type, { ...(type === 'file' && { file }), [name]: value }).get(), $0: 0 }))
    expect(differences(both, cases, play)).toEqual([])
  })

  test.each(['env', 'argv'])('a transform of %s that returns anything', (type) => {
    const results = [...ODD, () => ({ foo: 2 }), () => ({ key: '', value: 2 }), () => ({ key: 7 })].map((one) => [one])
    const play = ({ Provider }, [result]) => outcome(() => new Provider()[type]({ transform: () => result }).get())
    expect(differences(both, results, play)).toEqual([])
  })

  test.each(['Provider', 'Memory', 'Literal', 'Env', 'Argv', 'File'])('%s has the members of the original', (name) => {
    const [expected, actual] = both.map((library) => {
      const members = []
      for (const member in new library[name](name === 'File' ? { file: 'a', secure: 'key' } : {})) members.push(member)
      return members
    })
    expect(actual).toEqual(expect.arrayContaining(expected))
  })

  test.each(
    Object.entries({
      'sets the prefix of a store': ({ Env }) => Object.assign(new Env(), { prefix: 'A_' }).loadSync(),
      'opens a read-only store': (library) => {
        const provider = filled(library).remove('memory')
        provider.stores.defaults.readOnly = false
        return [provider.set('a', 5), provider.stores.defaults.store]
      },
      'reorders the stores': (library) => {
        const provider = filled(library).overrides({ a: 9 })
        provider.stores = { overrides: provider.stores.overrides, ...provider.stores }
        return provider.get('a')
      },
      'wraps _execute': (library) => {
        const provider = filled(library)
        const { _execute } = provider
        const calls = []
        provider._execute = (...args) => calls.push(args.slice(0, 3)) && _execute.apply(provider, args)
        return [provider.set('x', 1), provider.get('b'), provider.any('q', 'a'), provider.clear('x'), calls]
      },
      'calls its own method of the stores': (library) => {
        const provider = filled(library)
        for (const [name, store] of Object.entries(provider.stores)) store.tell = (mark) => name + mark
        return provider._execute('tell', 1, '!')
      },
      'registers a store on the prototype': (library) => {
        library.Provider.prototype.Own = library.Memory
        const { stores } = new library.Provider().use('own')
        delete library.Provider.prototype.Own
        return stores
      },
    }),
  )('a program that %s', (_what, program) => expectSame(both, program))
})

describe('convict', () => {
  const both = [require('convict'), convict]
  const schema = () => ({ a: { format: 'int', default: 1 }, b: { c: { default: 'x', sensitive: true }, d: true } })

  test.each('get has set default reset load loadFile validate'.split(' '))('%s with any arguments', (method) => {
    const play = (library, args) => {
      const config = library(schema())
      return called(config, method, args, () => config.getProperties())
    }
    expect(differences(both, PAIRS, play)).toEqual([])
  })

  test('any schema and options', () => {
    const options = ['env', 'args'].flatMap((name) =>
      ODD.map((make) => [() => ({ a: { default: 1, env: 'a', arg: 'a' } }), () => ({ [name]: make() })]),
    )
    const settings = ['format', 'env', 'arg', 'nullable', 'sensitive'].flatMap((name) =>
      ODD.map((make) => [() => ({ a: { default: 'x', [name]: make() } })]),
    )
    const reserved = ['{"__proto__":1}', '{"a":{"constructor":{"prototype":1}}}', '{"constructor":1}'].map((text) => [
      () => JSON.parse(text),
    ])
    const play = (library, args) =>
      outcome(() =>
        library(...args)
          .validate()
          .toString(),
      )
    expect(differences(both, [...PAIRS, ...options, ...settings, ...reserved], play)).toEqual([])
  })

  test.each(['addFormat', 'addFormats', 'addParser'])('%s with any arguments', (name) => {
    const parsers = ODD.flatMap((make) => [
      [() => ({ extension: make(), parse() {} })],
      [() => ({ extension: 'odd', parse: make() })],
    ])
    expect(differences(both, [...PAIRS, ...parsers], (library, args) => outcome(() => library[name](...args)))).toEqual(
      [],
    )
  })

  const strictly = (config) => outcome(() => config.validate({ allowed: 'strict' }).toString())
  test.each(
    Object.entries({
      'deletes a setting, as Antora does': (config) => {
        delete config._schema._cvtProperties.a
        delete config._instance.a
        return config.validate({ allowed: 'strict' }).getProperties()
      },
      'deletes it from the schema alone': (config) => delete config._schema._cvtProperties.a && strictly(config),
      'grafts the settings of another configuration': (config, library) => {
        Object.assign(
          config._schema._cvtProperties,
          library({ e: { format: 'port', default: 1 } })._schema._cvtProperties,
        )
        return [strictly(config), strictly(config.set('e', '70000')), config.default('e')]
      },
      'replaces the schema and the values': (config, library) => {
        const { _schema, _instance, _sensitive } = library({ e: { default: 1 } })
        return [strictly(Object.assign(config, { _schema, _instance, _sensitive })), config.getSchema()]
      },
      'calls and replaces a check': (config) => {
        const { a } = config._schema._cvtProperties
        const before = [outcome(() => a._format('x')), Object.keys(a)]
        a._format = () => {
          throw new Error('never')
        }
        return [before, strictly(config)]
      },
      'binds more names, and marks more secrets': (config) => {
        config._env = { A_B: ['b.c'] }
        config._argv.x = 'e'
        config._sensitive.add('a')
        return [config.load({}).getProperties(), config.toString()]
      },
      'overrides methods': (config) => {
        const { get, set } = config
        config.get = (name) => (name === 'q' ? 1 : get.call(config, name))
        config.set = (name, value) => set.call(config, name, `${value}0`)
        config.getEnv = () => ({ E: '2' })
        config._env.E = ['b.c']
        config.reset('a')
        return [config.has('q'), config.load({}).getProperties()]
      },
      'derives a configuration with values of its own': (config) => {
        const child = Object.create(config)
        child._instance = config.getProperties()
        return [child.set('a', 2) === child, child.load({ b: { d: false } }).getProperties(), config.getProperties()]
      },
      'has a key called constructor': (config) =>
        config
          .load({ b: { constructor: 1 } })
          .set('constructor', 2)
          .getProperties(),
    }),
  )('a program that %s', (_what, program) => expectSame(both, (library) => program(library(schema()), library)))
})
