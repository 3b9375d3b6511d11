import type { Setup } from '../definition/setup.js'
import { createStack, type Stack, stackAt } from '../merge/stack.js'
import { MASK } from '../report/masked.js'
import type { Field } from '../schema/field.js'
import { KINDS } from '../schema/kinds.js'
import { foreignToolOf } from '../secrets/envelope.js'
import { markerOf } from '../tree/markers.js'
import type { Segment } from '../tree/path.js'
import { isTree, put, type Tree, withValue } from '../tree/tree.js'
import { bindNames } from './assignments.js'
import * as faults from './faults.js'
import type { LoadedLayer, NormalizedLayer, Scan } from './layer.js'
import * as markers from './markers.js'
import { stackLayers } from './resolution.js'
import * as scalars from './scalars.js'
import * as undeclared from './undeclared.js'

/**
 * Checks one layer, whether or not higher ones cover it, and gives it the form that merging takes. Plain data stays as
 * it is. `opened` may depend on any layer, so only a result without it is remembered.
 */
export function normalize(
  loaded: LoadedLayer,
  lower: readonly NormalizedLayer[],
  setup: Setup,
  opened?: NormalizedLayer['opened'],
): NormalizedLayer {
  const earlier = opened ? undefined : loaded.normalized
  if (earlier?.loaded === loaded && (!earlier.lower || areSame(earlier.lower, lower))) return earlier
  const layer: NormalizedLayer = {
    loaded,
    tree: undefined,
    issues: [],
    warnings: [...(loaded.layer.warnings ?? [])],
    deferred: [],
    spellings: new Map(),
    opened,
  }
  if (!opened) loaded.normalized = layer
  const { values, at, bind } = loaded.layer
  if (!isTree(values)) return faults.refuseValues(layer)
  const scan = new LayerScan(layer, setup, [...lower])
  const tree = bind ? bindNames(scan, scan.lower) : at ? withValue(undefined, at, values) : values
  try {
    layer.tree = tree && scan.visit(tree, setup.schema?.root)
    for (const step of scan.lastSteps) step(layer.tree)
  } catch (error) {
    faults.noteFailure(layer, error)
  }
  return layer
}

class LayerScan implements Scan {
  path: Segment[] = []
  isDetached = false
  readonly lastSteps: Scan['lastSteps'] = []
  /** Text with no declared type takes that of the value beneath it, if there can be one. */
  private readonly mayHaveTypes: boolean
  private depth = 0
  private count = 0

  constructor(
    readonly layer: NormalizedLayer,
    readonly setup: Setup,
    readonly lower: readonly NormalizedLayer[],
  ) {
    this.mayHaveTypes = setup.schema !== undefined
    for (const { tree } of lower) this.mayHaveTypes ||= tree !== undefined
    if (layer.loaded.layer.text) layer.lower = lower
  }

  visit(value: unknown, field: Field | undefined): unknown {
    const { limits } = this.setup
    if (++this.count > limits.values) throw faults.pastLimit('values', this)
    if (!Array.isArray(value) && !isTree(value))
      return this.isPlain(value, field) ? value : scalars.normalizeScalar(this, value, field)
    if (++this.depth > limits.depth) throw faults.pastLimit('depth', this)
    const normalized = Array.isArray(value) ? this.visitList(value, field) : this.visitTree(value, field)
    this.depth--
    return normalized
  }

  visitChild(key: Segment, value: unknown, field: Field | undefined): unknown {
    this.path.push(key)
    const child = this.visit(value, field)
    this.path.pop()
    return child
  }

  beneath(field: Field | undefined): Stack {
    if (this.isDetached) return createStack(field, [])
    this.layer.lower = this.lower
    return stackAt(stackLayers(this.setup, this.lower), this.path)
  }

  private visitList(list: readonly unknown[], field: Field | undefined): unknown[] {
    const { isDetached } = this
    this.isDetached = true
    const items = []
    for (let index = 0; index < list.length; index++) items.push(this.visitChild(index, list[index], field?.item))
    this.isDetached = isDetached
    return items
  }

  private visitTree(tree: Tree, field: Field | undefined): unknown {
    if (markerOf(tree)) return markers.readMarker(this, tree, field)
    const keys = Object.keys(tree)
    // Indexes come first among an object's keys.
    const startsWithDigit = (keys[0] ?? ':') < ':' && (keys[0] as string) >= '0'
    if (startsWithDigit && markers.isListPatch(this, keys, field)) return markers.patchList(this, tree, field)

    const fields = field?.fields
    // What a parser made is shared, not copied. The root is the exception, since renamed keys are moved within it.
    let copy = this.layer.loaded.layer.isFixed && this.path.length > 0 ? tree : { ...tree }
    let strays: string[] | undefined
    for (const key of keys) {
      const value = copy[key]
      const member = fields ? fields[key] : field?.item
      // What `constructor` and its like find on the prototype has no kind.
      if (fields && !member?.kind) {
        strays ??= []
        strays.push(key)
      } else if (typeof value === 'object' || !this.isPlain(value, member) || ++this.count > this.setup.limits.values) {
        const child = this.visitChild(key, value, member)
        if (child === value && child !== undefined) continue
        if (copy === tree) copy = { ...tree }
        if (child === undefined) delete copy[key]
        else put<unknown>(copy, key, child)
      }
    }
    return strays ? undeclared.resolveKeys(this, strays, { ...copy }, field as Field) : copy
  }

  /** Whether a scalar is sure to need nothing done to it. The others are few, so their code is read late. */
  private isPlain(value: unknown, field: Field | undefined): boolean {
    const kind = field?.kind ?? 'any'
    const { type } = KINDS[kind]
    if (typeof value !== 'string')
      return (
        value !== undefined &&
        value !== null &&
        type !== 'string' &&
        (field?.choices === undefined || field.choices.includes(value))
      )
    const { text } = this.layer.loaded.layer
    return !(
      type === 'list' ||
      type === 'tree' ||
      (text && (value[0] === '{' || (kind === 'any' && this.mayHaveTypes))) ||
      field?.variants ||
      value.includes('${') ||
      (this.setup.resolvers && value.includes('://')) ||
      value.startsWith('enc:') ||
      foreignToolOf(value) ||
      value.includes(MASK)
    )
  }
}

function areSame(one: readonly unknown[], other: readonly unknown[]): boolean {
  return one.length === other.length && one.every((item, index) => item === other[index])
}
