import { own, put, type Tree } from '../../tree/tree.js'
import { clone, kindOf } from '../clone.js'
import { type Check, checkNamed, ofKind, oneOf } from './formats.js'
import type { SchemaObj } from './types.js'

/** A group or a setting, in the shape that `getSchema` shows and that custom formats are given. */
export interface Node extends Partial<SchemaObj> {
  _cvtProperties?: Record<string, Node>
  /** Throws to refuse a value. */
  _format?(value: unknown): void
}

export interface Setting {
  /** The dotted path. */
  name: string
  path: string[]
  node: Node
}

export interface CompiledSchema {
  root: Node
  /** The settings' names, by variable and by flag. */
  variables: Record<string, string[]>
  flags: Record<string, string>
  sensitive: Set<string>
}

const CONSTRUCTORS = ['Object', 'Array', 'String', 'Number', 'Boolean', 'RegExp'] as const

export function compile(definition: Tree): CompiledSchema {
  const schema: CompiledSchema = { root: {}, variables: {}, flags: {}, sensitive: new Set() }
  schema.root = groupOf(definition, [], schema)
  return schema
}

/** The settings as they are now, since programs add and delete them. The shallow ones come first. */
export function listSettings(root: Node): Setting[] {
  const settings: Setting[] = []
  const groups: [string[], Node][] = [[[], root]]
  for (const [parent, group] of groups) {
    for (const [key, node] of Object.entries(group._cvtProperties as Record<string, Node>)) {
      const path = [...parent, key]
      if (node._cvtProperties) groups.push([path, node])
      else settings.push({ name: path.join('.'), path, node })
    }
  }
  return settings
}

/** The check that a setting's format stands for. */
export function checkFor(node: Node): Check {
  return checks.get(node._format as Check) ?? ((value) => node._format?.(value))
}

const checks = new WeakMap<object, Check>()

/** The node at a dotted path, if the schema has one. */
export function nodeAt(root: Node | undefined, name: string): Node | undefined {
  let node = root
  for (const key of name.split('.')) node = node?._cvtProperties && own(node._cvtProperties, key)
  return node
}

/** The name of the format that converts text for a setting. */
export function coercionNameOf(node: Node | undefined): string {
  if (typeof node?.format === 'string' && node.format !== '') return node.format
  return node?.default === null ? 'undefined' : typeof node?.default
}

function groupOf(members: Tree, parent: string[], schema: CompiledSchema): Node {
  const nodes: Record<string, Node> = {}
  for (const key of Object.keys(members)) {
    const path = [...parent, key]
    if (key === '_cvtProperties') throw new Error(`'${path.join('.')}': '_cvtProperties' is reserved word of convict.`)
    const given = members[key]
    if (key === '__proto__' || (key === 'constructor' && hasPrototypeKey(given)))
      throw new Error(`'${path.join('.')}': '${key}' is a reserved schema key`)
    // Anything but an object with keys is short for its own default.
    const isSpelt =
      typeof given === 'object' && given !== null && !Array.isArray(given) && Object.keys(given).length > 0
    if (isSpelt && !('default' in given)) nodes[key] = groupOf(given as Tree, path, schema)
    else nodes[key] = settingOf(clone(isSpelt ? given : { default: given }), path, schema)
  }
  return { _cvtProperties: nodes }
}

function settingOf(node: Node, path: string[], { variables, flags, sensitive }: CompiledSchema): Node {
  const name = path.join('.')
  if (node.env) put(variables, node.env, [...(own(variables, node.env) ?? []), name])
  if (node.arg && own(flags, node.arg)) throw new Error(`'${name}' reuses a command-line argument: ${node.arg}`)
  if (node.arg) put(flags, node.arg, name)
  if (node.sensitive === true) sensitive.add(name)
  const check = checkOf(node, name)
  node._format = function (value) {
    try {
      if (value !== null || !this.nullable) check(value, this as SchemaObj)
    } catch (thrown) {
      const error = typeof thrown === 'object' && thrown !== null ? thrown : new Error(String(thrown))
      throw Object.assign(error, { fullName: name, value })
    }
  }
  checks.set(node._format, check)
  return node
}

/** Whether a value under the key `constructor` would lead to a prototype. */
export function hasPrototypeKey(value: unknown): boolean {
  return typeof value === 'object' && value !== null && Object.hasOwn(value, 'prototype')
}

function checkOf(node: Node, name: string): Check {
  const { format } = node
  if (!format && format !== '') return ofKind(kindOf(node.default), ` should be of type ${kindOf(node.default)}`)
  const kind = CONSTRUCTORS.find((each) => format === each || format === globalThis[each])
  if (kind) {
    node.format = kind.toLowerCase()
    return ofKind(kind, `must be of type ${kind}`)
  }
  if (Array.isArray(format)) return oneOf(format)
  if (typeof format === 'function') return format as Check
  if (typeof format !== 'string') throw new Error(`'${name}': "format" must be a function or a known format type.`)
  const named = checkNamed(format)
  if (!named) throw new Error(`'${name}' uses an unknown format type: ${format}`)
  return named
}
