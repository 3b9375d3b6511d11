// A list or map that is saved whole is mostly made of what was read, and that must go back as it was written.

import { at } from '../inspect/at.js'
import { asText } from '../inspect/output.js'
import type { NormalizedLayer } from '../layers/layer.js'
import { ownPathIn } from '../layers/places.js'
import type { Resolution } from '../layers/resolution.js'
import { namesInTemplate } from '../layers/template.js'
import { fieldAt, fieldsAlong } from '../schema/field.js'
import { canonicalPath, fold } from '../schema/spelling.js'
import { pathId, type Segment, startsWith, toSegments } from '../tree/path.js'
import { entriesOf, isTree, mapLeaves, put, type Tree, valueAt } from '../tree/tree.js'
import type { Placed } from './places.js'

type Key = readonly Segment[]

/** A single value to be stored, and what the layer holds that reads as it, such as a template or `'5s'`. */
export interface Leaf extends Placed {
  stored?: Placed
}

/** Lays a list or map over what a layer holds there. */
export class Overlay {
  /** The parts that the edit does not leave where they were, by their shape and value. */
  private readonly displaced = new Map<string, Key[]>()
  /** How the layer spells each member of a group, whichever item it is in. */
  private readonly spellings = new Map<string, string>()

  constructor(
    private readonly edit: Placed,
    private readonly layer: NormalizedLayer,
    private readonly before: Resolution,
    /** Those of `before`, converted. */
    private readonly values: Tree,
    private readonly store: (leaf: Leaf) => unknown,
  ) {
    this.survey(valueAt(this.values, edit.key), edit.key)
  }

  /** The edit's value in the layer's spelling, less the defaults that the layer left out. */
  stored(): unknown {
    const { value, key, path } = this.edit
    return this.part(value, key, path, key)
  }

  /** `likely` is the key that held this part before, unless it has moved. */
  private part(value: unknown, key: Key, path: Key, likely: Key): unknown {
    const isUnchanged = this.readsAs(likely, value)
    const moved = isUnchanged ? undefined : this.displaced.get(this.idOf(key, value))?.pop()
    const from = moved ?? likely
    if (Array.isArray(value))
      return value.map((item, index) => this.part(item, [...key, index], [...path, index], [...from, index]))
    if (isTree(value)) {
      const replaces = key !== this.edit.key && ownPathIn(this.layer, from).at(-1) === '$replace'
      return replaces
        ? { $replace: this.tree(value, key, [...path, '$replace'], from) }
        : this.tree(value, key, path, from)
    }
    const held = this.readsAs(from, value) && this.standsFor(from, value) ? this.heldAt(from) : undefined
    const stored = held === undefined ? undefined : { key: from, path: ownPathIn(this.layer, from), value: held }
    return this.store({ key, path, value, stored })
  }

  private tree(value: Tree, key: Key, path: Key, from: Key): Tree {
    const tree: Tree = {}
    const held = this.heldAt(from)
    const isGroup = this.fieldAt(key)?.fields !== undefined
    for (const [member, child] of Object.entries(value)) {
      const [inner, earlier] = [
        [...key, member],
        [...from, member],
      ]
      const isDefault = isGroup && isTree(held) && at(this.before, earlier).entries.length === 0
      if (isDefault && this.readsAs(earlier, child)) continue
      const name = this.nameIn(earlier) ?? (isGroup ? this.spellings.get(this.spellingId(inner)) : undefined) ?? member
      put(tree, name, this.part(child, inner, [...path, name], earlier))
    }
    // Keep `$unset` entries: `get` never showed them, so their absence is not a deletion.
    for (const [name, child] of entriesOf(held)) {
      if (valueAt(child, ['$unset']) !== undefined && !Object.hasOwn(tree, name)) put(tree, name, child)
    }
    return tree
  }

  private survey(value: unknown, key: Key): void {
    // From the end, so that `pop` gives equal parts in their order.
    for (const [segment, child] of entriesOf(value).reverse()) this.survey(child, [...key, segment])
    const name = this.nameIn(key)
    if (name !== undefined) this.spellings.set(this.spellingId(key), name)
    if (this.isLeftAsItIs(key)) return
    const id = this.idOf(key, value)
    if (!this.displaced.get(id)?.push(key)) this.displaced.set(id, [key])
  }

  /** Whether what the layer holds at a key can go on standing for the value that was read there. */
  private standsFor(key: Key, value: unknown): boolean {
    const { before, layer, edit } = this
    const text = this.heldAt(key)
    // A secret that a higher layer gives is not meant to take the place of this one's.
    const isCoveredSecret = () =>
      typeof text === 'string' &&
      at(before, key).isSecret(value) &&
      at(before, key).entries.every((entry) => !entry.isHidden)
    if (at(before, key).winner?.layer !== layer && !isCoveredSecret()) return false
    const names = layer.loaded.layer.interpolate && typeof text === 'string' ? namesInTemplate(text) : []
    const keys = names.map((name) => canonicalPath(before.setup.schema?.root, toSegments(name)))
    return keys.every((referred) => !startsWith(referred, edit.key) || this.isLeftAsItIs(referred))
  }

  private isLeftAsItIs(key: Key): boolean {
    return this.readsAs(key, valueAt(this.edit.value, key.slice(this.edit.key.length)))
  }

  /** What a custom field gives may also be an input with another meaning, so there only the input counts. */
  private readsAs(key: Key, value: unknown): boolean {
    const isCustom = fieldsAlong(this.before.setup.schema?.root, key).some(({ kind }) => kind === 'custom')
    return fingerprint(isCustom ? at(this.before, key).input : valueAt(this.values, key)) === fingerprint(value)
  }

  private heldAt(key: Key): unknown {
    return valueAt(this.layer.loaded.layer.values, ownPathIn(this.layer, key))
  }

  /** The layer's own spelling of a group's member. */
  private nameIn(key: Key): string | undefined {
    const name = String(ownPathIn(this.layer, key).findLast((segment) => segment !== '$replace'))
    const isMember = this.fieldAt(key.slice(0, -1))?.fields && this.heldAt(key) !== undefined
    return isMember && fold(name) === fold(String(key.at(-1))) ? name : undefined
  }

  /** Equal for equal values at the same key of any item. */
  private idOf(key: Key, value: unknown): string {
    const shape = key.map((segment) => (typeof segment === 'number' ? '' : segment))
    return pathId([...shape, fingerprint(value)])
  }

  private spellingId(key: Key): string {
    return pathId(key.filter((_segment, depth) => this.fieldAt(key.slice(0, depth))?.fields))
  }

  private fieldAt(key: Key): ReturnType<typeof fieldAt> {
    return fieldAt(this.before.setup.schema?.root, key)
  }
}

/** A date or a regular expression is saved as its text, and so counts as that. */
function fingerprint(value: unknown): string {
  const typeOf = (leaf: unknown) => (typeof leaf === 'object' && leaf !== null ? 'string' : typeof leaf)
  return JSON.stringify(mapLeaves(value, (leaf) => `${typeOf(leaf)} ${asText(leaf)}`))
}
