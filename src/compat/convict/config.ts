import type { Tree } from '../../tree/tree.js'
import { clone } from '../clone.js'
import type { Loose } from '../loose.js'
import * as explaining from './explain.js'
import { readFile } from './parsers.js'
import { defaultOf, lookUp, peek, toMaskedJson } from './read.js'
import { compile } from './schema.js'
import type { State, Writer } from './state.js'
import * as conversion from './to-schema.js'
import type { Config, Options } from './types.js'
import { validate } from './validate.js'
import { applyEnvironment, defaultsOf, overlay, setAs, setValue } from './write.js'

const BY_SET: Writer = { getter: 'value', origin: { source: 'set' } }
const BY_LOAD: Writer = { getter: 'value', origin: { source: 'load' } }
const BY_RESET: Writer = { getter: 'default', origin: { source: 'default' } }

export function createConfig(given: Tree | string, options?: Options): Config<Tree> {
  const file = typeof given === 'string' ? fileWriter(given) : undefined
  const definition = file ? file.values : given
  const state = { schema: compile(definition as Tree), values: {}, history: new Map(), clock: 0 } as State
  state.schemaFile = file?.writer
  state.config = methodsOf(state, options)
  exposeInternals(state, definition)
  defaultsOf(state, state.schema.root, state.values)
  applyEnvironment(state)
  return state.config
}

function methodsOf(own: State, options: Options | undefined): Config<Tree> {
  // A method works when it is passed around alone, and on an object that inherits from the configuration.
  const stateOf = (self: Loose): State => (self === own.config || !self?._instance ? own : viewOf(self, own))
  const loaded = (state: State, sources: readonly unknown[], isFile: (source: unknown) => boolean): Loose => {
    for (const source of sources) {
      const { values, writer } = isFile(source) ? fileWriter(source as string) : { values: source, writer: BY_LOAD }
      // A parser may make nothing of an empty file.
      if (values || writer === BY_LOAD) overlay(state, values, writer)
    }
    applyEnvironment(own)
    return state.config
  }
  const methods: Config<Tree> = {
    getArgs: () => (options?.args as string[]) || process.argv.slice(2),
    getEnv: () => options?.env || process.env,
    getProperties() {
      return clone(stateOf(this).values)
    },
    toString() {
      return toMaskedJson(stateOf(this))
    },
    getSchema() {
      return JSON.parse(JSON.stringify(stateOf(this).schema.root))
    },
    getSchemaString() {
      return JSON.stringify(stateOf(this).schema.root, null, 2)
    },
    get(name): Loose {
      return clone(lookUp(stateOf(this), name))
    },
    default(name): Loose {
      return defaultOf(stateOf(this), name as string)
    },
    has(name) {
      const { config, values } = stateOf(this)
      try {
        // An error and a copy cost far more than the look itself.
        return (config.get === methods.get ? peek(values, name) : config.get(name as never)) !== undefined
      } catch {
        return false
      }
    },
    reset(name) {
      const state = stateOf(this)
      setAs(state, name, state.config.default(name as never), BY_RESET)
    },
    set(name, value) {
      const state = stateOf(this)
      setValue(state, name, value, state.writer ?? BY_SET)
      return state.config
    },
    load(values) {
      return loaded(stateOf(this), [values], () => false)
    },
    loadFile(files) {
      return loaded(stateOf(this), [files].flat(), () => true)
    },
    merge(sources, contentType) {
      if (contentType === 'data') return loaded(stateOf(this), [sources], () => false)
      return loaded(stateOf(this), [sources].flat(), (source) => typeof source === 'string')
    },
    validate(settings) {
      const state = stateOf(this)
      // `validate('strict')` would otherwise pass for a check that it does not make.
      if (settings && Object(settings) !== settings)
        throw new TypeError(`Cannot create property 'allowed' on ${typeof settings} '${settings}'`)
      validate(state, settings || {})
      return state.config
    },
    getOrigin: (name) => explaining.getterOf(own, name),
    explain: (name) => explaining.explainSetting(own, name),
    toSchema: () => conversion.toFields(own),
  }
  return { ...methods }
}

/** The state of an object that inherits from a configuration, and may have values or a schema of its own. */
function viewOf(config: Loose, parent: State): State {
  const { _schema: root, _env: variables, _argv: flags, _sensitive: sensitive, _instance: values } = config
  return {
    config,
    values,
    schema: { root, variables, flags, sensitive },
    history: values === parent.values ? parent.history : new Map(),
    clock: parent.clock,
  }
}

function fileWriter(file: string): { values: unknown; writer: Writer } {
  const { text, values } = readFile(file)
  const origin = { source: 'file', file: process.getBuiltinModule('node:path').resolve(file) }
  return { values, writer: { getter: 'value', origin, text } }
}

/** Programs reach for these. They are not enumerable, so that printing a configuration shows none of its secrets. */
function exposeInternals(state: State, definition: unknown): void {
  const expose = (name: string, holder: Loose, key: string) =>
    Object.defineProperty(state.config, name, {
      configurable: true,
      get: () => holder[key],
      set(value) {
        if (this === state.config) holder[key] = value
        else Object.defineProperty(this, name, { value, configurable: true, writable: true })
      },
    })
  expose('_def', { definition }, 'definition')
  expose('_schema', state.schema, 'root')
  expose('_env', state.schema, 'variables')
  expose('_argv', state.schema, 'flags')
  expose('_sensitive', state.schema, 'sensitive')
  expose('_instance', state, 'values')
}
