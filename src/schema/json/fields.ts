import { put } from '../../tree/tree.js'
import { createField, type Field, type FieldKind, type FieldOptions, type FieldParts } from '../field.js'
import type { Schema } from '../schema.js'
import type { Branch } from './branch.js'
import { variantsOf } from './kinds.js'
import type { Node, Subschema } from './node.js'
import { isSecret, optionsOf } from './options.js'
import * as strayKeywords from './stray-keywords.js'

type Parts = { -readonly [Part in keyof FieldParts]: FieldParts[Part] }

/** Where a JSON Schema and the document of a Standard Schema mean different things. */
export interface Dialect extends Pick<FieldParts, 'exact' | 'unknown'> {
  /** Whether an absent object starts out empty. */
  startsEmpty(parent: Branch, key: string): boolean
  /** Adds to the options of a field. */
  complete?(options: FieldOptions, branches: readonly Branch[]): void
}

/** The tree of fields that a document stands for, and the slips in its keywords. */
export function fieldsOf(
  branches: readonly Branch[],
  dialect: Dialect,
  { isNested = false, optional = false },
): Pick<Schema, 'root' | 'warnings'> {
  const maker = new FieldMaker(dialect)
  const field = maker.field(branches, optional)
  // The root of a whole configuration is a group or a map, whatever the document says.
  const isFit = isNested || field.kind === 'group' || field.kind === 'map'
  const root = isFit ? field : createField('map', undefined, { item: createField('any') })
  return { root, warnings: maker.strays.size > 0 ? strayKeywords.warnOfKeywords(root, maker.strays) : [] }
}

// A node with none of these adds nothing to the members or items of the nodes beside it.
const STRUCTURE =
  'properties patternProperties additionalProperties unevaluatedProperties required items prefixItems if dependencies dependentSchemas'.split(
    ' ',
  )

class FieldMaker {
  readonly strays = new Map<object, string[]>()
  private readonly ids = new Map<Node, number>()
  /** By the nodes that they are made from, so that a schema which refers to itself comes to an end. */
  private readonly parts = new Map<string, Parts>()
  private readonly unfinished = new Set<Parts>()

  constructor(private readonly dialect: Dialect) {}

  field(branches: readonly Branch[], optional: boolean, secret = false): Field {
    const variants = variantsOf(branches)
    const [first] = variants
    let kind: FieldKind = first && variants.length === 1 ? first.kind : 'any'
    let isContainer = false
    for (const variant of variants) {
      const isTree = variant.kind === 'group' || variant.kind === 'map'
      if (isTree) kind = variant.kind
      isContainer ||= isTree || variant.kind === 'list'
    }
    const options = optionsOf(branches, kind, this.strays)
    if (optional && options.default === undefined) options.optional = true
    if (secret) options.secret = true
    this.dialect.complete?.(options, branches)
    const union = variants.length > 1 ? { variants } : undefined
    if (!isContainer) return createField(kind, options, kind === 'enum' ? { choices: first?.choices } : union)

    const parts = this.partsOf(branches, kind === 'group')
    if (!this.unfinished.has(parts)) return createField(kind, options, { ...parts, ...union })
    // A key inside itself must be able to stay absent.
    const inner = {
      ...options,
      default: kind === 'group' ? undefined : options.default,
      optional: optional || kind === 'group',
    }
    return createField(kind, inner, {
      ...parts,
      ...union,
      get item() {
        return parts.item
      },
    })
  }

  private partsOf(branches: readonly Branch[], isGroup: boolean): Parts {
    const objects: Branch[] = []
    const lists: Branch[] = []
    const conditionals: Branch[] = []
    for (const branch of branches) {
      const { meant = ['object', 'array'] } = branch
      if (meant.includes('array')) lists.push(branch)
      if (!meant.includes('object')) continue
      objects.push(branch)
      conditionals.push(...branch.conditionals)
    }
    const key = `${this.idOf(objects)}/${this.idOf(lists)}`
    const known = this.parts.get(key)
    if (known) return known
    const parts: Parts = isGroup
      ? { fields: {}, exact: this.dialect.exact, unknown: policyOf(objects, conditionals) ?? this.dialect.unknown }
      : {}
    if (objects.length > 1) {
      parts.tags = tagsOf(objects)
      parts.branches = () => objects.map((branch) => this.field([branch], false))
    }
    this.parts.set(key, parts)
    this.unfinished.add(parts)
    if (parts.fields) this.addMembers(parts.fields as Record<string, Field>, objects, conditionals)
    const others = objects.flatMap(otherKeysOf)
    const items = lists.flatMap(itemsOf)
    const isOpen = !isGroup || others.some(isDescribed)
    if (isOpen || items.length > 0) parts.item = this.field(isOpen ? [...others, ...items] : items, false)
    this.unfinished.delete(parts)
    return parts
  }

