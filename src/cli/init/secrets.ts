// The rules are those of masking. A definition goes into version control, so here a suspicion is enough.
import { looksSecret, maskUrls } from '../../report/mask.js'
import { isLabelledSecret } from '../../report/secrecy/labels.js'
import { splitWords, suspicionOf } from '../../report/secrecy/names.js'
import { hasPublicShape, hasSecretShape, looksRandom } from '../../report/secrecy/shapes.js'
import type { Segment } from '../../tree/path.js'
import { forEachLeaf, valueAt } from '../../tree/tree.js'
import type { Key } from './key.js'

/** Whether to declare a key secret. */
export function isSecret({ path, samples: all, isOpaque, isVariable }: Key): boolean {
  const samples = all.filter((sample) => sample !== null)
  const texts = samples.filter((sample) => typeof sample === 'string')
  if (isOpaque || samples.some((sample) => looksSecret(path, sample)) || texts.some(mayHoldSecret)) return true
  const isTyped = samples.length > 0 && texts.length === 0
  if (isTyped && samples.every((sample) => typeof sample === 'boolean')) return false
  if (isTyped && !isVariable) return splitWords(path).at(-1) === 'pin'
  // The samples may be placeholders, so the name alone must decide.
  return isNamedForSecret(path) && !(texts.length > 0 && texts.every(hasPublicShape))
}

/** Whether nothing in a value could be a secret. */
export function isSafeToCopy(value: unknown, path: readonly Segment[]): boolean {
  let isSafe = true
  const findBeside = (at: readonly Segment[]) => [valueAt(value, at.slice(path.length))]
  const inspect = (leaf: unknown, at: Segment[]) => {
    if (at.some((key) => maskUrls(String(key)) !== String(key)) || isLabelledSecret(at, leaf, findBeside))
      isSafe = false
    if (typeof leaf === 'number' || typeof leaf === 'bigint') isSafe &&= !isNamedForSecret(at)
    else if (typeof leaf === 'string' && leaf !== '') {
      const isSuspect = isNamedForSecret(at) || at.some((_key, depth) => suspicionOf(at.slice(0, depth + 1)) !== 'none')
      isSafe &&= !(isSuspect || mayHoldSecret(leaf) || leaf.startsWith('enc:'))
    }
  }
  forEachLeaf(value, inspect, path)
  return isSafe
}

/** `stripe.key` is named for what it holds, while `keyLength` and `auth.mode` only speak of a secret. */
function isNamedForSecret(path: readonly Segment[]): boolean {
  const suspicion = suspicionOf(path)
  const last = splitWords(path).at(-1) ?? ''
  return suspicion === 'likely' || last === 'pin' || (suspicion === 'possible' && suspicionOf([last]) !== 'none')
}

function mayHoldSecret(text: string): boolean {
  return hasSecretShape(text) || maskUrls(text) !== text || (!hasPublicShape(text) && looksRandom(text, 20))
}
