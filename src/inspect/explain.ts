import { Deferred, type NormalizedLayer } from '../layers/layer.js'
import { originIn } from '../layers/places.js'
import type { Resolution } from '../layers/resolution.js'
import { contentOf, isUnset } from '../merge/markers.js'
import { MASK } from '../report/masked.js'
import { fieldAt } from '../schema/field.js'
import { readScalar } from '../schema/kinds.js'
import type { Segment } from '../tree/path.js'
import { entriesOf, isTree, mapLeaves, type Tree } from '../tree/tree.js'
import { at, type Setting } from './at.js'
import { maskLeaves, showPath } from './mask.js'
import { isMasked, isSecretEntry } from './secrecy.js'
import { deferredIn } from './trace.js'
import type { Explanation, LayerInfo } from './types.js'

export function explain(resolution: Resolution, path: readonly Segment[]): Explanation {
  const setting = at(resolution, path)
  const { value } = setting
  if (!hasChildren(value) && path.length > 0) return explainValue(resolution, setting)
  const children: Explanation[] = []
  const collect = (node: unknown, inner: readonly Segment[]): void => {
    if (inner !== path && !hasChildren(node)) children.push(explainValue(resolution, at(resolution, inner)))
    else for (const [key, child] of entriesOf(node)) collect(child, [...inner, key])
  }
  collect(value, path)
  const origin = (path.length > 0 && setting.origin) || children[0]?.origin
  return { path: showPath(path), value: setting.shown, secret: setting.isMasked(value), origin, shadowed: [], children }
}

export function describeLayers(resolution: Resolution): LayerInfo[] {
  return resolution.layers.map((layer) => ({
    name: layer.loaded.name,
    values: (showHeld(resolution, layer, [], layer.tree, false) ?? {}) as Tree,
  }))
}

function hasChildren(value: unknown): boolean {
  return Array.isArray(value) ? value.some(hasChildren) : isTree(value) && Object.keys(value).length > 0
}

function explainValue(resolution: Resolution, setting: Setting): Explanation {
  const { path, value, source, isDerived } = setting
  const items = Array.isArray(value) ? entriesOf(value) : []
  const secret = setting.isMasked(value) || items.some(([index, item]) => isMasked(resolution, [...path, index], item))
  const winner = isDerived ? undefined : setting.winner
  const shadowed = setting.entries
    .filter((entry) => entry.path.length === path.length && entry !== winner)
    .map(({ layer, value: held }) => ({
      value: showHeld(source, layer, path, held, secret),
      origin: originIn(layer, path),
    }))
  if (setting.default !== undefined && (winner || isDerived))
    shadowed.push({ value: showHeld(source, undefined, path, setting.default, secret), origin: { source: 'default' } })
  // A value that no layer gave comes from the schema, as a default that cannot be seen from here or through a transform.
  const origin =
    value === undefined && !winner ? undefined : (setting.origin ?? { source: setting.field ? 'default' : 'schema' })
  const text = deferredIn(winner)
  const reference = text?.kind === 'reference' && { reference: text.text }
  return { path: showPath(path), value: setting.shown, secret, origin, ...reference, shadowed }
}

/** What a layer, or the schema, holds at a path: in its field's type where it fits, and masked. */
export function showHeld(
  resolution: Resolution,
  layer: NormalizedLayer | undefined,
  path: readonly Segment[],
  held: unknown,
  isAllSecret: boolean,
): unknown {
  const show = (leaf: unknown, inner: readonly Segment[]): unknown => {
    if (isUnset(leaf)) return { $unset: true }
    if (contentOf(leaf) !== leaf) return mapLeaves(contentOf(leaf), show, inner)
    // A reference says where a secret is, and is none itself.
    if (leaf instanceof Deferred && leaf.kind === 'reference') return leaf.text
    if (layer && leaf !== null && isSecretEntry({ layer, path: inner, value: leaf })) return MASK
    const text = leaf instanceof Deferred ? leaf.text : leaf
    const field = fieldAt(resolution.setup.schema?.root, inner)
    // Text for a whole group that is not JSON may hold any of the group's secrets.
    if (typeof text === 'string' && (field?.fields ?? field?.item) && /[=:]/.test(text)) return MASK
    const value = (field && readScalar(field, text)) ?? text
    return maskLeaves(value, inner, () => isAllSecret || isMasked(resolution, inner, value))
  }
  // The second pass is for the keys, and finds nothing more to hide in the leaves.
  return maskLeaves(mapLeaves(held, show, path), path, () => false)
}
