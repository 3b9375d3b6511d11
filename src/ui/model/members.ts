import { createField, type Field } from '../../schema/field.js'
import { isEqual } from '../../tree/diff.js'
import { own } from '../../tree/tree.js'

/** A declared key of a group. */
export interface Member {
  key: string
  field: Field
  /** In a discriminated union, the values that each tag must have for the key to belong. */
  when: [tag: string, values: unknown[]][]
}

const known = new WeakMap<object, Member[]>()

/** A group's members. Those of a discriminated union are described as their own branches have them. */
export function listMembers({ fields = {}, tags = [], branches }: Field): Member[] {
  const cached = known.get(fields)
  if (cached) return cached
  const all = tags.length > 0 ? (branches?.() ?? []).map((branch) => branch.fields ?? {}) : []
  const members = Object.entries(fields).map(([key, merged]): Member => {
    const having = all.filter((branch) => own(branch, key))
    if (having.length === 0 || having.length === all.length) return { key, field: merged, when: [] }
    const when: Member['when'] = tags.map((tag) => [tag, having.flatMap((branch) => own(branch, tag)?.choices ?? [])])
    const [first, another] = having.map((branch) => own(branch, key) as Field)
    const optional = having.some((branch) => own(branch, key)?.options.optional)
    const { kind, options, ...parts } = merged
    return { key, field: another ? createField(kind, { ...options, optional }, parts) : (first as Field), when }
  })
  known.set(fields, members)
  return members
}

/** Whether a member belongs to the branch that these tags choose. It does while a tag has no value. */
export function isInBranch({ when }: Pick<Member, 'when'>, readTag: (tag: string) => unknown): boolean {
  return when.every(([tag, values]) => {
    const chosen = readTag(tag) ?? undefined
    return chosen === undefined || values.some((value) => isEqual(value, chosen))
  })
}

/** A union such as `false | { ... }`, for which no one form will do. */
export function isMixed({ variants }: Field): boolean {
  return variants?.some(({ kind }) => kind !== 'group' && kind !== 'map') ?? false
}
