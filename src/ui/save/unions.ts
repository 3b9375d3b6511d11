// Choosing another branch of a discriminated union takes the keys of the old one away.
import { at } from '../../internal.js'
import { childField, type Field } from '../../schema/field.js'
import type { Edit } from '../../tree/edit.js'
import { isTree, own } from '../../tree/tree.js'
import { isInBranch, listMembers } from '../model/members.js'
import type { Node } from '../model/outline.js'
import { listRestricted } from '../model/restricted.js'
import { isHidden, type Json } from '../protocol.js'
import { createRemoval } from './edits.js'
import type { Destination } from './secrets.js'

/** The removals that follow when a setting which is a tag gets this value. */
export function leaveBranch({ path, parent }: Node, value: Json | undefined, destination: Destination): Edit[] {
  const readTag = (tag: string) => (tag === path.at(-1) ? value : undefined)
  return (parent?.members ?? []).flatMap((member) => {
    if (isInBranch(member, readTag)) return []
    const { input } = at(destination.wanted, member.path)
    const mayGo = input !== undefined && listRestricted(member.field, input, []).length === 0
    return mayGo ? createRemoval(member.path, destination) : []
  })
}

/** A list or map without what its items still have from other branches. */
export function dropOtherBranches(field: Field | undefined, value: Json): Json {
  if (!field || isHidden(value)) return value
  if (Array.isArray(value)) return value.map((item) => dropOtherBranches(field.item, item))
  if (!isTree(value)) return value
  const gone = listMembers(field).filter((member) => !isInBranch(member, (tag) => own(value, tag)))
  const kept = Object.entries(value).filter(([key]) => !gone.some((member) => member.key === key))
  return Object.fromEntries(kept.map(([key, child]) => [key, dropOtherBranches(childField(field, key), child as Json)]))
}
