import { isEqual } from '../../tree/diff.js'
import type { Segment } from '../../tree/path.js'
import { childOf, isContainer, isTree, own, type Tree } from '../../tree/tree.js'
import { readScalar } from '../kinds.js'
import { isDate, isRegExp } from '../readers.js'
import { splitList } from '../text.js'
import { type Branch, defaultOf } from './branch.js'
import { kindOf, kindOfFormat } from './kinds.js'
import { typeOf } from './node.js'
import { toRegExp } from './options.js'

/** A single value as the branches want it: as it is if one takes that, else in the first type that it converts to. */
export function convertScalar(value: unknown, branches: readonly Branch[]): unknown {
  if (value === null || branches.some((branch) => takes(branch, value))) return value
  const readings = branches.flatMap((branch) => readingsOf(value, branch).map((reading) => ({ branch, reading })))
  const fitting = readings.find(({ branch, reading }) => takes(branch, reading))
  if (fitting) return fitting.reading
  if (branches.some((branch) => !branch.choices && branch.allows(nativeTypeOf(value)))) return value
  if (readings[0]) return readings[0].reading
  // The validator would round a bigint, and take NaN for a number. As text they are refused.
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))) return String(value)
  return (typeof value === 'string' && !/^\s*[[{]/.test(value) && listIn(value, branches)) || value
}

/** Text as a list, unless it is more likely a mistake for another branch: a misspelt choice is no list of one. */
function listIn(text: string, branches: readonly Branch[]): string[] | undefined {
  const list = branches.find((branch) => branch.allows('array'))
  const items = splitList(text)
  const [first] = items
  if (!list || items.length !== 1 || branches.length === 1) return list && items
  const inner = list.at(0).filter((branch) => !branch.types?.includes('array'))
  return inner.some((branch) => takes(branch, convertScalar(first, inner))) ? items : undefined
}

function readingsOf(value: unknown, { types = [], choices }: Branch): unknown[] {
  const fields = choices ? [{ kind: 'enum' as const, choices }] : types.map((type) => ({ kind: kindOf(type) }))
  return fields
    .filter(({ kind }) => kind !== 'list' && kind !== 'map' && kind !== 'any')
    .map((field) => readScalar(field, value))
    .filter((reading) => reading !== undefined)
}

/** Whether a value has a branch's type, and is among its choices and matches its format and pattern. */
export function takes(branch: Branch, value: unknown): boolean {
  if (branch.choices) return branch.choices.some((choice) => isEqual(choice, value))
  if (!branch.allows(nativeTypeOf(value))) return false
  const kind = typeof value === 'string' ? kindOfFormat(branch) : undefined
  if (kind && readScalar({ kind }, value) === undefined) return false
  const pattern = typeof value === 'string' && branch.get('pattern')
  return typeof pattern !== 'string' || toRegExp(pattern)?.test(value as string) !== false
}

function nativeTypeOf(value: unknown): string {
  const type = Number.isNaN(value) ? 'NaN' : typeOf(value)
  if (type !== 'instance') return type
  return isDate(value) ? 'date' : isRegExp(value) ? 'regexp' : type
}

/** The branch that a list or an object was most likely written for. */
export function likeliest(value: Tree | unknown[], branches: readonly Branch[]): Branch | undefined {
  const candidates = branches.filter((branch) => branch.allows(typeOf(value)))
  if (candidates.length < 2) return candidates[0]
  const scores = candidates.map((branch) => scoreOf(value, branch))
  return candidates[scores.indexOf(Math.max(...scores))]
}

/** A tag such as `kind: 's3'` counts most, then the keys that are there and missing, then the types of the values. */
export function scoreOf(value: Tree | unknown[], branch: Branch): number {
  let score = 0
  for (const [key, child] of Array.isArray(value) ? value.slice(0, 8).entries() : Object.entries(value)) {
    const branches = branch.at(key)
    const isTag = branches.length === 1 && branches[0]?.choices !== undefined
    const converted = isContainer(child) ? child : convertScalar(child, branches)
    const fits = branches.some((inner) => takes(inner, converted))
    if (isTag) score += fits ? 1000 : -1000
    else if (branches.some(({ nodes }) => nodes.length > 0)) score += fits ? (converted === child ? 11 : 10) : 1
    else if (branches.length === 0) score -= 20
  }
  for (const key of isTree(value) ? branch.required : []) {
    if (own(value as Tree, key) === undefined && defaultOf(branch.at(key)) === undefined) score -= 20
  }
  // With its tag left out, an object is for the branch whose tag has a default.
  for (const [key, branches] of isTree(value) ? branch.members : []) {
    if (own(value as Tree, key) === undefined && branches[0]?.choices && defaultOf(branches) !== undefined) score += 5
  }
  return score
}

/** The branches for a key, by way of the branches that the values around it were written for. */
export function branchesAt(path: readonly Segment[], input: unknown, top: readonly Branch[]): readonly Branch[] {
  let [value, branches] = [input, top]
  for (const key of path) {
    const branch = isContainer(value) ? likeliest(value, branches) : undefined
    branches = branch?.at(key) ?? branches[0]?.open([]) ?? []
    value = childOf(value, key)
  }
  return branches
}
