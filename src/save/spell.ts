import { decryptWith } from '../definition/keys.js'
import { at } from '../inspect/at.js'
import { asText } from '../inspect/output.js'
import { isSecret, isSecretEntry } from '../inspect/secrecy.js'
import type { NormalizedLayer } from '../layers/layer.js'
import { createResolution, type Resolution } from '../layers/resolution.js'
import { escapeTemplate } from '../layers/template.js'
import { maskCertainUrls } from '../report/mask.js'
import { convertLeniently } from '../resolve/evaluate.js'
import * as cipher from '../secrets/cipher.js'
import { isEncrypted } from '../secrets/envelope.js'
import { resolverFor } from '../secrets/reference.js'
import type { Edit } from '../tree/edit.js'
import { markerOf } from '../tree/markers.js'
import { formatPath, pathId, type Segment } from '../tree/path.js'
import { entriesOf, forEachLeaf, mapLeaves, type Tree } from '../tree/tree.js'
import { AnswerGuard } from './answer-guard.js'
import { chooseKeys } from './encryption.js'
import { findSecrets, type KnownSecret } from './known-secrets.js'
import { refuseNewReferences } from './new-references.js'
import { type Placed, placesInTree, placesInVariables } from './places.js'
import { plainEdit } from './plain.js'
import { refusal } from './refusal.js'
import { type Leaf, Overlay } from './stored.js'

type Secrets = ReadonlyMap<unknown, KnownSecret>

interface Destination {
  layer: NormalizedLayer
  /** The sources without the edits, and the configuration with them. */
  before: Resolution
  after: Resolution
  /** The edits are what `set` holds. */
  areOverrides?: boolean
  isUntrusted?: boolean
}

export interface Spelling {
  edits: Edit[]
  /** The edits hold a secret that is not encrypted. */
  holdsSecret: boolean
  usesPublicKey: boolean
}

/** Turns edits of keys into edits of one layer: in its spelling, with templates escaped and secrets encrypted. */
export function spellEdits(edits: readonly Edit[], destination: Destination): Spelling {
  const { layer, before, after, areOverrides, isUntrusted } = destination
  const speller = new Speller(destination)
  const place = layer.binding ? placesInVariables : placesInTree
  const placed = edits.flatMap((edit) => place(plainEdit(edit, layer, after, areOverrides), layer, before))
  const spelt = placed.map((edit) => ({
    path: edit.path,
    value: layer.binding ? speller.storeVariable(edit) : speller.storeTree(edit),
  }))
  if (isUntrusted || areOverrides) refuseNewReferences(spelt, layer, before)
  return { edits: spelt, holdsSecret: speller.holdsSecret, usesPublicKey: speller.usesPublicKey }
}

class Speller {
  holdsSecret = false
  usesPublicKey = false
  private values?: Tree
  private readonly answers: AnswerGuard

  constructor(private readonly to: Destination) {
    this.answers = new AnswerGuard(to.before, to.layer, to.isUntrusted)
  }

  storeVariable(edit: Placed): unknown {
    const { key, path, value } = edit
    if (value === undefined) return undefined
    const secrets = this.findSecrets(edit)
    let isKnown = false
    const examine = (leaf: unknown, inner: Segment[]) => {
      this.answers.refuse(leaf, inner, edit.key)
      isKnown = this.isAmong(secrets, leaf, inner) || isKnown
    }
    forEachLeaf(value, examine, key)
    return this.store({ key, path, value: asText(value) }, isKnown || this.hasSecret(key, value))
  }

  storeTree(edit: Placed): unknown {
    const { layer, before } = this.to
    const { key, path, value } = edit
    const secrets = this.findSecrets(edit)
    const store = (leaf: Leaf) => this.storeLeaf(leaf, secrets, edit)
    if (entriesOf(value).length === 0 || markerOf(value) || at(before, key).input === undefined)
      return mapLeaves(value, (leaf, inner) =>
        store({ key: [...key, ...inner], path: [...path, ...inner], value: leaf }),
      )
    this.values ??= convertLeniently(before)
    return new Overlay(edit, layer, before, this.values, store).stored()
  }

