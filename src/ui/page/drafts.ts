import { formatPath, type Segment, toSegments } from '../../tree/path.js'
import { entriesOf } from '../../tree/tree.js'
import { holdsHidden, isHidden, type Json } from '../protocol.js'

/** A change that is not saved yet. */
export interface Draft {
  value: Json
  /** It removes the saved value, and `value` is what will show then. */
  isUnset: boolean
  /** The version that it was made from. If the setting's is another by now, that is a conflict. */
  stamp: string
}

/**
 * A draft that was edited while an earlier one was being saved, carried over to the saved version. One that cannot be
 * keeps its old stamp, and so shows as a conflict.
 */
export function rebase(saved: Draft, latest: Draft, path: string, stamp: string): Draft {
  const hasSecrets = holdsHidden(latest.value) && !isHidden(latest.value)
  const value = hasSecrets ? followSecrets(saved.value, latest.value, path) : latest.value
  return value === undefined ? latest : { ...latest, value, stamp }
}

/** Names a draft's secrets by the places that the save gave them. Gives nothing if that save has removed one. */
function followSecrets(saved: Json, draft: Json, setting: string): Json | undefined {
  const places = new Map<string, string>()
  const survey = (value: unknown, path: readonly Segment[]): void => {
    if (isHidden(value)) places.set(value.$secret, formatPath(path))
    else for (const [key, child] of entriesOf(value)) survey(child, [...path, key])
  }
  survey(saved, toSegments(setting))
  let isWhole = true
  const moved = JSON.parse(JSON.stringify(draft), (_key, value) => {
    if (!isHidden(value)) return value
    isWhole &&= places.has(value.$secret)
    return { ...value, $secret: places.get(value.$secret) }
  })
  return isWhole ? moved : undefined
}
