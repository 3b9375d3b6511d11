import { createField, type Field, type FieldKind, type FieldOptions, type FieldParts } from '../../schema/field.js'
import { own } from '../../tree/tree.js'
import { clone, kindOf } from '../clone.js'
import { coercionNamed } from './formats.js'
import { checkFor, coercionNameOf, listSettings, type Node, type Setting } from './schema.js'
import type { State } from './state.js'
import type { SchemaObj } from './types.js'

const KINDS: Readonly<Record<string, FieldKind>> = {
  '*': 'any',
  int: 'int',
  integer: 'int',
  nat: 'int',
  port: 'port',
  string: 'string',
  number: 'number',
  boolean: 'boolean',
  regexp: 'regexp',
  array: 'list',
  object: 'map',
  date: 'date',
  null: 'any',
  undefined: 'any',
}

/** The schema as Varve's own fields. A format that has no field of its kind runs as it is, in a custom one. */
export function toFields(state: State): Field<never> {
  const settings = new Map(listSettings(state.schema.root).map((setting) => [setting.node, setting]))
  const fieldOf = (node: Node): Field<never> => {
    if (!node._cvtProperties) return settingField(state, settings.get(node) as Setting)
    const members = Object.entries(node._cvtProperties).map(([key, member]) => [key, fieldOf(member)])
    return createField('group', {}, { fields: Object.fromEntries(members) })
  }
  return fieldOf(state.schema.root)
}

function settingField(state: State, setting: Setting): Field<never> {
  const { node } = setting
  const [kind, parts] = shapeOf(state, setting)
  const nullable = Boolean(node.nullable) || (node.default === null && accepts(setting, null))
  const options: FieldOptions = {
    // A `null` that the format refuses is convict's way to say that a setting is required.
    ...(node.default !== undefined && (node.default !== null || nullable) && { default: clone(node.default) }),
    ...(node.default === undefined && { optional: true }),
    ...(nullable && { nullable }),
    env: node.env || false,
    flag: node.arg ? `--${node.arg}` : false,
    ...(['string', 'any'].includes(kind) && { allowEmpty: true }),
    ...(node.doc && { doc: node.doc }),
    ...(node.sensitive === true && { secret: true }),
    ...(node.format === 'nat' && kind === 'int' && { min: 0 }),
  }
  return createField(kind, options, parts)
}

function shapeOf(state: State, { name, node }: Setting): [FieldKind, FieldParts?] {
  const check = checkFor(node)
  const { format = kindOf(node.default).toLowerCase() } = node
  if (Array.isArray(format)) return ['enum', { choices: format.filter((choice) => choice !== null) }]
  const isBuiltIn = typeof format === 'string' && (!node.format || check.isBuiltIn)
  const kind = isBuiltIn ? own(KINDS, format) : undefined
  if (kind === 'list' || kind === 'map') return [kind, { item: createField('any') }]
  if (kind) return [kind]

  const convert = coercionNamed(coercionNameOf(node))
  const parse = (given: unknown) => {
    const value = convert && typeof given === 'string' ? convert(given, state.config, name) : clone(given)
    check(value, node as SchemaObj)
    return value
  }
  return ['custom', { parse }]
}

function accepts({ node }: Setting, value: unknown): boolean {
  try {
    checkFor(node)(value, node as SchemaObj)
    return true
  } catch {
    return false
  }
}