  private storeLeaf(leaf: Leaf, secrets: Secrets, edit: Placed): unknown {
    const { key, path, value, stored } = leaf
    const { setup } = this.to.before
    const { interpolate, at: mount } = this.to.layer.loaded.layer
    const text = typeof stored?.value === 'string' ? stored.value : ''
    const isInPlace = stored !== undefined && pathId(stored.path) === pathId(path)
    if (isEncrypted(text) ? isInPlace : interpolate && text.includes('${')) return text
    if (resolverFor(text, setup)) return text
    if (stored && isEncrypted(text)) {
      const spellings = [stored.path, stored.key.slice(mount?.length)].map(formatPath)
      return this.store({ ...leaf, value: decryptWith(setup, text, spellings) }, true)
    }
    const template = stored ? undefined : secrets.get(value)?.template
    if (template !== undefined) return template
    if (!stored) this.answers.refuse(value, key, edit.key)
    const isKnown = stored ? secrets.has(value) : this.isAmong(secrets, value, key)
    if (isKnown || this.hasSecret(key, value)) return this.store({ ...leaf, value: text || value }, true)
    // A number or date may owe its spelling to its place in the text.
    return isInPlace ? stored.value : this.store({ ...leaf, value: text || value }, false)
  }

  private store({ key, path, value }: Placed, isSecret: boolean): unknown {
    const { layer, before } = this.to
    const isText = typeof value === 'string'
    if (value === null || value === undefined || (isText && isEncrypted(value))) return value
    // A reference says where a secret is. Encrypted, it would be mere text.
    if (isText && resolverFor(value, before.setup)) return value
    const { keys, isPublic } = isSecret ? chooseKeys(before.setup, withoutMarkers(key)) : { keys: [], isPublic: false }
    this.usesPublicKey ||= isPublic
    if (keys.length > 0) return cipher.encrypt(value, formatPath(path), keys)
    this.holdsSecret ||= isSecret || (isText && maskCertainUrls(value) !== value)
    return layer.loaded.layer.interpolate && isText ? escapeTemplate(value) : value
  }

  /** Whether a value is one of these secrets. Throws if its text would come to stand in a source that had none. */
  private isAmong(secrets: Secrets, value: unknown, key: readonly Segment[]): boolean {
    if (!secrets.get(value)?.isKeptApart || chooseKeys(this.to.before.setup, key).keys.length > 0)
      return secrets.has(value)
    const hint = 'save only the keys that change, or give an encryption key'
    throw refusal(
      key,
      this.to.layer,
      'it holds a secret that is kept elsewhere, and would be written as plain text',
      hint,
    )
  }

  private findSecrets({ key, value }: Placed): Secrets {
    return entriesOf(value).length > 0 ? findSecrets(key, this.to.layer, this.to.before) : new Map()
  }

  /** A value that takes the place of a secret is one too, even while a higher layer hides that. */
  private hasSecret(path: readonly Segment[], value: unknown): boolean {
    const { layer, before, after } = this.to
    const alone = createResolution(before.setup, [layer])
    let found = false
    // One text may stand for a whole group or list.
    const opened = at(after, path).input
    forEachLeaf(typeof value === 'string' && typeof opened === 'object' ? opened : value, (leaf, inner) => {
      const key = withoutMarkers([...path, ...inner])
      if (key.at(-1) === '$unset') return
      const wasSecret = layer.loaded.layer.secret || at(alone, key).entries.some(isSecretEntry)
      found ||= wasSecret || isSecret(after, key, leaf) || isSecret(before, key, leaf)
    })
    return found
  }
}

function withoutMarkers(path: readonly Segment[]): Segment[] {
  return path.filter((segment) => segment !== '$replace' && segment !== '$append')
}
