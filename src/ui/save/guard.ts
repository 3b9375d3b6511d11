import { failure } from '../../report/error.js'
import { childField, type Field } from '../../schema/field.js'
import { isEqual } from '../../tree/diff.js'
import { formatPath, type Segment } from '../../tree/path.js'
import { entriesOf, isTree, own } from '../../tree/tree.js'
import { isMixed } from '../model/members.js'
import { hasRestricted, listRestricted } from '../model/restricted.js'
import { toJson } from '../model/shown.js'
import { isHidden, type Json } from '../protocol.js'

/**
 * Throws if a list or map gains a value for a hidden or read-only member. Items may be added, removed and moved, so
 * each such value must be the member's default, or one that an item had and no other has taken.
 */
export function guardRestricted(field: Field, shown: Json, next: Json, path: readonly Segment[]): void {
  if (!hasRestricted(field)) return
  refuseDisguises(field, next, path)
  const available = listRestricted(field, shown, path)
  for (const part of listRestricted(field, next, path)) {
    const index = available.findIndex((had) => had.field === part.field && isEqual(had.value, part.value))
    if (index >= 0) available.splice(index, 1)
    else if (part.field.options.hidden || !isEqual(part.value, toJson(part.field.options.default)))
      throw refuse(part.path)
  }
}

/** The engine also takes a key in another spelling, and a whole group as text. Either would get past the comparison. */
function refuseDisguises(field: Field | undefined, value: unknown, path: readonly Segment[]): void {
  if (!field || isHidden(value) || !hasRestricted(field)) return
  if (typeof value === 'string' && (!isMixed(field) || /[[{]/.test(value)))
    throw refuse(path, 'cannot be given as text')
  for (const [key, child] of entriesOf(value)) {
    const isUndeclared = isTree(value) && field.fields && !field.exact && !own(field.fields, key)
    if (isUndeclared) throw refuse([...path, key], 'matches no setting')
    refuseDisguises(childField(field, key), child, [...path, key])
  }
}

function refuse(path: readonly Segment[], message = 'is read-only'): Error {
  return failure({ code: 'sealed', path: formatPath(path), message })
}
