import { parseJson } from '../../formats/index.js'
import type { Issue } from '../../report/issue.js'
import { fieldAt } from '../../schema/field.js'
import { shapeText } from '../../schema/text.js'
import { isEncrypted } from '../../secrets/envelope.js'
import type { Binding } from '../../sources/source.js'
import { formatPath, pathId, type Segment } from '../../tree/path.js'
import { childOf, isTree, put, type Tree, valueAt } from '../../tree/tree.js'
import type { Setup } from '../setup.js'
import * as markers from './markers.js'
import { isTemplateIn, originIn } from './places.js'
import type { Bound } from './snapshot.js'

/** Records what a layer's flat names mean, and builds the tree that they spell. Nothing, if they spell none. */
export function placeAssignments(binding: Binding, bound: Bound, setup: Setup): Tree | undefined {
  const root = setup.schema?.root
  const at = bound.reading.layer.at ?? []
  const mounted = (issue: Issue) =>
    issue.path && at.length > 0 ? { ...issue, path: `${formatPath(at)}.${issue.path}` } : issue
  bound.binding = binding
  bound.issues = binding.issues?.map(mounted) ?? []
  bound.warnings = binding.warnings?.map(mounted) ?? []
  bound.assignments = new Map()
  if (binding.assignments.length === 0) return undefined

  const tree: Tree = {}
  const owned = new Set<unknown>([tree])
  const shape = (text: string, path: readonly Segment[]): unknown => {
    const isTemplate = isTemplateIn(bound, path, text)
    if (isEncrypted(text) || (isTemplate && hidesItsShape(text))) return bound.opened?.get(pathId(path))?.value ?? text
    return shapeText(text, fieldAt(root, path), valueAt(bound.beneath, path), parseJson)
  }
  // What another name gave for a whole group or list is opened, so that this one can refine it.
  const open = (value: unknown, path: readonly Segment[]): unknown => {
    if (owned.has(value)) return value
    const shaped = typeof value === 'string' ? shape(value, path) : value
    if (shaped !== undefined && !isTree(shaped) && !Array.isArray(shaped)) return value
    const copy = Array.isArray(shaped) ? [...shaped] : { ...shaped }
    owned.add(copy)
    return copy
  }
  for (const assignment of binding.assignments) {
    const path = [...at, ...assignment.path]
    bound.assignments.set(pathId(path), assignment)
    let parent: unknown = tree
    for (let depth = 1; depth <= path.length && owned.has(parent); depth++) {
      const key = path[depth - 1] as Segment
      const child = depth === path.length ? assignment.value : open(childOf(parent, key), path.slice(0, depth))
      if (Array.isArray(parent) && !(Number(key) <= parent.length)) {
        bound.issues.push(markers.gapIssue(path.slice(0, depth), parent.length, setup.limits, originIn(bound, path)))
        break
      }
      put(parent as Tree, key, child)
      parent = child
    }
  }
  return tree
}

/** A template may expand to several items, so only JSON is opened before that. */
export function hidesItsShape(template: string): boolean {
  return !/^\s*[[{]/.test(template)
}
