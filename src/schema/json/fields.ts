import { put } from '../../tree/tree.js'
import { createField, type Field, type FieldParts } from '../field.js'
import { type Dialect, startsEmpty } from './absence.js'
import type { Branch } from './branch.js'
import { variantsOf } from './kinds.js'
import { type Node, present, type Subschema } from './node.js'
import { isSecret, optionsOf } from './options.js'

type Parts = { -readonly [Part in keyof FieldParts]: FieldParts[Part] } & { branches?: () => readonly Field[] }

/** The tree of fields that a document's root stands for. The root is a group or a map, whatever the document says. */
export function rootField(branches: readonly Branch[], dialect: Dialect): Field {
  const root = new FieldMaker(dialect).field(branches, false)
  return root.kind === 'group' || root.kind === 'map'
    ? root
    : createField('map', undefined, { item: createField('any') })
}

// A node with none of these adds nothing to the members or items of the nodes beside it.
const STRUCTURE =
  'properties patternProperties additionalProperties unevaluatedProperties required items prefixItems if dependencies dependentSchemas'.split(
    ' ',
  )

class FieldMaker {
  private readonly ids = new Map<Node, number>()
  /** By the nodes that they are made from, so that a schema which refers to itself comes to an end. */
  private readonly parts = new Map<string, Parts>()
  private readonly unfinished = new Set<Parts>()

  constructor(private readonly dialect: Dialect) {}

  field(branches: readonly Branch[], optional: boolean, secret = false): Field {
    const variants = variantsOf(branches)
    const [first] = variants
    const tree = variants.find(({ kind }) => kind === 'group' || kind === 'map')
    const kind = tree?.kind ?? (first && variants.length === 1 ? first.kind : 'any')
    const options = optionsOf(branches, kind)
    if (optional && options.default === undefined) options.optional = true
    if (secret) options.secret = true
    const union = variants.length > 1 ? { variants } : undefined
    if (!tree && !variants.some((variant) => variant.kind === 'list'))
      return createField(kind, options, kind === 'enum' ? { choices: first?.choices } : union)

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
    const objects = branches.filter(({ meant }) => meant?.includes('object') ?? true)
    const lists = branches.filter(({ meant }) => meant?.includes('array') ?? true)
    const key = [objects, lists]
      .map((some) => [...new Set(some.map((branch) => this.idOf(branch)))].sort().join('|'))
      .join('/')
    const known = this.parts.get(key)
    if (known) return known
    const conditionals = objects.flatMap((branch) => branch.conditionals)
    const parts: Parts = isGroup
      ? { fields: {}, exact: this.dialect === 'json', unknown: this.policyOf(objects, conditionals) }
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
    const isOpen = !isGroup || others.some(({ nodes }) => nodes.length > 0)
    if (isOpen || items.length > 0) parts.item = this.field(isOpen ? [...others, ...items] : items, false)
    this.unfinished.delete(parts)
    return parts
  }

  private addMembers(fields: Record<string, Field>, objects: Branch[], conditionals: Branch[]): void {
    for (const key of new Set([...objects, ...conditionals].flatMap(({ members }) => [...members.keys()]))) {
      const declared = objects.flatMap(({ members }) => members.get(key) ?? [])
      const conditional = conditionals
        .flatMap(({ members }) => members.get(key) ?? [])
        .filter(({ nodes }) => nodes.length > 0)
      const isPresent = objects.every((branch) => branch.required.has(key) || startsEmpty(branch, key, this.dialect))
      // A branch that only requires a key says nothing of its type.
      const described = declared.filter(({ nodes }) => nodes.length > 0)
      const branches = [described, conditional].find((some) => some.length > 0) ?? declared
      const field = this.field(branches, !isPresent, conditional.some(isSecret))
      if (described.length === 0) Object.assign(field.options, { default: undefined, optional: !isPresent })
      // Its default holds only in the branches that have it.
      else if (objects.some(({ members }) => !members.has(key))) field.options.optional = true
      put(fields, key, field)
    }
  }

  /** Keys that only some branch or pattern takes are let through, for the validator to judge. */
  private policyOf(objects: Branch[], conditionals: Branch[]): FieldParts['unknown'] {
    const nodes = [...objects, ...conditionals].flatMap((branch) => branch.nodes)
    // A key that only an `if` names counts as evaluated, but is no member.
    const hasIf = nodes.some((node) => node.if !== undefined)
    const isClosed = (node: Node) =>
      node.additionalProperties === false || (node.unevaluatedProperties === false && !hasIf)
    const isOpen = (node: Node) => node.patternProperties || node.additionalProperties || node.unevaluatedProperties
    const hasOwnMessage = nodes.some(({ errorMessage }) => Object(errorMessage).additionalProperties)
    if (nodes.some(isOpen) || hasOwnMessage) return 'allow'
    if (objects.every((branch) => branch.nodes.some(isClosed))) return 'error'
    return this.dialect === 'json' ? 'allow' : undefined
  }

  private idOf({ nodes }: Branch): string {
    const structural = nodes.filter((node) => STRUCTURE.some((keyword) => node[keyword] !== undefined))
    for (const node of structural) if (!this.ids.has(node)) this.ids.set(node, this.ids.size)
    return `(${structural.map((node) => this.ids.get(node))})`
  }
}

function tagsOf(objects: readonly Branch[]): string[] {
  const choicesAt = (key: string) => objects.map((branch) => branch.at(key)[0]?.choices?.join())
  const isTag = (key: string) => !choicesAt(key).includes(undefined) && new Set(choicesAt(key)).size > 1
  return [...(objects[0]?.members.keys() ?? [])].filter(isTag)
}

/** The branches for the keys that an object does not name. */
function otherKeysOf(branch: Branch): Branch[] {
  const patterned = branch.nodes.flatMap((node) => Object.values(node.patternProperties ?? {}))
  const rest = present(branch.nodes.map((node) => node.additionalProperties ?? node.unevaluatedProperties))
  return [...patterned.flatMap((schema) => branch.open([schema])), ...branch.open(rest)]
}

function itemsOf(branch: Branch): Branch[] {
  const tuple = branch.nodes.flatMap(
    ({ prefixItems, items }): Subschema[] => prefixItems ?? (Array.isArray(items) ? items : []),
  )
  return [...tuple.flatMap((schema) => branch.open([schema])), ...branch.at(Number.MAX_SAFE_INTEGER)]
}
