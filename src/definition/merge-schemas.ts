import { failure } from '../report/error.js'
import { createField, type Field, isField } from '../schema/field.js'
import { type FieldSpecs, t, toField } from '../schema/t.js'
import { formatPath } from '../tree/path.js'
import { isTree, own, put, type Tree } from '../tree/tree.js'

/** Two schemas of `t` fields as one. Groups merge, and anything else is replaced. Neither is changed. */
export function mergeSchemas(base: object, more: object): object {
  if (base === more || (isGroup(base) && isGroup(more))) return mergeSpecs(base, more, []) as object
  throw cannotMerge([], 'put each under a key of its own, as in schema: { queue: queueSchema }')
}

function mergeSpecs(base: unknown, more: unknown, path: string[]): unknown {
  if (base === undefined || base === more) return more
  if (isGroup(base) && isGroup(more)) return mergeGroups(base, more, path)
  if ([base, more].every((spec) => isGroup(spec) || isForeign(spec)))
    throw cannotMerge(path, "give one of them another key, or combine them with that library's own functions")
  return keepSecret(base, more, path)
}

function mergeGroups(base: Field | Tree, more: Field | Tree, path: string[]): object {
  const members: Tree = { ...membersOf(base) }
  for (const [key, member] of Object.entries(membersOf(more)))
    put(members, key, mergeSpecs(own(members, key), member, [...path, key]))
  const [first, second] = [base, more].map((group) => (isField(group) ? group.options : undefined))
  return first || second ? t.group(members as FieldSpecs, { ...first, ...second } as object) : members
}

/** A new default for a secret must not uncover it. That takes `secret: false`. */
function keepSecret(base: unknown, more: unknown, path: string[]): unknown {
  if (!isField(base) || !base.options.secret) return more
  if (isForeign(more)) throw cannotMerge(path, 'give it another key, since the secret here would lose its mark')
  const { kind, options, ...parts } = toField(more, path)
  return createField(kind, { ...options, secret: options.secret ?? true }, parts)
}

function membersOf(group: Field | Tree): Tree {
  return isField(group) ? (group.fields ?? {}) : group
}

function isGroup(spec: unknown): spec is Field | Tree {
  return isField(spec) ? spec.kind === 'group' : isTree(spec) && !isForeign(spec)
}

function isForeign(spec: unknown): boolean {
  return isField(spec) ? spec.spec !== undefined : '~standard' in Object(spec) || '~varve' in Object(spec)
}

function cannotMerge(path: string[], hint: string): Error {
  const message = `${path.length > 0 ? 'is in both definitions, and ' : ''}extendConfig can merge only groups of t fields`
  return failure({ code: 'schema', path: formatPath(path), message, hint })
}
