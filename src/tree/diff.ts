import { builtin } from '../platform/builtin.js'
import type { Segment } from './path.js'
import { childOf, isTree, own } from './tree.js'

interface Difference {
  path: Segment[]
  previous: unknown
  next: unknown
}

type Comparison = (one: unknown, other: unknown) => boolean

/** What differs between two values, by leaf. A list counts as one value. Shared subtrees are not entered. */
export function diff(before: unknown, after: unknown, areEqual: Comparison = isEqual): Difference[] {
  const found: Difference[] = []
  const visit = (previous: unknown, next: unknown, path: Segment[]): void => {
    const areTrees = (previous === undefined || isTree(previous)) && (next === undefined || isTree(next))
    const keys = areTrees ? new Set([...Object.keys(previous ?? {}), ...Object.keys(next ?? {})]) : undefined
    if (!keys?.size && !areEqual(previous, next)) found.push({ path, previous, next })
    for (const key of keys ?? []) {
      const one = childOf(previous, key)
      const other = childOf(next, key)
      if (one !== other) visit(one, other, [...path, key])
    }
  }
  if (before !== after) visit(before, after, [])
  return found
}

/** Whether two values hold the same data, as far as can be seen. */
export function isEqual(one: unknown, other: unknown): boolean {
  return compare(one, other, false)
}

/** Whether one value can stand in for the other. A class may hide its state, so two of its instances never can. */
export function isSame(one: unknown, other: unknown): boolean {
  return compare(one, other, true)
}

function compare(one: unknown, other: unknown, isStrict: boolean): boolean {
  if (one === other || Object.is(one, other)) return true
  if (typeof one !== 'object' || typeof other !== 'object' || one === null || other === null) return false
  if (Array.isArray(one)) {
    const isAsLong = Array.isArray(other) && one.length === other.length
    return isAsLong && one.every((item, at) => compare(item, other[at], isStrict))
  }
  if (isTree(one) && isTree(other)) {
    const keys = Object.keys(one)
    return (
      keys.length === Object.keys(other).length && keys.every((key) => compare(one[key], own(other, key), isStrict))
    )
  }
  // Node 20 does not look inside a URL, whose fields are private.
  if (one instanceof URL && other instanceof URL) return one.href === other.href
  const { isDeepStrictEqual, types } = builtin('node:util')
  if (!isDeepStrictEqual) return isSameLiteral(one, other)
  if (!isDeepStrictEqual(one, other)) return false
  if (!isStrict || types.isDate(one) || types.isRegExp(one) || ArrayBuffer.isView(one)) return true
  return (types.isMap(one) || types.isSet(one)) && compare([...one], [...(other as Iterable<unknown>)], true)
}

/** Where the runtime cannot look inside instances, only those that a field makes can be compared. */
function isSameLiteral(one: object, other: object): boolean {
  if (one instanceof Date && other instanceof Date) return one.getTime() === other.getTime()
  return one instanceof RegExp && other instanceof RegExp && String(one) === String(other)
}
