import { assignmentAt, originIn, ownPathIn } from '../layers/places.js'
import type { Resolution } from '../layers/resolution.js'
import { merge, mergeOrDefault } from '../merge/merge.js'
import { stackAt } from '../merge/stack.js'
import type { Origin } from '../report/issue.js'
import { defaultAt } from '../schema/defaults.js'
import { type Field, fieldAt } from '../schema/field.js'
import { resolvePath } from '../sources/files/paths.js'
import type { Segment } from '../tree/path.js'
import { valueAt } from '../tree/tree.js'
import { maskLeaves } from './mask.js'
import { isMasked, type Secrecy, secrecyOf } from './secrecy.js'
import { type Entry, isDerived, traceEntries, unpin } from './trace.js'
import type { Mask } from './types.js'

/** The one question: all that can be said of one key. Each answer is worked out when it is asked for. */
export function at(resolution: Resolution, path: readonly Segment[]): Setting {
  return new Setting(resolution, path)
}

export class Setting {
  /** Where its value comes from, which for a pinned key is an earlier snapshot. */
  readonly source: Resolution
  private traced?: Entry[]

  constructor(
    private readonly resolution: Resolution,
    readonly path: readonly Segment[],
  ) {
    this.source = unpin(resolution, path)
  }

  get field(): Field | undefined {
    return fieldAt(this.resolution.setup.schema?.root, this.path)
  }

  /** The final value, real secrets and all. There is none before validation. */
  get value(): unknown {
    return valueAt(this.resolution.values, this.path)
  }

  /** What the layers give it, merged and resolved but not converted: `'5s'`, and not 5000. */
  get input(): unknown {
    return merge(stackAt(this.resolution.stack, this.path))
  }

  /** The same, or its default where they give nothing. */
  get inputOrDefault(): unknown {
    return mergeOrDefault(stackAt(this.resolution.stack, this.path))
  }

  /** What it is when no layer says anything. */
  get default(): unknown {
    return defaultAt(this.resolution.setup.schema?.root, this.path)
  }

  /** What each layer holds for it, highest first. */
  get entries(): readonly Entry[] {
    this.traced ??= traceEntries(this.source, this.path)
    return this.traced
  }

  /** The entry that decided it. Nothing where a default did. */
  get winner(): Entry | undefined {
    const [first] = this.entries
    return first?.isHidden ? undefined : first
  }

  get isDerived(): boolean {
    return isDerived(this.source, this.path)
  }

  get origin(): Origin | undefined {
    return this.locate()
  }

  /** Where its value was written, or with `'key'` its key. */
  locate(part?: 'key'): Origin | undefined {
    if (this.isDerived) return { source: 'derive' }
    const { winner } = this
    if (winner) return originIn(winner.layer, winner.path, part)
    return this.default === undefined ? undefined : { source: 'default' }
  }

  /** Its number or boolean as the source spells it, where that source knows. */
  get written(): string | undefined {
    const layer = this.winner?.layer
    return layer?.loaded.layer.written?.(ownPathIn(layer, this.path))
  }

  /** The folder that a relative path here starts from. */
  get folder(): string {
    const { cwd } = this.resolution.setup
    const layer = this.winner?.layer
    if (!layer) return cwd
    const { folder } = layer.loaded.layer
    const file = assignmentAt(layer, this.path)?.origin?.file ?? (folder ? undefined : originIn(layer, this.path).file)
    return file ? resolvePath(resolvePath(cwd, file), '..') : (folder ?? cwd)
  }

  /** Why a value here is a secret, if it is one. */
  secrecy(value: unknown = this.value): Secrecy | undefined {
    return secrecyOf(this.resolution, this.path, value)
  }

  /** Whether a value here is a secret, and so is encrypted when it is saved. */
  isSecret(value: unknown): boolean {
    return secrecyOf(this.resolution, this.path, value) !== undefined
  }

  /** Whether a value here is kept from display: it is a secret, or looks like one. */
  isMasked(value: unknown): boolean {
    return isMasked(this.resolution, this.path, value)
  }

  /** A value, fit to be shown as this key's. */
  mask(value: unknown, mask?: Mask): unknown {
    return maskLeaves(value, this.path, (path, leaf) => isMasked(this.resolution, path, leaf), mask)
  }

  /** Its value, fit to be shown. */
  get shown(): unknown {
    return this.mask(this.value)
  }
}
