import { isEqual } from '../../tree/diff.js'
import type { Segment } from '../../tree/path.js'
import { childrenOf, conditionalsOf, type Node, type Resolve, type Subschema, typeOf } from './node.js'

/** Where a Standard Schema's document names a type that JSON lacks: `date`, `bigint` or `regexp`. */
export const NATIVE_TYPE = 'x-varve-type'

// Unions within `allOf` multiply. Past this many branches the rest stay closed, and only the validator sees inside.
const MOST_BRANCHES = 64

/** The ways in which a value can satisfy all of these schemas: `$ref` and `allOf` joined, unions spread out. */
export function branchesOf(schemas: readonly Subschema[], resolve: Resolve): Branch[] {
  let lists: Node[][] = [[]]
  for (const schema of schemas) lists = spread(lists, schema, [], resolve)
  const branches: Branch[] = []
  for (const nodes of lists) {
    const branch = new Branch(nodes, resolve)
    if (branch.types?.length !== 0) branches.push(branch)
  }
  return branches
}

function spread(sofar: Node[][], schema: Subschema | undefined, outer: readonly Node[], resolve: Resolve): Node[][] {
  if (typeof schema !== 'object') return schema === false ? [] : sofar
  if (outer.includes(schema)) return sofar
  let lists: Node[][] = []
  for (const nodes of sofar) lists.push(nodes.includes(schema) ? nodes : [...nodes, schema])
  const inside = [...outer, schema]
  if (schema.$ref) lists = spread(lists, resolve(schema), inside, resolve)
  for (const part of schema.allOf ?? []) lists = spread(lists, part, inside, resolve)
  for (const union of [schema.anyOf, schema.oneOf]) {
    const before = lists
    if (union && (before.length === 1 || before.length * union.length <= MOST_BRANCHES))
      lists = union.flatMap((part) => spread(before, part, inside, resolve))
  }
  return lists
}

/** Nodes that all apply to one value, the outermost first. */
export class Branch {
  /** `undefined` where any type will do. */
  readonly types: readonly string[] | undefined
  readonly choices: readonly unknown[] | undefined
  readonly required = new Set<string>()
  private children?: Map<string, Branch[]>
  private conditional?: Branch[]

  constructor(
    readonly nodes: readonly Node[],
    private readonly resolve: Resolve,
  ) {
    for (const node of nodes) {
      for (const key of node.required ?? []) this.required.add(key)
      const choices = node.const === undefined ? node.enum : [node.const]
      if (choices) this.choices = this.choices?.filter((one) => choices.some((two) => isEqual(one, two))) ?? choices
      const type = (node[NATIVE_TYPE] as string | undefined) ?? node.type
      if (type !== undefined) this.types = commonTypes(this.types, typeof type === 'string' ? [type] : type)
    }
    if (this.choices) this.types = commonTypes(this.types, [...new Set(this.choices.map(typeOf))])
  }

  /** A keyword's value, from the outermost node that has it. */
  get(keyword: string): unknown {
    for (const node of this.nodes) if (node[keyword] !== undefined) return node[keyword]
    return undefined
  }

  allows(type: string): boolean {
    return !this.types || this.types.includes(type) || (type === 'integer' && this.types.includes('number'))
  }

  /** The types that are meant. People leave out `type: object` beside `properties`. */
  get meant(): readonly string[] | undefined {
    if (this.types) return this.types
    if (this.get('properties') ?? this.get('additionalProperties') ?? this.get('patternProperties')) return ['object']
    if (this.get('items') ?? this.get('prefixItems')) return ['array']
    return this.hasMembers ? ['object'] : undefined
  }

  /** Whether any key is declared, if only under a condition. */
  get hasMembers(): boolean {
    // A record over an enum names its keys only as required.
    if (this.required.size > 0 && Object(this.get('propertyNames')).enum) return true
    return Boolean(this.get('properties')) || this.conditionals.some((branch) => branch.get('properties'))
  }

  /** The declared keys, each with its branches. */
  get members(): ReadonlyMap<string, Branch[]> {
    if (this.children) return this.children
    const children = new Map<string, Branch[]>()
    for (const node of this.nodes) for (const key in node.properties) children.set(key, this.at(key))
    for (const key of this.required) if (!children.has(key)) children.set(key, this.at(key))
    this.children = children
    return children
  }

  at(key: Segment): Branch[] {
    const known = this.children?.get(key as string)
    if (known) return known
    const schemas: Subschema[] = []
    for (const node of this.nodes) schemas.push(...childrenOf(node, key))
    return branchesOf(schemas, this.resolve)
  }

  /** What `then`, `else` and dependent schemas may add, at any depth. */
  get conditionals(): Branch[] {
    if (this.conditional) return this.conditional
    const schemas = new Set(this.nodes.flatMap(conditionalsOf))
    const found: Branch[] = []
    for (const schema of schemas) {
      for (const branch of this.open([schema])) {
        found.push(branch)
        for (const inner of branch.nodes.flatMap(conditionalsOf)) schemas.add(inner)
      }
    }
    this.conditional = found
    return found
  }

  /** The branches of other schemas of the same document. */
  open(schemas: readonly Subschema[]): Branch[] {
    return branchesOf(schemas, this.resolve)
  }
}

function commonTypes(known: readonly string[] | undefined, more: readonly string[]): readonly string[] {
  if (!known) return more
  const within = (types: readonly string[]) => (type: string) =>
    types.includes(type) || (type === 'integer' && types.includes('number'))
  return [...new Set([...known.filter(within(more)), ...more.filter(within(known))])]
}

/** The default that all of these branches agree on. */
export function defaultOf(branches: readonly Branch[]): unknown {
  const fallback = branches[0]?.get('default')
  for (const branch of branches.slice(1)) if (!isEqual(branch.get('default'), fallback)) return undefined
  return fallback
}

/** Whether the branches take only objects, and some keys of them are declared. */
export function isObject(branches: readonly Branch[]): boolean {
  let hasKeys = false
  for (const branch of branches) {
    if (branch.meant?.join() !== 'object') return false
    hasKeys ||= Boolean(branch.get('properties'))
  }
  return hasKeys
}
