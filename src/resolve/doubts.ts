import { at } from '../inspect/at.js'
import type { NormalizedLayer } from '../layers/layer.js'
import { ownPathIn } from '../layers/places.js'
import type { Resolution } from '../layers/resolution.js'
import { contentOf } from '../merge/markers.js'
import type { Issue } from '../report/issue.js'
import { ANY } from '../schema/field.js'
import { KINDS } from '../schema/kinds.js'
import { formatPath, type Segment } from '../tree/path.js'
import { forEachLeaf } from '../tree/tree.js'

/** What a layer has to say about those of its numbers that are in use, such as `0640`. */
export function doubtNumbers(resolution: Resolution, layer: NormalizedLayer): Issue[] {
  const warnings: Issue[] = []
  const visit = (value: unknown, path: Segment[]): void => {
    if (contentOf(value) !== value) forEachLeaf(contentOf(value), visit, path)
    // A format that has only text spells a number as a variable does.
    const isText = typeof value === 'string' && layer.loaded.layer.text && /^0\d/.test(value)
    if (typeof value !== 'number' && !isText) return
    const { field, winner } = at(resolution, path)
    if (isText && KINDS[field?.kind ?? 'any'].type !== 'number') return
    const doubt = winner?.layer === layer && layer.loaded.layer.doubt?.(ownPathIn(layer, path), field ?? ANY)
    if (doubt) warnings.push({ ...doubt, path: formatPath(path) })
  }
  forEachLeaf(layer.tree, visit)
  return warnings
}

/** A layer's warnings, less those about a variable that it has no use for and another layer has. */
export function warningsOfLayer({ warnings }: NormalizedLayer, { layers }: Resolution): Issue[] {
  const used = new Set(layers.flatMap(({ binding }) => binding?.assignments.map(({ name }) => name) ?? []))
  return warnings.filter(({ code, path, origin }) => code !== 'unknown' || path || !used.has(origin?.variable ?? ''))
}
