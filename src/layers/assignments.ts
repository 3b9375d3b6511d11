import { merge } from '../merge/merge.js'
import { stackAt } from '../merge/stack.js'
import { fieldAt } from '../schema/field.js'
import type { Binding, KnownKeys } from '../sources/source.js'
import { pathId, type Segment } from '../tree/path.js'
import { put, type Tree } from '../tree/tree.js'
import type { NormalizedLayer, Scan } from './layer.js'
import * as refining from './refine.js'
import { stackLayers } from './resolution.js'

/** Has a layer of flat names match them to keys, and builds the tree that they spell. Nothing, if they spell none. */
export function bindNames(scan: Scan, lower: readonly NormalizedLayer[]): Tree | undefined {
  const { layer } = scan
  const { at = [], values } = layer.loaded.layer
  const binding = layer.loaded.layer.bind?.(values, knownKeys(scan, lower, at)) as Binding
  layer.lower = lower
  layer.binding = binding
  layer.assignments = new Map()
  layer.issues = at.length > 0 ? refining.mountIssues(binding.issues, at) : [...(binding.issues ?? [])]
  layer.warnings.push(...(at.length > 0 ? refining.mountIssues(binding.warnings, at) : (binding.warnings ?? [])))
  if (binding.assignments.length === 0) return undefined

  const tree: Tree = {}
  const owned = new Set<unknown>([tree])
  for (const assignment of binding.assignments) {
    const path = [...at, ...assignment.path]
    layer.assignments.set(pathId(path), assignment)
    let parent: unknown = tree
    for (let depth = 0; depth < path.length && owned.has(parent); depth++) {
      const key = path[depth] as Segment
      if (Array.isArray(parent) && refining.leavesGap(scan, parent, path, depth)) break
      let child = Object.hasOwn(parent as Tree, key) ? (parent as Tree)[key] : undefined
      if (depth === path.length - 1) child = assignment.value
      else if (child === undefined) {
        child = {}
        owned.add(child)
      } else if (!owned.has(child)) child = refining.openForRefining(scan, child, path.slice(0, depth + 1), owned)
      put(parent as Tree, key, child)
      parent = child
    }
  }
  return tree
}

function knownKeys({ setup }: Scan, lower: readonly NormalizedLayer[], at: readonly Segment[]): KnownKeys {
  const variableLayers = []
  for (const { loaded } of lower) if (loaded.layer.variables) variableLayers.push(loaded.layer)
  const merged = new Map<string, unknown>()
  const beneathAt = (path: readonly Segment[]) => {
    const id = `${path.length} ${pathId(path)}`
    if (!merged.has(id)) merged.set(id, merge(stackAt(stackLayers(setup, lower), [...at, ...path])))
    return merged.get(id)
  }
  return {
    schema: fieldAt(setup.schema?.root, at),
    get beneath() {
      return lower.some(({ tree }) => tree !== undefined) ? beneathAt([]) : undefined
    },
    beneathAt,
    variableLayers,
    allowsUnknown: setup.unknown === 'allow',
    hasVariable: (name) => lower.some(({ loaded }) => Object.hasOwn(loaded.layer.variables ?? {}, name)),
  }
}
