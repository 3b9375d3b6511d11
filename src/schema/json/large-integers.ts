// The validator knows only numbers, which round beyond 2^53. A key whose own schema speaks of such an integer, in a
// default, a bound or a choice, takes them as bigints. Any other key refuses them, since its readers expect a number.
import type { Segment } from '../../tree/path.js'
import { childOf, entriesOf, isTree, put, type Tree } from '../../tree/tree.js'
import type { FieldOptions } from '../field.js'
import { readScalar } from '../kinds.js'
import type { Problem } from '../schema.js'
import type { Branch } from './branch.js'
import { childrenOf, type Node, type Resolve, type Subschema } from './node.js'

/** What a node said before its integers were rounded. */
interface Exact {
  minimum?: bigint
  maximum?: bigint
  choices?: readonly unknown[]
}

const EXACT = new WeakMap<Node, Exact>()

/** Makes numbers of the bigints in a document, apart from those in defaults, and remembers what they were. */
export function roundLargeIntegers(part: unknown, holdsNames = false): void {
  if (isTree(part) && !holdsNames) remember(part)
  for (const [key, child] of entriesOf(part)) {
    if (key === 'default' && !holdsNames) continue
    if (isBigint(child)) put<unknown>(part as Tree, key, Number(child))
    else roundLargeIntegers(child, !holdsNames && /^(properties|\$defs|definitions)$/.test(String(key)))
  }
}

function remember(node: Node): void {
  for (const [bound, exclusive, step] of BOUNDS) {
    if (typeof node[exclusive] !== 'bigint') continue
    node[bound] = node[exclusive] + step
    delete node[exclusive]
  }
  const choices = node.const === undefined ? node.enum : [node.const]
  const [minimum, maximum] = [node.minimum, node.maximum].map((bound) => (isBigint(bound) ? bound : undefined))
  if (Array.isArray(choices) && choices.some(isBigint)) EXACT.set(node, { choices: [...choices] })
  else if (minimum !== undefined || maximum !== undefined) EXACT.set(node, { minimum, maximum })
}

const BOUNDS = [
  ['minimum', 'exclusiveMinimum', 1n],
  ['maximum', 'exclusiveMaximum', -1n],
] as const

/** Lets each key to which this default gives a bigint take one. */
export function admitDefault(fallback: unknown, schema: Subschema | undefined, resolve: Resolve): void {
  if (typeof schema !== 'object') return
  if (isBigint(fallback) && !EXACT.has(schema)) EXACT.set(schema, {})
  const { $ref, allOf = [], anyOf = [], oneOf = [] } = schema
  const inside = entriesOf(fallback)
  if (inside.length === 0) return
  for (const other of [$ref && resolve(schema), ...allOf, ...anyOf, ...oneOf])
    admitDefault(fallback, other || undefined, resolve)
  for (const [key] of inside)
    for (const child of childrenOf(schema, key)) admitDefault(childOf(fallback, key), child, resolve)
}

/** Tells generated types that a field may hold a bigint. */
export function noteLargeIntegers(options: FieldOptions, branches: readonly Branch[]): void {
  if (branches.some(takesLargeIntegers)) options.meta = { largeIntegers: true }
}

function takesLargeIntegers(branch: Branch): boolean {
  return branch.allows('integer') && branch.nodes.some((node) => EXACT.has(node))
}

/** A value as a bigint, if it is too large for a number and a branch takes that. */
export function readLargeInteger(
  given: unknown,
  branches: readonly Branch[],
  path: readonly Segment[],
  problems: Problem[],
): bigint | undefined {
  const isText = typeof given === 'string' && !branches.some((branch) => branch.allows('string'))
  const candidates = isText || isBigint(given) ? branches.filter(takesLargeIntegers) : []
  const value = candidates.length > 0 ? readScalar({ kind: 'bigint' }, given) : undefined
  if (!isBigint(value) || Number.isSafeInteger(Number(value))) return undefined
  const missed = candidates.map(({ nodes }) => nodes.map((node) => missedBy(value, EXACT.get(node))).find(Boolean))
  if (missed.every(Boolean)) problems.push({ code: 'invalid', path, expected: missed[0] })
  return value
}

function missedBy(value: bigint, { minimum, maximum, choices }: Exact = {}): string | undefined {
  if (choices && !choices.includes(value)) return `one of ${choices.join(', ')}`
  if (minimum !== undefined && value < minimum) return `an integer of at least ${minimum}`
  return maximum !== undefined && value > maximum ? `an integer of at most ${maximum}` : undefined
}

function isBigint(value: unknown): value is bigint {
  return typeof value === 'bigint'
}
