// Decides which key each value moves to.
import { basename } from 'node:path'
import type { NormalizedLayer, Setup } from '../../internal.js'
import { findPublicKey, isSecretKey, readKeys } from '../../internal.js'
import type { Key } from '../../secrets/cipher.js'
import * as cipher from '../../secrets/cipher.js'
import { isSealedToPublicKey } from '../../secrets/envelope.js'
import { type Segment, toSegments } from '../../tree/path.js'
import { isTree } from '../../tree/tree.js'
import { Refusal } from '../failure.js'
import type { RotatedFile } from './rotated-files.js'

export class Rotation {
  /** The places of the values that keep the old shared key, since a public key's value would not open there. */
  readonly stranded = new Set<string>()
  /** Whether `encryptTo` names a key that values were moved away from. */
  isEncryptToOld = false
  readonly keys: readonly Key[]
  private readonly settled = new Set<string>()
  private readonly paths = new Map<string, (readonly Segment[])[]>()

  constructor(private readonly setup: Setup) {
    this.keys = readKeys(setup)
    if (this.keys.length > 0) return
    throw new Refusal('no key was given', 'set VARVE_KEY to the new key, a comma, and the old key')
  }

  /** Notes the keys that the encrypted values of these layers stand at. */
  survey(layers: readonly NormalizedLayer[]): void {
    for (const { kind, text, path } of layers.flatMap((layer) => (layer.closed ?? layer).deferred)) {
      if (kind === 'encrypted') this.paths.set(compact(text), [...(this.paths.get(compact(text)) ?? []), path])
    }
  }

  /** The key for the values of a file or source: its `encryptTo`, else the first that was given. */
  chooseTarget(file?: RotatedFile): Key {
    const first = this.keys[0] as Key
    const publicKey = findPublicKey({ ...this.setup, profiles: this.findProfiles(file) })
    if (!publicKey) return first
    // The new key is given first, so a pair that comes later is on its way out. Profiles' own keys come in any order.
    const isOld = !isTree(this.setup.encryptTo) && this.keys.findIndex(({ id }) => id === publicKey.id) > 0
    this.isEncryptToOld ||= isOld
    return isOld ? first : publicKey
  }

  /** A value under its new key. One that is there already comes back as it is. Throws if it does not open. */
  rotate(text: string, target: Key, place: string): string {
    const fresh = isOutOfReach(text, this.setup) ? text : this.reencrypt(text, target, place)
    this.settled.add(compact(fresh))
    return fresh
  }

  /** Whether a value is what an earlier call gave, as in a file that has been rotated. */
  isSettled(text: string): boolean {
    return this.settled.has(compact(text))
  }

  private reencrypt(text: string, target: Key, place: string): string {
    const fits = target.material.type === 'secret' || isSealedToPublicKey(text) || this.isAtSecretKey(text)
    const shared = this.keys.filter(({ material }) => material.type === 'secret')
    const fresh = cipher.reencrypt(text, fits ? [target, ...this.keys] : [...shared, ...this.keys])
    if (!fits && shared.length === 1) this.stranded.add(`${cipher.readHeader(text)?.path ?? 'a value'} in ${place}`)
    return fresh
  }

  private isAtSecretKey(text: string): boolean {
    // A value that sets no key, such as a variable that only `${...}` uses, goes by the name that it was made for.
    const name = cipher.readHeader(text)?.path
    const paths = this.paths.get(compact(text)) ?? (typeof name === 'string' && name ? [toSegments(name)] : [])
    return paths.length > 0 && paths.every((path) => isSecretKey(this.setup, path, ''))
  }

  /** A file that is named for a profile belongs to that one, whichever is loaded. */
  private findProfiles(file: RotatedFile | undefined): readonly string[] {
    const { encryptTo, profiles } = this.setup
    if (!file || !isTree(encryptTo)) return profiles
    const name = basename(file.path).replace(/^\.env\.?|^local-|\.\w+$/g, '') || 'default'
    if (Object.hasOwn(encryptTo, name)) return [name]
    return file.isLoaded ? profiles : []
  }
}

/** Whether a value is under a key of `encryptTo` already, whose private half was not given. */
export function isOutOfReach(text: string, setup: Setup): boolean {
  const profiles = isTree(setup.encryptTo) ? Object.keys(setup.encryptTo) : ['default']
  return profiles.some((profile) => {
    const key = findPublicKey({ ...setup, profiles: [profile] })
    return key !== undefined && cipher.namesKey(text, key) && !readKeys(setup).some(({ id }) => id === key.id)
  })
}

function compact(text: string): string {
  return text.replace(/\s/g, '')
}
