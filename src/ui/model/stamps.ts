import { builtin } from '../../platform/builtin.js'
import { isEqual } from '../../tree/diff.js'
import { holdsHidden, type Json } from '../protocol.js'

const crypto = () => builtin('node:crypto')

/** Names the versions of each setting, so that a save can say which one it was based on. */
export class Stamps {
  private readonly secrets = new Map<string, { held: unknown; stamp: string }>()

  /** A stamp is made from what the browser sees anyway. Where that hides a secret it is random, and tells nothing. */
  of(id: string, shown: Json, held: unknown): string {
    if (!holdsHidden(shown)) {
      this.secrets.delete(id)
      return digest(shown)
    }
    const last = this.secrets.get(id)
    const stamp = last && isEqual(last.held, held) ? last.stamp : crypto().randomBytes(9).toString('base64url')
    this.secrets.set(id, { held, stamp })
    return stamp
  }
}

export function digest(value: unknown): string {
  return crypto().createHash('sha256').update(JSON.stringify(value)).digest('base64url').slice(0, 12)
}
