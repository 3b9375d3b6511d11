import { parseJson } from '../../formats/index.js'
import { ConfigError } from '../../report/error.js'
import { limitIssue } from '../../report/limits.js'
import { MASK } from '../../report/mask.js'
import type { Field } from '../../schema/field.js'
import { isDate, STRING_KINDS } from '../../schema/scalars.js'
import { shapeText } from '../../schema/text.js'
import { isEncrypted } from '../../secrets/envelope.js'
import { isList } from '../../sources/names/match.js'
import { markerOf, Patch, spellsMarker } from '../../tree/merge.js'
import { pathId, type Segment } from '../../tree/path.js'
import { childOf, isTree, put, type Tree, toIndex } from '../../tree/tree.js'
import type { Setup } from '../setup.js'
import { hidesItsShape } from './assignments.js'
import * as markers from './markers.js'
import { assignmentAt, isTemplateIn, ownPathIn } from './places.js'
import { type Bound, Deferred, typedBeneath } from './snapshot.js'
import * as strays from './strays.js'

/** Copies a layer's values into the form that merging takes, along the schema and the layers beneath. */
export class LayerWalk {
  /** The key being walked. */
  path: Segment[] = []
  /** Work that needs the whole tree, such as moving a renamed key to another group. */
  readonly lastSteps: ((tree: unknown) => void)[] = []
  private depth = 0
  private count = 0

  constructor(
    readonly bound: Bound,
    readonly setup: Setup,
  ) {}

  run(values: unknown): unknown {
    const tree = this.value(values, this.setup.schema?.root, this.bound.beneath)
    for (const step of this.lastSteps) step(tree)
    return tree
  }

  /** `undefined` leaves the key out. */
  value(value: unknown, field: Field | undefined, beneath: unknown): unknown {
    if (++this.count > this.setup.limits.values) throw this.refusal('values')
    if (typeof value === 'string') return this.text(value, field, beneath ?? field?.options.default)
    if (value === null) return this.isEmptySection(field) ? undefined : null
    if (typeof value !== 'object' || !(Array.isArray(value) || isTree(value))) {
      return field && wantsText(field, value)
        ? (this.bound.reading.layer.written?.(ownPathIn(this.bound, this.path)) ?? value)
        : value
    }
    if (++this.depth > this.setup.limits.depth) throw this.refusal('depth')
    const copy = Array.isArray(value)
      ? Array.from(value, (item, index) => this.child(index, item, field?.item, undefined))
      : this.tree(value as Tree, field, beneath)
    this.depth--
    return copy
  }

  child(key: Segment, value: unknown, field: Field | undefined, beneath: unknown): unknown {
    this.path.push(key)
    const child = this.value(value, field, beneath)
    this.path.pop()
    return child
  }

