import { at } from '../inspect/at.js'
import type { NormalizedLayer } from '../layers/layer.js'
import type { Resolution } from '../layers/resolution.js'
import { fieldAt } from '../schema/field.js'
import { isDate, isRegExp } from '../schema/readers.js'
import type { Edit } from '../tree/edit.js'
import { spellsMarker } from '../tree/markers.js'
import { formatPath, type Segment, startsWith } from '../tree/path.js'
import { mapLeaves, toIndex } from '../tree/tree.js'
import { rebased } from './rebase.js'
import { refusal } from './refusal.js'

/** An edit with numbers for its indexes, and only what a file can hold in its value. */
export function plainEdit(edit: Edit, layer: NormalizedLayer, after: Resolution, isOverride = false): Edit {
  const { cwd } = after.setup
  const { at: mount = [], folder = cwd } = layer.loaded.layer
  const isList = (path: readonly Segment[]) =>
    Array.isArray(at(after, path).input) || fieldAt(after.setup.schema?.root, path)?.kind === 'list'
  const path = edit.path.map((key, depth) => (isList(edit.path.slice(0, depth)) ? (toIndex(key) ?? key) : String(key)))
  if (path.length <= mount.length || !startsWith(path, mount)) {
    throw refusal(
      path,
      layer,
      mount.length > 0 ? `it holds only the keys below ${formatPath(mount)}` : 'the path is empty',
    )
  }
  // A path that was set starts from `cwd`, and has to lead to the same place from the file that it is saved to.
  const plain = (leaf: unknown, key: readonly Segment[]) =>
    isOverride && typeof leaf === 'string' && fieldAt(after.setup.schema?.root, key)?.kind === 'path'
      ? rebased(leaf, cwd, folder)
      : plainLeaf(leaf, key, layer)
  return { path, value: mapLeaves(edit.value, plain, path) }
}

function plainLeaf(value: unknown, path: readonly Segment[], layer: NormalizedLayer): unknown {
  if (typeof value === 'string' && layer.loaded.layer.text && spellsMarker(value))
    throw refusal(path, layer, 'that source would read this text as a marker', 'save it to a source that has types')
  if (isDate(value)) return value.toJSON()
  if (isRegExp(value) || value instanceof URL) return String(value)
  if (value === null || !['object', 'function', 'symbol'].includes(typeof value)) return value
  throw refusal(path, layer, 'it is not plain data', 'give the text or number that a file would hold')
}
