import type { Snapshot } from '../../internal.js'
import { asData, at, maskLeaves, secretsIn, showHeld } from '../../internal.js'
import { maskUrls } from '../../report/mask.js'
import { MASK } from '../../report/masked.js'
import { childField, type Field } from '../../schema/field.js'
import { readScalar } from '../../schema/kinds.js'
import { isDate } from '../../schema/readers.js'
import { isEqual } from '../../tree/diff.js'
import { formatPath, type Segment } from '../../tree/path.js'
import { entriesOf, isContainer, mapLeaves, valueAt } from '../../tree/tree.js'
import type { Json } from '../protocol.js'
import { dropHidden } from './restricted.js'

/** What the sources hold for a key, before conversion: `'5s'` and not 5000. It holds the real secrets. */
export function heldAt(snapshot: Snapshot, path: readonly Segment[]): unknown {
  if (at(snapshot, path).isDerived) return valueAt(snapshot.values, path)
  const given = at(snapshot, path).inputOrDefault
  // Another library may have a default that its JSON Schema does not show.
  return given === undefined ? valueAt(snapshot.values, path) : given
}

/** That value as the browser gets it, with a `Hidden` in the place of each secret and each hidden member. */
export function shownAt(snapshot: Snapshot, path: readonly Segment[]): Json {
  const show = (held: unknown, key: readonly Segment[], field: Field | undefined): Json => {
    if (held === undefined || held === null) return null
    if (field?.options.hidden) return { $secret: formatPath(key) }
    if (isContainer(held)) {
      const parts = entriesOf(held).map(
        ([inner, child]) => [inner, show(child, [...key, inner], childField(field, inner))] as const,
      )
      return Array.isArray(held) ? parts.map(([, part]) => part) : Object.fromEntries(parts)
    }
    const leaf = typed(field, held)
    // There is nothing to hide in an empty secret, and it must not look as if it were set.
    if (leaf !== '' && isWhollySecret(snapshot, key, leaf)) return { $secret: formatPath(key) }
    const text = toJson(maskLeaves(leaf, key, () => false))
    const hasPassword = typeof leaf === 'string' && text !== leaf
    return hasPassword ? { $secret: formatPath(key), text } : text
  }
  const setting = at(snapshot, path)
  const held = heldAt(snapshot, path)
  return hasSecretKey(held) ? dropHidden(setting.field, toJson(setting.mask(held))) : show(held, path, setting.field)
}

/** A map's key may be a URL with a password. */
export function isSecretAsKey(key: Segment): boolean {
  return typeof key === 'string' && maskUrls(key) !== key
}

export function hasSecretKey(value: unknown): boolean {
  return entriesOf(value).some(([key, child]) => isSecretAsKey(key) || hasSecretKey(child))
}

const knownSecrets = new WeakMap<Snapshot, Set<string>>()

function isWhollySecret(snapshot: Snapshot, path: readonly Segment[], held: unknown): boolean {
  const value = valueAt(snapshot.values, path)
  if (at(snapshot, path).isMasked(held) || at(snapshot, path).isMasked(value)) return true
  // In a configuration that is being repaired, text may stand where a group should, and hold any of its secrets.
  if (typeof held === 'string' && !isContainer(value) && showHeld(snapshot, undefined, path, held, false) === MASK)
    return held !== MASK
  // A transform may give a plainly named key the name of a secret, and only the page shows its input.
  if (snapshot.setup.schema?.transforms && typeof held === 'string' && !isEqual(held, value)) {
    if (!knownSecrets.has(snapshot)) knownSecrets.set(snapshot, new Set(secretsIn(snapshot)))
    if (knownSecrets.get(snapshot)?.has(held)) return true
  }
  // A parser may find secrets in a text, as in `user=ann;password=...`.
  const isParsed = typeof held === 'string' && isContainer(value)
  return isParsed && maskUrls(held) === held && !isEqual(at(snapshot, path).mask(value), value)
}

/** Text from a variable or a form as the number, switch or choice that it spells. Units and paths stay as written. */
export function typed(field: Field | undefined, value: unknown): unknown {
  if (!field || ['path', 'date', 'regexp', 'url'].includes(field.kind)) return value
  if ((field.kind === 'duration' || field.kind === 'bytes') && !/^\d+$/.test(String(value))) return value
  return readScalar(field, value) ?? value
}

/** A value that is masked already, as JSON. */
export function toJson(value: unknown): Json {
  return mapLeaves(value, (leaf) => {
    if (leaf === undefined) return null
    if (typeof leaf === 'bigint' || (typeof leaf === 'number' && !Number.isFinite(leaf))) return String(leaf)
    return isDate(leaf) ? leaf.toJSON() : ArrayBuffer.isView(leaf) ? MASK : asData(leaf)
  }) as Json
}
