import type { Origin } from '../report/issue.js'
import type { Assignment } from '../sources/source.js'
import { pathId, type Segment } from '../tree/path.js'
import type { NormalizedLayer, Opened } from './layer.js'

/** Where a layer has the value at a path, or with `part: 'key'` its key. */
export function originIn(layer: NormalizedLayer, path: readonly Segment[], part?: 'key'): Origin {
  const { name, layer: given } = layer.loaded
  const declared = assignmentAt(layer, path)?.origin
  return declared ?? given.locate?.(ownPathIn(layer, path), part) ?? { source: name }
}

/** A path as the layer itself spells it. For a layer of flat names, that is the name alone. */
export function ownPathIn(layer: NormalizedLayer, path: readonly Segment[]): readonly Segment[] {
  if (layer.assignments) {
    const assignment = assignmentAt(layer, path)
    return assignment ? [assignment.name] : []
  }
  return spellingIn(layer, path).slice(layer.loaded.layer.at?.length ?? 0)
}

/** A path as the layer spells it, with the key that the layer is mounted under. */
export function spellingIn({ spellings }: NormalizedLayer, path: readonly Segment[]): readonly Segment[] {
  for (let length = path.length; length >= 0 && spellings.size > 0; length--) {
    const start = spellings.get(pathId(path.slice(0, length)))
    if (start) return [...start, ...path.slice(length)]
  }
  return path
}

/** The name that set a key, or the group or list around it. */
export function assignmentAt({ assignments }: NormalizedLayer, path: readonly Segment[]): Assignment | undefined {
  for (let length = path.length; length > 0 && assignments?.size; length--) {
    const assignment = assignments.get(pathId(path.slice(0, length)))
    if (assignment) return assignment
  }
  return undefined
}

/** The template or encrypted text that a layer's value at this key came out of, with the list or group around it. */
export function openedAt(layer: NormalizedLayer, path: readonly Segment[]): Opened | undefined {
  for (let length = path.length; length > 0 && layer.opened; length--) {
    const id = pathId(path.slice(0, length))
    const opened = layer.opened.get(id)
    // Another variable may have refined it.
    if (opened || layer.assignments?.has(id)) return opened
  }
  return undefined
}

/** Whether the text that a layer has at a path is to be expanded. */
export function isTemplateIn(layer: NormalizedLayer, path: readonly Segment[], text: string): boolean {
  return Boolean(layer.loaded.layer.interpolate) && text.includes('${') && !assignmentAt(layer, path)?.literal
}
