import { at } from '../inspect/at.js'
import { isSecretEntry } from '../inspect/secrecy.js'
import { deferredIn } from '../inspect/trace.js'
import type { NormalizedLayer } from '../layers/layer.js'
import type { Resolution } from '../layers/resolution.js'
import { namesInTemplate } from '../layers/template.js'
import { type Segment, toSegments } from '../tree/path.js'
import { forEachLeaf } from '../tree/tree.js'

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
