import { at } from '../inspect/at.js'
import { isMasked, isSecretEntry } from '../inspect/secrecy.js'
import type { NormalizedLayer } from '../layers/layer.js'
import { originIn, ownPathIn } from '../layers/places.js'
import type { Resolution } from '../layers/resolution.js'
import { contentOf } from '../merge/markers.js'
import type { Issue } from '../report/issue.js'
import { ANY } from '../schema/field.js'
import { KINDS } from '../schema/kinds.js'
import { formatPath, type Segment, toSegments } from '../tree/path.js'
import { forEachLeaf, isContainer } from '../tree/tree.js'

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

/** Warns where a file that is read without `interpolate` refers to a single value. */
export function doubtUnexpanded(resolution: Resolution, layer: NormalizedLayer): Issue[] {
  const namesValue = (name: string) => {
    const { field, input } = at(resolution, toSegments(name))
    if (field && field.kind !== 'any') return !field.fields && !field.item
    return input !== undefined && !isContainer(input)
  }
  const hint =
    'To expand it, move it to a .env file or give the source interpolate: true. To keep it, give interpolate: false'
  return (layer.unexpanded ?? []).flatMap(({ path, text, names }): Issue[] => {
    const name = names.find(namesValue)
    if (name === undefined) return []
    const origin = originIn(layer, path)
    if (!origin.file) return []
    const isSecret = isMasked(resolution, path, text) || isSecretEntry({ layer, path, value: text })
    const message = `holds \${${isSecret ? '...' : name}}, which stays as text, since this file is read without interpolate`
    return [{ code: 'reference', path: formatPath(path), message, hint, origin }]
  })
}

/** A layer's warnings, less those about a variable that it has no use for and another layer has. */
export function warningsOfLayer({ warnings }: NormalizedLayer, { layers }: Resolution): Issue[] {
  const used = new Set(layers.flatMap(({ binding }) => binding?.assignments.map(({ name }) => name) ?? []))
  return warnings.filter(({ code, path, origin }) => code !== 'unknown' || path || !used.has(origin?.variable ?? ''))
}