  private addMembers(fields: Record<string, Field>, objects: Branch[], conditionals: Branch[]): void {
    const keys = new Set<string>()
    for (const { members } of [...objects, ...conditionals]) for (const key of members.keys()) keys.add(key)
    for (const key of keys) {
      const declared: Branch[] = []
      let isPresent = true
      let isEverywhere = true
      for (const branch of objects) {
        const inner = branch.members.get(key)
        if (inner) declared.push(...inner)
        else isEverywhere = false
        isPresent &&= branch.required.has(key) || this.dialect.startsEmpty(branch, key)
      }
      const described = declared.filter(isDescribed)
      const conditional = conditionals.flatMap(({ members }) => members.get(key) ?? []).filter(isDescribed)
      const branches = described.length > 0 ? described : conditional.length > 0 ? conditional : declared
      const field = this.field(branches, !isPresent, conditional.some(isSecret))
      if (described.length === 0) Object.assign(field.options, { default: undefined, optional: !isPresent })
      // Its default holds only in the branches that have it.
      else if (!isEverywhere) field.options.optional = true
      put(fields, key, field)
    }
  }

  private idOf(branches: readonly Branch[]): string {
    const ids = new Set<string>()
    for (const { nodes } of branches) {
      let id = ':'
      for (const node of nodes) {
        if (!STRUCTURE.some((keyword) => node[keyword] !== undefined)) continue
        if (!this.ids.has(node)) this.ids.set(node, this.ids.size)
        id += `${this.ids.get(node)},`
      }
      ids.add(id)
    }
    return [...ids].sort().join('')
  }
}

/** A branch that only requires a key says nothing of its type. */
function isDescribed({ nodes }: Branch): boolean {
  return nodes.length > 0
}

/** Keys that only some branch or pattern takes are let through, for the validator to judge. */
function policyOf(objects: Branch[], conditionals: Branch[]): FieldParts['unknown'] {
  let hasIf = false
  for (const { nodes } of [...objects, ...conditionals]) {
    for (const node of nodes) {
      const isOpen = node.patternProperties || node.additionalProperties || node.unevaluatedProperties
      if (isOpen || Object(node.errorMessage).additionalProperties) return 'allow'
      hasIf ||= node.if !== undefined
    }
  }
  // A key that only an `if` names counts as evaluated, but is no member.
  for (const branch of objects) {
    if (branch.get('additionalProperties') !== false && (hasIf || branch.get('unevaluatedProperties') !== false))
      return undefined
  }
  return 'error'
}

function tagsOf(objects: readonly Branch[]): string[] {
  const choicesAt = (key: string) => objects.map((branch) => branch.at(key)[0]?.choices?.join())
  const isTag = (key: string) => !choicesAt(key).includes(undefined) && new Set(choicesAt(key)).size > 1
  return [...(objects[0]?.members.keys() ?? [])].filter(isTag)
}

/** The branches for the keys that an object does not name. */
function otherKeysOf(branch: Branch): Branch[] {
  const patterned: Branch[] = []
  const rest: Subschema[] = []
  for (const {
    patternProperties = {},
    unevaluatedProperties,
    additionalProperties = unevaluatedProperties,
  } of branch.nodes) {
    for (const schema of Object.values(patternProperties)) patterned.push(...branch.open([schema]))
    if (additionalProperties !== undefined) rest.push(additionalProperties)
  }
  return [...patterned, ...branch.open(rest)]
}

function itemsOf(branch: Branch): Branch[] {
  const tuple = branch.nodes.flatMap(
    ({ prefixItems, items }): Subschema[] => prefixItems ?? (Array.isArray(items) ? items : []),
  )
  return [...tuple.flatMap((schema) => branch.open([schema])), ...branch.at(Number.MAX_SAFE_INTEGER)]
}
