import type { AnyDefinition } from '../internal.js'
import { createRuntime, isSecretKey } from '../internal.js'
import { failure } from '../report/error.js'
import { maskUrls } from '../report/mask.js'
import { defaultFor, groupDefaultAt } from '../schema/defaults.js'
import type { Field } from '../schema/field.js'
import { isTextKind } from '../schema/kinds.js'
import { isDate, isRegExp } from '../schema/readers.js'
import type { Prefixes } from '../sources/source.js'
import type { Segment } from '../tree/path.js'
import { forEachLeaf, isTree, mapLeaves } from '../tree/tree.js'

/** What the documents are made from. */
export interface Subject {
  name: string | undefined
  prefixes: Prefixes
  root: Field
  allowsUnknown: boolean
  isSecret(path: readonly Segment[], field: Field): boolean
  /** A key's default as a file would hold it, or nothing if it has none. */
  defaultOf(path: readonly Segment[], field: Field): Default | undefined
}

/** A default that holds a secret, or that no file could hold, has no `value`. */
export interface Default {
  value?: unknown
  isSecret?: boolean
}

export function subjectOf(definition: object): Subject {
  // The sources are listed and not read, and without what differs from one machine to the next.
  const { setup } = createRuntime(definition as AnyDefinition, {}, { env: {}, argv: undefined, profiles: [] })
  const root = setup.schema?.root
  if (!root) {
    throw failure({
      code: 'schema',
      message: 'the definition has no schema to make a document from',
      hint: '`varve init` writes one',
    })
  }
  const isSecret = (path: readonly Segment[], field: Field): boolean => {
    if (field.kind === 'list' && field.item && !field.item.item) return isSecret([...path, 0], field.item)
    const mayBeText = isTextKind(field.kind) || field.kind === 'any' || field.kind === 'custom'
    return isSecretKey(setup, path, mayBeText ? '' : undefined)
  }
  const defaultOf = (path: readonly Segment[], field: Field): Default | undefined => {
    const given = defaultFor(field, groupDefaultAt(root, path))
    if (given === undefined) return undefined
    const value = mapLeaves(given, asData)
    let [holdsSecret, isData] = [false, true]
    forEachLeaf(value, (leaf, at) => {
      if (leaf === '' || leaf === null || Array.isArray(leaf) || isTree(leaf)) return
      holdsSecret ||=
        isSecretKey(setup, [...path, ...at], leaf) || (typeof leaf === 'string' && maskUrls(leaf) !== leaf)
      isData &&= typeof leaf === 'string' || typeof leaf === 'boolean' || Number.isFinite(leaf)
    })
    return holdsSecret ? { isSecret: true } : isData ? { value } : {}
  }
  return {
    name: setup.name,
    prefixes: setup.prefixes,
    root,
    allowsUnknown: setup.unknown === 'allow',
    isSecret,
    defaultOf,
  }
}

function asData(value: unknown): unknown {
  if (isDate(value)) return value.toJSON()
  return typeof value === 'bigint' || isRegExp(value) || value instanceof URL ? String(value) : value
}
