import { builtin } from '../../platform/builtin.js'
import { failure } from '../../report/error.js'
import type { Origin } from '../../report/issue.js'
import { formatPath, type Segment } from '../../tree/path.js'
import { childOf, isTree, put, type Tree } from '../../tree/tree.js'
import { jsonWriter } from '../json/edit.js'
import { jsonText } from '../json/write.js'
import type { StoreContext, Writer } from './writer.js'

interface Options {
  /** Values that were read from the document. What is shared with them is taken as it is. */
  stored?: unknown
  origin?: Origin
  at?: readonly Segment[]
}

/** The value as it will read back once the format has stored it. Throws where the format cannot hold it. */
export function storable(root: unknown, writer: Writer, { stored, origin, at = [] }: Options = {}): unknown {
  const path = [...at]
  const ancestors = new Set<unknown>()
  const context: StoreContext = {
    path,
    refuse(what, hint = 'give it another value, or use another format') {
      const message = `cannot be written: ${writer.name} cannot hold ${what}`
      throw failure({ code: 'invalid', path: formatPath(path), message, ...(origin && { origin }), hint })
    },
    asJson: (value) => jsonText(storable(value, { ...jsonWriter, name: writer.name }, { origin, at: path })),
  }
  return visit(root, stored)

  function visit(given: unknown, before: unknown): unknown {
    if (given === before) return given
    if (ancestors.has(given)) context.refuse('a value that contains itself', 'remove the cycle')
    const value = writer.store(plain(given, context), context)
    if (!Array.isArray(value) && !isTree(value)) return value
    ancestors.add(given)
    const copy = Array.isArray(value)
      ? Array.from(value, (item, index) => child(item ?? null, index, before))
      : tree(value, before)
    ancestors.delete(given)
    return copy
  }

  function tree(value: Tree, before: unknown): Tree {
    const copy: Tree = {}
    for (const key of Object.keys(value)) if (value[key] !== undefined) put(copy, key, child(value[key], key, before))
    return copy
  }

  function child(value: unknown, segment: Segment, before: unknown): unknown {
    path.push(segment)
    const result = visit(value, childOf(before, segment))
    path.pop()
    return result
  }
}

function plain(value: unknown, { refuse }: StoreContext): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value
  if (typeof value === 'function' || typeof value === 'symbol') return refuse(`a ${typeof value}`, 'give it plain data')
  if (typeof value !== 'object' || value === null || Array.isArray(value) || isTree(value)) return value
  const { isDate, isRegExp } = builtin('node:util').types
  if (isDate(value)) return Number.isNaN(+value) ? refuse('an invalid date', 'give it a valid one') : new Date(+value)
  if (isRegExp(value)) return String(value)
  // A URL, a decimal and their like know their own text.
  const text: unknown = (value as { toJSON?(): unknown }).toJSON?.()
  return typeof text === 'string' ? text : refuse(`an instance of ${value.constructor?.name}`, 'give it plain data')
}
