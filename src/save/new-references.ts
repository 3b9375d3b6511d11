import type { NormalizedLayer } from '../layers/layer.js'
import { normalize } from '../layers/normalize.js'
import type { Resolution } from '../layers/resolution.js'
import { applyEdits, type Edit } from '../tree/edit.js'
import { pathId } from '../tree/path.js'
import { refusal } from './refusal.js'

/**
 * Throws if edits would add or move a secret reference. The edited layer is read as a load would read it, since one can
 * also stand inside the text of a list, a group or a marker.
 */
export function refuseNewReferences(
  edits: readonly Edit[],
  layer: NormalizedLayer,
  { setup, layers }: Resolution,
): void {
  if (!setup.resolvers) return
  const { name, layer: own } = layer.loaded
  const values = own.afterEdits?.(edits) ?? applyEdits(own.values, edits)
  const edited = normalize({ name, layer: { ...own, values } }, layers.slice(0, layers.indexOf(layer)), setup)
  const known = new Map(findReferences(layer.closed ?? layer).map(({ path, text }) => [pathId(path), text]))
  const added = findReferences(edited).find(({ path, text }) => known.get(pathId(path)) !== text)
  if (!added) return
  throw refusal(added.path, layer, 'it would add or move a secret reference', 'edit the source, or use `varve set`')
}

function findReferences({ deferred }: NormalizedLayer) {
  return deferred.filter(({ kind }) => kind === 'reference')
}
