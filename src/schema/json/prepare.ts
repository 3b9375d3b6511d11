import type { Segment } from '../../tree/path.js'
import { isContainer, isTree, mapLeaves, own, put, type Tree } from '../../tree/tree.js'
import type { Written } from '../schema.js'
import { type Branch, defaultOf } from './branch.js'
import { convertScalar, likeliest } from './choose.js'

/** The steps in which a JSON Schema and a Standard Schema differ. */
export interface Preparation {
  /** What an absent key starts out as, if anything. */
  fill(parent: Branch, key: string): unknown
  /** Sees each value first. What it returns is taken as it is. */
  intercept(given: unknown, branches: readonly Branch[], path: readonly Segment[]): unknown
  /** The branches that a list or an object may have been written for. */
  narrow?(value: unknown, branches: readonly Branch[]): readonly Branch[]
  /** Adds to an object whose own keys are ready. */
  finish?(tree: Tree, branch: Branch, place: Place): Tree
  written?: Written
}

export interface Place {
  path: readonly Segment[]
  /** The objects being made up around this value. */
  invented: readonly unknown[]
}

/** A copy of merged data that is ready for a validator: text is converted and absent keys are filled. It refuses nothing. */
export function prepare(
  given: unknown,
  branches: readonly Branch[],
  how: Preparation,
  place: Place = { path: [], invented: [] },
): unknown {
  const taken = how.intercept(given, branches, place.path)
  if (taken !== undefined) return taken
  const value = isContainer(given) ? given : convertScalar(given, branches)
  // Only here is it known that the branch wants text, and `4.10` must not become `4.1`.
  if (typeof value === 'string' && typeof given !== 'string') return how.written?.(place.path) ?? value
  if (!isContainer(value)) return value
  const branch = likeliest(value, how.narrow?.(value, branches) ?? branches)
  if (!branch || branch.nodes.length === 0) return mapLeaves(value, (leaf) => leaf)
  if (Array.isArray(value))
    return value.map((item, index) => prepare(item, branch.at(index), how, inside(place, index)))

  const tree: Tree = {}
  for (const [key, inner] of branch.members) {
    const raw = own(value, key)
    if (raw !== undefined && !(raw === null && isClearable(branch, key))) {
      put(tree, key, prepare(raw, inner, how, inside(place, key)))
      continue
    }
    const start = how.fill(branch, key)
    if (start === undefined) continue
    // A schema that refers to itself would be filled in for ever.
    const identity = isTree(start) || (Array.isArray(start) && start.length > 0) ? inner[0]?.nodes[0] : undefined
    if (!identity || !place.invented.includes(identity))
      put(tree, key, prepare(start, inner, how, { ...inside(place, key), invented: [...place.invented, identity] }))
  }
  for (const key of Object.keys(value)) {
    if (!branch.members.has(key)) put(tree, key, prepare(value[key], branch.at(key), how, inside(place, key)))
  }
  return how.finish?.(tree, branch, place) ?? tree
}

/** Whether `null` at a key means that it is absent. */
function isClearable(parent: Branch, key: string): boolean {
  const branches = parent.at(key)
  return defaultOf(branches) === undefined && !parent.required.has(key) && !branches.some((one) => one.allows('null'))
}

function inside({ path, invented }: Place, key: Segment): Place {
  return { path: [...path, key], invented }
}
