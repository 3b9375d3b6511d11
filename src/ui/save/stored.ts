import { at, rebased } from '../../internal.js'
import { failure } from '../../report/error.js'
import { expectationOf } from '../../schema/describe.js'
import { childField, type Field, fieldAt } from '../../schema/field.js'
import { readScalar } from '../../schema/kinds.js'
import { isEqual } from '../../tree/diff.js'
import { markerOf } from '../../tree/markers.js'
import { formatPath, type Segment } from '../../tree/path.js'
import { forEachLeaf, isTree, put, type Tree } from '../../tree/tree.js'
import { heldAt, shownAt, typed } from '../model/shown.js'
import { isHidden, type Json } from '../protocol.js'
import { revealFor, type Saving } from './secrets.js'

export interface Storing extends Saving {
  /** No schema will check the value. */
  isInferred: boolean
}

/** A value from the browser as a source should hold it: in its field's type, and with the secrets that it kept. */
export function toStored(value: Json, field: Field | undefined, path: readonly Segment[], storing: Storing): unknown {
  if (isHidden(value)) return revealFor(path, value, storing)
  const inner = (child: Json, key: Segment) => toStored(child, childField(field, key), [...path, key], storing)
  if (Array.isArray(value)) return value.map(inner)
  if (isTree(value)) {
    refuseMarkers(value, path)
    const tree: Tree = {}
    for (const [key, child] of Object.entries(value)) {
      if (child !== null || takesNull(childField(field, key))) put(tree, key, inner(child, key))
    }
    return tree
  }
  if (value === null) return null
  if (field?.kind === 'path' && typeof value === 'string' && path.length > storing.setting.length)
    return keptPath(value, storing)
  // JSON has no dates or large integers, so what was left alone is not taken from it.
  if (isEqual(value, shownAt(storing.wanted, path))) return typed(field, heldAt(storing.wanted, path))
  if (field && storing.isInferred && readScalar(field, value) === undefined) {
    const { expected, hint } = expectationOf(field, value)
    throw failure({ code: 'invalid', path: formatPath(path), message: `expected ${expected}`, hint })
  }
  return typed(field, value)
}

/** A relative path that a list or map takes along from another file has to lead to the same place from this one. */
function keptPath(text: string, { setting, wanted, target }: Storing): string {
  const { source, context } = target.state
  const folder = (target.own?.loaded.layer ?? source.blank?.(context))?.folder ?? wanted.setup.cwd
  let from: string | undefined
  const find = (held: unknown, key: readonly Segment[]) => {
    if (held === text && fieldAt(wanted.setup.schema?.root, key)?.kind === 'path') from ??= at(wanted, key).folder
  }
  forEachLeaf(heldAt(wanted, setting), find, setting)
  return rebased(text, from ?? folder, folder)
}

/** Whether `null` is a value here. Elsewhere it means an emptied input. */
export function takesNull(field: Field | undefined): boolean {
  return !field || field.kind === 'any' || Boolean(field.options.nullable) || Boolean(field.choices?.includes(null))
}

export function refuseMarkers(tree: Tree, path: readonly Segment[]): void {
  const marker = markerOf(tree)
  if (marker) throw failure({ code: 'invalid', path: formatPath(path), message: `cannot have a key named ${marker}` })
}
