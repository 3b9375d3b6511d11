import { at, contentOf, Deferred } from '../../internal.js'
import { failure } from '../../report/error.js'
import { childField, type Field } from '../../schema/field.js'
import { isEqual } from '../../tree/diff.js'
import type { Edit } from '../../tree/edit.js'
import { formatPath, type Segment } from '../../tree/path.js'
import { childOf, entriesOf, isTree, type Tree } from '../../tree/tree.js'
import { heldBy, holdsInOnePiece } from '../model/targets.js'
import { isHidden, type Json } from '../protocol.js'
import type { Destination, Saving } from './secrets.js'
import { refuseMarkers, type Storing, takesNull, toStored } from './stored.js'

type Path = readonly Segment[]
export const UNSET = { $unset: true }
/** An optional group that is there, with nothing in it yet. */
export const SWITCHED_ON = {}

/**
 * The fewest edits that turn what the browser was shown into what it sent back. Whatever it left alone is not written,
 * so the neighbours in a list or map keep their secrets, templates and comments.
 */
export function planEdits(path: Path, field: Field | undefined, shown: unknown, next: Json, storing: Storing): Edit[] {
  if (isEqual(shown, next)) return []
  if (next === null) return clear(path, field, storing)
  const { target } = storing
  const held = heldBy(target, path)
  const isInOnePiece = holdsInOnePiece(target, path)
  const whole = () => toStored(next, field, path, storing)
  const inner = ([key, child]: [Segment, unknown]) =>
    planEdits([...path, key], childField(field, key), childOf(shown, key), child as Json, storing)

  if (isMap(shown) && isMap(next)) {
    refuseMarkers(next, path)
    const gone = Object.keys(shown).filter((key) => !Object.hasOwn(next, key))
    const removals = gone.map((key) => createRemoval([...path, key], storing, true))
    if (!isInOnePiece) return [...removals, ...entriesOf(next).flatMap(inner)]
    return [{ path, value: removals.some(({ value }) => value) ? { $replace: whole() } : whole() }]
  }
  const ownsList = Array.isArray(held) && !isInOnePiece && !target.own?.loaded.layer.text
  if (ownsList && Array.isArray(shown) && Array.isArray(next)) {
    if (next.length >= shown.length) return entriesOf(next).flatMap(inner)
    const gone = removedFrom(shown, next)
    // An encrypted value is bound to its index, so it has to be written anew when it moves up.
    if (
      gone &&
      next.length > 0 &&
      !holdsEncrypted(held.filter((_item, at) => at > (gone[0] ?? 0) && !gone.includes(at)))
    )
      return gone.toReversed().map((index) => ({ path: [...path, index], value: undefined }))
  }
  return [{ path, value: whole() }]
}

/** The edit that brings back the default, or where there is none, what lies beneath. */
export function createReset(path: Path, saving: Saving): Edit {
  return at(saving.wanted, path).default === undefined ? { path, value: undefined } : createRemoval(path, saving)
}

/** The edits that leave a key with no value. */
export function clear(path: Path, field: Field | undefined, storing: Storing): Edit[] {
  if (takesNull(field)) return [{ path, value: null }]
  const hasDefault = at(storing.wanted, path).default !== undefined
  if (hasDefault && field?.options.optional) return [{ path, value: null }]
  const isNeeded = hasDefault || typeof path.at(-1) === 'number' || (storing.isInferred && !field?.options.optional)
  if (isNeeded) throw failure({ code: 'required', path: formatPath(path), message: 'is required' })
  // Whether it may be missing is for the schema to say.
  return [createRemoval(path, storing)]
}

/** Takes a key out, and hides it where it would still show through from beneath. */
export function createRemoval(path: Path, { target, wanted }: Destination, evenDefault = false): Edit {
  const isInList = path.some((segment) => typeof segment === 'number')
  const beneath = isInList ? undefined : at(target.beneath, path).input
  const ofMap = evenDefault ? childOf(at(wanted, path.slice(0, -1)).default, path.at(-1) as Segment) : undefined
  return { path, value: beneath === undefined && ofMap === undefined ? undefined : UNSET }
}

/** The indexes that were taken out of a list, if nothing else was done to it. */
function removedFrom(shown: readonly unknown[], next: readonly unknown[]): number[] | undefined {
  const gone: number[] = []
  for (const [index, item] of shown.entries()) if (!isEqual(item, next[index - gone.length])) gone.push(index)
  return gone.length === shown.length - next.length ? gone : undefined
}

function holdsEncrypted(value: unknown): boolean {
  if (value instanceof Deferred) return value.kind === 'encrypted'
  const inside = contentOf(value)
  return entriesOf(inside).some(([, child]) => holdsEncrypted(child))
}

function isMap(value: unknown): value is Tree {
  return isTree(value) && !isHidden(value)
}
