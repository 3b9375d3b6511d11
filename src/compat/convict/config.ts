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
import { applyEnvironment, defaultsOf, overlay, setValue } from './write.js'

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

function methodsOf(state: State, options: Options | undefined): Config<Tree> {
  const loadFile = (file: string) => {
    const { values, writer } = fileWriter(file)
    // A parser may make nothing of an empty file.
    if (values) overlay(state, values, writer)
  }
  const loaded = (): Loose => {
    applyEnvironment(state)
    return state.config
  }
  return {
    getArgs: () => (options?.args as string[]) || process.argv.slice(2),
    getEnv: () => options?.env || process.env,
    getProperties: () => clone(state.values),
    toString: () => toMaskedJson(state),
    getSchema: () => JSON.parse(JSON.stringify(state.schema.root)),
    getSchemaString: () => JSON.stringify(state.schema.root, null, 2),
    get: (name): Loose => clone(lookUp(state, name)),
    default: (name): Loose => defaultOf(state, name as string),
    has: (name) => peek(state.values, name) !== undefined,
    reset: (name) => setValue(state, name, defaultOf(state, name), BY_RESET),
    set(name, value) {
      setValue(state, name, value, BY_SET)
      return state.config
    },
    load(values) {
      overlay(state, values, BY_LOAD)
      return loaded()
    },
    loadFile(files) {
      for (const file of [files].flat()) loadFile(file)
      return loaded()
    },
    merge(sources, contentType) {
      for (const source of contentType === 'data' ? [sources] : [sources].flat()) {
        if (typeof source === 'string' && contentType !== 'data') loadFile(source)
        else overlay(state, source, BY_LOAD)
      }
      return loaded()
    },
    validate(settings) {
      validate(state, settings ?? {})
      return state.config
    },
    getOrigin: (name) => explaining.getterOf(state, name),
    explain: (name) => explaining.explainSetting(state, name),
    toSchema: () => conversion.toFields(state),
  }
}

function fileWriter(file: string): { values: unknown; writer: Writer } {
  const { text, values } = readFile(file)
  const origin = { source: 'file', file: process.getBuiltinModule('node:path').resolve(file) }
  return { values, writer: { getter: 'value', origin, text } }
}

/** Programs reach for these. They are not enumerable, so that printing a configuration shows none of its secrets. */
function exposeInternals(state: State, definition: unknown): void {
  const { root, variables, flags, sensitive } = state.schema
  Object.defineProperties(state.config, {
    _def: { value: definition },
    _schema: { value: root },
    _env: { value: variables },
    _argv: { value: flags },
    _sensitive: { value: sensitive },
    _instance: { get: () => state.values, set: (values) => Object.assign(state, { values }) },
  })
}