  private tree(tree: Tree, field: Field | undefined, given: unknown): unknown {
    const declared = field?.options.default
    const fallback = typeof declared === 'string' ? shapeText(declared, field, undefined, parseJson) : declared
    const beneath = given === declared ? fallback : (given ?? fallback)
    const marker = markerOf(tree)
    if (marker) return markers.readMarker(this, marker, tree, field, beneath)
    const keys = Object.keys(tree)
    const { text, isFixed } = this.bound.reading.layer
    if (this.isListPatch(keys, field, beneath)) return markers.patchList(this, tree, field, beneath)

    const fields = field?.fields
    // A part that stays the same object from one load to the next is not converted again either.
    let copy = isFixed && this.path.length > 0 ? tree : { ...tree }
    const values = Object.values(copy)
    let undeclared: string[] | undefined
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as string
      const value = values[index]
      const member = fields?.[key]
      // What `constructor` and its like find on the prototype has no kind.
      if (fields && !member?.kind) {
        undeclared ??= []
        undeclared.push(key)
        continue
      }
      if (typeof value !== 'object' && this.isSettled(value, member ?? field?.item)) continue
      const below = text || typeof value === 'object' ? childOf(beneath, key) : undefined
      const child = this.child(key, value, member ?? field?.item, below)
      if (child === value && child !== undefined) continue
      if (copy === tree) copy = { ...tree }
      if (child === undefined) delete copy[key]
      else put<unknown>(copy, key, child)
    }
    if (undeclared && copy === tree) copy = { ...tree }
    if (undeclared) strays.bindStrays(this, undeclared, copy, field as Field, beneath)
    if (!isTree(fallback) || this.path.length === 0) return copy
    // A union's default is for one of its branches.
    if (field?.tags?.some((tag) => copy[tag] !== undefined && String(copy[tag]) !== String(fallback[tag]))) return copy
    // A map's default lies beneath the layers like any other.
    this.bound.hasMarkers = true
    return new Patch(fallback, copy)
  }

  /** Most scalars in a file need nothing done to them, and are many. */
  private isSettled(value: unknown, field: Field | undefined): boolean {
    const kind = field?.kind ?? 'any'
    const { text, interpolate } = this.bound.reading.layer
    const mayBeShaped = kind === 'any' ? text : kind === 'list' || kind === 'map' || kind === 'group'
    const isFine =
      typeof value === 'string'
        ? !mayBeShaped &&
          !(text && spellsMarker(value)) &&
          !(interpolate && value.includes('${')) &&
          !isEncrypted(value) &&
          !value.includes(MASK)
        : value !== undefined && (kind === 'int' || kind === 'number' || kind === 'boolean' || kind === 'any')
    return isFine && ++this.count <= this.setup.limits.values
  }

  private text(text: string, field: Field | undefined, beneath: unknown): unknown {
    const { layer } = this.bound.reading
    const opened = this.bound.opened?.get(pathId(this.path))
    if (opened) return this.value(opened.value, field, beneath)
    if (isEncrypted(text)) return this.defer('encrypted', text, beneath)
    const isTemplate = isTemplateIn(this.bound, this.path, text)
    const mayShape = (field || layer.text) && !(isTemplate && hidesItsShape(text))
    const asMarker =
      layer.text &&
      spellsMarker(text) &&
      !assignmentAt(this.bound, this.path)?.secret &&
      shapeText(text, undefined, {}, parseJson)
    if (isTree(asMarker)) return this.value(asMarker, field, beneath)
    const shaped = mayShape ? shapeText(text, field, layer.text ? typedBeneath(beneath) : undefined, parseJson) : text
    if (typeof shaped !== 'string') return this.value(shaped, field, beneath)
    if (isTemplate) return this.defer('template', text, beneath)
    return text.includes(MASK) ? this.defer('masked', text, beneath) : text
  }

  defer(kind: Deferred['kind'], text: string, beneath: unknown): Deferred {
    const deferred = new Deferred(kind, text, this.bound, [...this.path], beneath)
    this.bound.deferred.push(deferred)
    return deferred
  }

  /** A group with every line commented out is `null` in YAML, and changes nothing. */
  private isEmptySection(field: Field | undefined): boolean {
    const isClearable = field?.options.optional || field?.options.nullable
    return (
      field?.kind === 'group' && !isClearable && !this.setup.schema?.validate && typeof this.path.at(-1) === 'string'
    )
  }

  /** Flat names, `mount` and `set` reach into a list by index; in a file, a tree replaces a list. */
  private isListPatch(keys: string[], field: Field | undefined, beneath: unknown): boolean {
    const { layer, isMemory } = this.bound.reading
    if (!layer.text && !isMemory && this.path.length >= (layer.at?.length ?? 0)) return false
    return isList({ field, beneath }) && keys.length > 0 && keys.every((key) => toIndex(key) !== undefined)
  }

  private refusal(limit: 'values' | 'depth'): ConfigError {
    const issue = limitIssue(limit, this.setup.limits, { source: this.bound.reading.name })
    return new ConfigError([limit === 'depth' ? { ...issue, message: `${issue.message}, or is circular` } : issue])
  }
}

/** Whether a field wants text where a file's format has already made a number, boolean or date of it. */
function wantsText({ kind, choices }: Field, value: unknown): boolean {
  if (typeof value === 'object' && !isDate(value)) return false
  return choices ? !choices.includes(value) : STRING_KINDS.has(kind)
}
