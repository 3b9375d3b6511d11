// zod's `.default()` is an output: it goes through no transform, and so cannot lie beneath the sources as other defaults
// do. For a group's default to hold when one key is set, it is split. What is also a valid input goes into the
// document, and the rest becomes a default of its own key, in a copy of the schema.
import { isEqual } from '../../tree/diff.js'
import { childOf, isTree, put, type Tree } from '../../tree/tree.js'
import { hasPart } from './has-part.js'
import { ALONGSIDE, INSIDE, isSchema } from './parts.js'
import { run } from './run.js'
import type { Definition, Zod } from './types.js'

/** The part of a default that can stand as an input. `again` is the default made a second time. */
export function asInput(schema: Zod, fallback: unknown, again: unknown): unknown {
  const isPlain = isEqual(fallback, again) && !hasPart(fallback, isInstance)
  if (isPlain && !hasPart(schema, (part) => (part as Zod)._zod?.def.type === 'pipe')) return fallback
  if (!isTree(fallback)) return undefined
  const def = definitionOf(schema)
  const inner = def.innerType ?? def.options?.find((option) => isBranchFor(option, fallback))
  if (inner) return asInput(inner, fallback, again)
  const shape = def.shape ?? (def.in && definitionOf(def.in).shape)
  if (!shape) return undefined
  const input: Tree = {}
  for (const [key, member] of Object.entries(shape)) {
    const value = asInput(member, childOf(fallback, key), childOf(again, key))
    if (value !== undefined) put<unknown>(input, key, value)
  }
  // Beneath a transform of the whole group, these keys are inputs only if they lead to the same default.
  return def.shape || isEqual(run(schema, input).value, fallback) ? input : undefined
}

/** A copy of a schema in which each of these defaults, given with its part that is an input, holds key by key. */
export function withSplitDefaults(root: Zod, inputs: ReadonlyMap<Zod, unknown>): Zod {
  const copies = new Map<Zod, Zod>()
  const rewrite = (part: unknown): unknown => {
    if (Array.isArray(part)) return part.map(rewrite)
    if (!isSchema(part)) return part
    if (copies.has(part)) return copies.get(part)
    // A schema that refers to itself meets its original further down.
    copies.set(part, part)
    if (!hasPart(part, (inner) => inputs.has(inner as Zod))) return part
    const def = definitionOf(part)
    const changes: Definition = def.shape ? { shape: mapShape(def.shape, (member) => rewrite(member) as Zod) } : {}
    for (const name of [...ALONGSIDE, ...INSIDE, 'items']) if (def[name]) changes[name] = rewrite(def[name])
    if (inputs.has(part))
      changes.innerType = spread(changes.innerType as Zod, part, () => def.defaultValue, inputs.get(part))
    copies.set(part, copyOf(part, changes))
    return copies.get(part)
  }
  return rewrite(root) as Zod
}

/** Gives each key that `input` lacks its share of the default. `model` is a schema with a default, to copy. */
function spread(schema: Zod, model: Zod, make: () => unknown, input: unknown): Zod {
  const { innerType, options, shape } = definitionOf(schema)
  const fallback = make()
  if (!isTree(fallback)) return schema
  if (innerType) return copyOf(schema, { innerType: spread(innerType, model, make, input) })
  const chosen = options?.find((option) => isBranchFor(option, fallback))
  if (options && chosen)
    return copyOf(schema, { options: options.with(options.indexOf(chosen), spread(chosen, model, make, input)) })
  if (!shape) return schema
  const members = mapShape(shape, (member, key) => {
    const share = () => childOf(make(), key)
    const filled = spread(member, model, share, childOf(input, key))
    if (childOf(fallback, key) === undefined || childOf(input, key) !== undefined) return filled
    return copyOf(model, {
      innerType: filled,
      get defaultValue() {
        return share()
      },
    })
  })
  return copyOf(schema, { shape: members })
}

function isBranchFor(option: Zod, tree: Tree): boolean {
  const { shape } = definitionOf(option)
  const isOtherTag = ([key, member]: [string, Zod]) =>
    /^(literal|enum)$/.test(String(definitionOf(member).type)) && run(member, tree[key]).issues
  return Boolean(shape && Object.keys(tree).every((key) => key in shape) && !Object.entries(shape).some(isOtherTag))
}

/** What would not survive in a JSON document. */
function isInstance(part: unknown): boolean {
  return typeof part === 'bigint' || (Object(part) === part && !isTree(part) && !Array.isArray(part))
}

function mapShape(shape: Record<string, Zod>, change: (member: Zod, key: string) => Zod): Record<string, Zod> {
  return Object.fromEntries(Object.entries(shape).map(([key, member]) => [key, change(member, key)]))
}

function copyOf(schema: Zod, changes: Definition): Zod {
  const { def, constr } = schema._zod as NonNullable<Zod['_zod']>
  const parts = { ...Object.getOwnPropertyDescriptors(def), ...Object.getOwnPropertyDescriptors(changes) }
  return new constr(Object.defineProperties({}, parts))
}

function definitionOf(schema: Zod): Definition {
  return schema._zod?.def ?? {}
}
