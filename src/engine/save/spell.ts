import { maskUrls } from '../../report/mask.js'
import * as cipher from '../../secrets/cipher.js'
import { isEncrypted } from '../../secrets/envelope.js'
import type { Edit } from '../../tree/edit.js'
import { markerOf } from '../../tree/merge.js'
import { formatPath, pathId, type Segment } from '../../tree/path.js'
import { entriesOf, forEachLeaf, mapLeaves, type Tree, valueAt } from '../../tree/tree.js'
import { asText } from '../explain/output.js'
import { isSecret, isSecretHit } from '../explain/secrecy.js'
import { hitsAt } from '../explain/trace.js'
import { decryptWith, keysOf } from '../keys.js'
import { roughValues } from '../pipeline/run.js'
import type { Bound, Draft } from '../pipeline/snapshot.js'
import { escapeTemplate } from '../pipeline/template.js'
import { type KnownSecret, secretsAt } from './known-secrets.js'
import { type Placed, placesInTree, placesInVariables } from './places.js'
import { plainEdit } from './plain.js'
import { refusal } from './refusal.js'
import { type Leaf, Overlay } from './stored.js'

type Secrets = ReadonlyMap<unknown, KnownSecret>

interface Target {
  bound: Bound
  /** The sources without the edits, and the configuration with them. */
  before: Draft
  after: Draft
  /** The edits are what `set` holds. */
  areHeld?: boolean
}

export interface Spelling {
  edits: Edit[]
  /** The edits hold a secret that is not encrypted. */
  holdsSecret: boolean
}

/** Turns edits of keys into edits of one layer: in its spelling, with templates escaped and secrets encrypted. */
export function spellEdits(edits: readonly Edit[], target: Target): Spelling {
  const { bound, before } = target
  let holdsSecret = false
  let values: Tree | undefined

  const store = (value: unknown, path: readonly Segment[], secret: boolean): unknown => {
    if (value === null || value === undefined || (typeof value === 'string' && isEncrypted(value))) return value
    const keys = secret ? keysOf(before.setup) : []
    if (keys.length > 0) return cipher.encrypt(value, formatPath(path), keys)
    holdsSecret ||= secret || (typeof value === 'string' && maskUrls(value) !== value)
    return bound.reading.layer.interpolate && typeof value === 'string' ? escapeTemplate(value) : value
  }
  /** Whether a value is one of these secrets. Throws if its text would come to stand in a source that had none. */
  const isAmong = (secrets: Secrets, value: unknown, key: readonly Segment[]): boolean => {
    if (!secrets.get(value)?.isKeptApart || keysOf(before.setup).length > 0) return secrets.has(value)
    const hint = 'save only the keys that change, or give an encryption key'
    throw refusal(key, bound, 'it holds a secret that is kept elsewhere, and would be written as plain text', hint)
  }
  const secretsIn = ({ key, value }: Placed): Secrets =>
    entriesOf(value).length > 0 ? secretsAt(key, bound, before) : new Map()
  const storeVariable = (edit: Placed) => {
    const { key, path, value } = edit
    if (value === undefined) return undefined
    const secrets = secretsIn(edit)
    let isKnown = false
    forEachLeaf(value, (leaf, at) => (isKnown = isAmong(secrets, leaf, at) || isKnown), key)
    return store(asText(value), path, isKnown || hasSecret(key, value, target))
  }
  const storeLeaf = ({ key, path, value, stored }: Leaf, secrets: Secrets) => {
    const text = typeof stored?.value === 'string' ? stored.value : ''
    const isInPlace = stored !== undefined && pathId(stored.path) === pathId(path)
    if (isEncrypted(text) ? isInPlace : bound.reading.layer.interpolate && text.includes('${')) return text
    if (stored && isEncrypted(text)) {
      const spellings = [stored.path, stored.key.slice(bound.reading.layer.at?.length)].map(formatPath)
      return store(decryptWith(before.setup, text, spellings), path, true)
    }
    const template = stored ? undefined : secrets.get(value)?.template
    if (template !== undefined) return template
    const isKnown = stored ? secrets.has(value) : isAmong(secrets, value, key)
    if (isKnown || hasSecret(key, value, target)) return store(text || value, path, true)
    // A number or date may owe its spelling to its place in the text.
    return isInPlace ? stored.value : store(text || value, path, false)
  }
  const storeTree = (edit: Placed) => {
    const secrets = secretsIn(edit)
    const leafOf = (leaf: Leaf) => storeLeaf(leaf, secrets)
    if (entriesOf(edit.value).length > 0 && valueAt(before.raw, edit.key) !== undefined && !markerOf(edit.value)) {
      values ??= roughValues(before)
      return new Overlay(edit, bound, before, values, leafOf).stored()
    }
    return mapLeaves(edit.value, (value, at) =>
      leafOf({ key: [...edit.key, ...at], path: [...edit.path, ...at], value }),
    )
  }

  const [placesOf, stored] = bound.binding ? [placesInVariables, storeVariable] : [placesInTree, storeTree]
  const placed = edits.flatMap((edit) => placesOf(plainEdit(edit, bound, target.after, target.areHeld), bound, before))
  return { edits: placed.map((edit) => ({ path: edit.path, value: stored(edit) })), holdsSecret }
}

/** A value that takes the place of a secret is one too, even while a higher layer hides that. */
function hasSecret(path: readonly Segment[], value: unknown, { bound, before, after }: Target): boolean {
  let found = false
  // One text may stand for a whole group or list.
  const opened = valueAt(after.raw, path)
  forEachLeaf(typeof value === 'string' && typeof opened === 'object' ? opened : value, (leaf, inner) => {
    const key = [...path, ...inner].filter((segment) => segment !== '$replace' && segment !== '$append')
    if (key.at(-1) === '$unset') return
    const wasSecret = bound.reading.layer.secret || hitsAt({ ...before, layers: [bound] }, key).some(isSecretHit)
    found ||= wasSecret || isSecret(after, key, leaf) || isSecret(before, key, leaf)
  })
  return found
}
