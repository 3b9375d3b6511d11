import { at } from '../inspect/at.js'
import { isSecretEntry } from '../inspect/secrecy.js'
import { deferredIn } from '../inspect/trace.js'
import type { NormalizedLayer } from '../layers/layer.js'
import type { Resolution } from '../layers/resolution.js'
import { namesInTemplate } from '../layers/template.js'
import { convertLeniently } from '../resolve/evaluate.js'
import { overlaps, type Segment, toSegments } from '../tree/path.js'
import { forEachLeaf, type Tree, valueAt } from '../tree/tree.js'

export interface KnownSecret {
  /** Its source does not hold its text: it was expanded, decrypted or read from a secret file. */
  isKeptApart: boolean
  /** The references that gave it, where they would give it in the target too. */
  template?: string
}

/** The secrets in a list or map, by their text, which is all that tells them once a program has moved them about. */
export function findSecrets(
  key: readonly Segment[],
  target: NormalizedLayer,
  resolution: Resolution,
): Map<unknown, KnownSecret> {
  const secrets = new Map<unknown, KnownSecret>()
  const { secret: isSecretLayer, interpolate } = target.loaded.layer
  const note = (value: unknown, path: readonly Segment[]) => {
    if (typeof value !== 'string' || value === '' || secrets.get(value)?.isKeptApart) return
    const setting = at(resolution, path)
    if (!setting.isSecret(value)) return
    const { winner } = setting
    const text = deferredIn(winner)
    const isComputed = text?.kind === 'encrypted' || (text?.kind === 'template' && !text.text.includes(value))
    const isKeptApart = isComputed || (winner !== undefined && !isSecretLayer && isSecretEntry(winner))
    // One that names a key may mean an item that has moved.
    const isPortable =
      text?.kind === 'template' &&
      text.path.length === path.length &&
      namesInTemplate(text.text).every((name) => toSegments(name).length === 1)
    secrets.set(value, { isKeptApart, template: isPortable && interpolate ? text.text : undefined })
  }
  forEachLeaf(at(resolution, key).input, note, key)
  return secrets
}

/** What secret references at or below a key have given: as text, and as their fields have converted it. */
export function findAnswers(resolution: Resolution, key: readonly Segment[] = []): unknown[] {
  const answers: unknown[] = []
  const note = (leaf: unknown, path: Segment[]) => {
    const isText = typeof leaf === 'string' && leaf !== ''
    if (!isText && typeof leaf !== 'number' && typeof leaf !== 'bigint') return
    if (deferredIn(at(resolution, path).winner)?.kind === 'reference') answers.push(leaf)
  }
  let converted: Tree | undefined
  for (const { kind, path } of resolution.layers.flatMap((layer) => (layer.closed ?? layer).deferred)) {
    if (kind !== 'reference' || !overlaps(path, key)) continue
    converted ??= convertLeniently(resolution)
    for (const value of [at(resolution, path).input, valueAt(converted, path)]) forEachLeaf(value, note, path)
  }
  return answers
}
