import { own, type Tree } from '../../tree/tree.js'
import { clone } from '../clone.js'
import { readFlags } from './flags.js'
import { coercionNamed } from './formats.js'
import { shown } from './read.js'
import { coercionNameOf, hasPrototypeKey, type Node, nodeAt } from './schema.js'
import * as secrets from './secrets.js'
import { isSensitive, record, type State, type Writer } from './state.js'

/** The defaults of a group, with text converted as it would be from a file. */
export function defaultsOf(state: State, group: Node, values: Tree, prefix = ''): Tree {
  for (const [key, node] of Object.entries(group._cvtProperties ?? {})) {
    values[key] = node._cvtProperties
      ? defaultsOf(state, node, {}, `${prefix}${key}.`)
      : coerce(state, group, key, clone(node.default), prefix + key)
  }
  return values
}

/** Writes one value, and makes the objects on the way to it. A path that leads to a prototype is ignored. */
export function setValue(state: State, name: string, given: unknown, writer: Writer): void {
  const path = name.split('.')
  const last = path.pop() as string
  if (last === '__proto__' || path.includes('__proto__') || `.${name}.`.includes('.constructor.prototype.')) return
  const value = coerce(state, state.schema.root, name, given, name)
  let parent = state.values
  for (const key of path) {
    if (typeof parent === 'function' && key === 'prototype') return
    parent = (own(parent, key) ?? store(state, name, parent, key, {})) as Tree
  }
  store(state, name, parent, last, value)
  record(state, name, value, writer)
}

/** Writes through the configuration's `set`, which a program may have replaced. */
export function setAs(state: State, name: string, value: unknown, writer: Writer): void {
  state.writer = writer
  try {
    state.config.set(name, value)
  } finally {
    state.writer = undefined
  }
}

/** Merges objects into the values, as deep as the schema goes. Anything else replaces what was there. */
export function overlay(state: State, given: unknown, writer: Writer): void {
  const merge = (from: Tree, to: Tree, node: Node | undefined, prefix: string): void => {
    for (const key of Object.keys(from)) {
      const value = from[key]
      if (key === '__proto__' || (key === 'constructor' && hasPrototypeKey(value))) continue
      if (!isObject(value) || Array.isArray(value) || !node || node.format === 'object') {
        to[key] = coerce(state, node, key, value, prefix + key)
        record(state, prefix + key, to[key], writer)
        continue
      }
      if (!isObject(own(to, key))) to[key] = {}
      if (Object.keys(value).length === 0) record(state, prefix + key, {}, writer)
      // A setting that is not of the format `Object` holds one level of keys, and convict throws here on a second.
      merge(value, to[key] as Tree, ownNode(node._cvtProperties as Record<string, Node>, key), `${prefix}${key}.`)
    }
  }
  merge(given as Tree, state.values, state.schema.root, '')
}

/** Writes the variables and then the flags that the schema names. They win over all that was loaded before. */
export function applyEnvironment(state: State): void {
  const { config, schema } = state
  const env = config.getEnv()
  for (const [variable, names] of Object.entries(schema.variables)) {
    const value = variable in Object.prototype ? own(env, variable) : env[variable]
    if (value === undefined) continue
    for (const name of names) setAs(state, name, value, { getter: 'env', origin: { source: 'env', variable } })
  }

  const flags = Object.entries(schema.flags)
  const argv = flags.length > 0 ? readFlags(config.getArgs()) : {}
  for (const [flag, name] of flags) {
    const value = own(argv, flag)
    if (value === undefined) continue
    setAs(state, name, String(value), { getter: 'arg', origin: { source: 'flags', flag: `--${flag}` } })
  }
}

function coerce(state: State, group: Node | undefined, key: string, value: unknown, name: string): unknown {
  const convert = typeof value === 'string' && coercionNamed(coercionNameOf(nodeAt(group, key)))
  try {
    return convert ? convert(value, state.config, key) : value
  } catch (error) {
    if (!isSensitive(state, name)) throw error
    throw secrets.withoutSecrets(error, value)
  }
}

function store(state: State, name: string, parent: Tree, key: string, value: unknown): unknown {
  if (Object(parent) !== parent) {
    throw new TypeError(`Cannot create property '${key}' on ${typeof parent} '${shown(state, name, parent)}'`)
  }
  parent[key] = value
  return value
}

function ownNode(nodes: Record<string, Node>, key: string): Node | undefined {
  return nodes[key] && own(nodes, key)
}

function isObject(value: unknown): value is Tree {
  return typeof value === 'object' && value !== null
}
