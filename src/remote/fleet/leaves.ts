import { isEqual } from '../../tree/diff.js'
import type { Edit } from '../../tree/edit.js'
import { pathId, type Segment } from '../../tree/path.js'
import { isTree, own, put, type Tree } from '../../tree/tree.js'

type Path = readonly Segment[]

/** One value of a tree. A list counts as one, and so does an empty group. */
export interface Leaf {
  path: Path
  value: unknown
}

export type Leaves = Map<string, Leaf>

export interface LeafChange {
  path: Path
  previous: unknown
  next: unknown
}

export function listLeaves(tree: Tree): Leaves {
  const leaves: Leaves = new Map()
  const visit = (group: Tree, at: Path): void => {
    for (const [name, value] of Object.entries(group)) {
      const path = [...at, name]
      if (isTree(value) && Object.keys(value).length > 0) visit(value, path)
      else if (value !== undefined) leaves.set(pathId(path), { path, value })
    }
  }
  visit(tree, [])
  return leaves
}

export function compareLeaves(before: Leaves, after: Leaves): LeafChange[] {
  return [...new Map([...before, ...after])]
    .map(([id, { path }]) => ({ path, previous: before.get(id)?.value, next: after.get(id)?.value }))
    .filter(({ previous, next }) => !isEqual(previous, next))
}

/** Leaves out a group that has only become empty, or stopped being so, through the other changes. */
export function withoutEmptiedGroups<Change extends LeafChange>(changes: readonly Change[]): Change[] {
  const groups = new Set(changes.flatMap(({ path }) => path.map((_name, depth) => pathId(path.slice(0, depth)))))
  return changes.filter(({ path, previous, next }) => !(isTree(previous ?? next) && groups.has(pathId(path))))
}

/** The edits that give each of these keys its `previous` value again. */
export function planUndo(current: Tree, changes: readonly LeafChange[]): Edit[] {
  const leaves = listLeaves(current)
  for (const { path, previous } of changes) {
    if (previous === undefined) leaves.delete(pathId(path))
    else leaves.set(pathId(path), { path, value: previous })
  }
  return editsBetween(current, buildTree(leaves), [])
}

function buildTree(leaves: Leaves): Tree {
  const tree: Tree = {}
  // The shortest first, so that an empty group cannot replace what has been put into it.
  for (const { path, value } of [...leaves.values()].sort((one, other) => one.path.length - other.path.length)) {
    let group = tree
    for (const name of path.slice(0, -1)) {
      if (!isTree(own(group, name))) put<unknown>(group, name, {})
      group = group[name] as Tree
    }
    put(group, path.at(-1) as Segment, isTree(value) ? {} : value)
  }
  return tree
}

/** A group goes whole, since what was left of an item of a map would still be an item. */
function editsBetween(current: unknown, wanted: unknown, path: Path): Edit[] {
  if (isEqual(current, wanted)) return []
  const isEmptied = path.length > 0 && isTree(wanted) && Object.keys(wanted).length === 0
  if (!isTree(current) || !isTree(wanted) || isEmptied) return [{ path, value: wanted }]
  const names = new Set([...Object.keys(wanted), ...Object.keys(current)])
  return [...names].flatMap((name) => editsBetween(own(current, name), own(wanted, name), [...path, name]))
}
