import type { Snapshot } from '../../internal.js'
import { at, deferredIn, isMaskedKey, isSecretEntry } from '../../internal.js'
import { failure } from '../../report/error.js'
import { maskUrls } from '../../report/mask.js'
import { MASK } from '../../report/masked.js'
import { formatPath, pathId, type Segment, startsWith, toSegments } from '../../tree/path.js'
import { heldAt, shownAt } from '../model/shown.js'
import type { Target } from '../model/targets.js'
import { type Hidden, isHidden } from '../protocol.js'

export interface Destination {
  wanted: Snapshot
  target: Target
}

/** One setting that is being saved. */
export interface Saving extends Destination {
  setting: readonly Segment[]
}

/**
 * The real value for a secret that the browser sent back, to be written at `path`. It is given only where it stays as
 * hidden as it was, or moving a password into the field beside it would be a way to read it.
 */
export function revealFor(path: readonly Segment[], hidden: Hidden, { setting, wanted, target }: Saving): unknown {
  const refuse = (message: string, hint = 'type the secret again') =>
    failure({ code: 'invalid', path: formatPath(path), message, hint })
  const from = toSegments(hidden.$secret)
  const shown = startsWith(from, setting) && shownAt(wanted, from)
  if (!isHidden(shown)) throw refuse('refers to a secret that this setting does not have')

  const held = heldAt(wanted, from)
  const entry = at(wanted, from).winner
  const kind = deferredIn(entry)?.kind
  // A reference may stand for a whole group.
  const isReference = from.some(
    (_key, depth) => deferredIn(at(wanted, from.slice(0, depth + 1)).winner)?.kind === 'reference',
  )
  if (isReference && pathId(from) !== pathId(path))
    throw refuse('has a secret reference, which the page cannot move', 'edit the source, or use `varve set`')
  const isEncrypted = kind === 'encrypted'
  const isKeptApart = entry && !isEncrypted && isSecretEntry(entry) && entry.layer !== target.own
  if (kind === 'template' || kind === 'appended' || isKeptApart)
    throw refuse(`has a secret that is kept elsewhere, which this change would copy into ${target.name}`)

  const { field } = at(wanted, from)
  if (field?.options.hidden) {
    if (at(wanted, path).field === field) return held
    throw refuse('has a value that belongs to a hidden key', 'type a value of its own')
  }
  if (shown.text !== undefined) {
    const url = withPasswords(String(hidden.text ?? shown.text), String(held))
    if (url === undefined) throw refuse(`has ${MASK} where the address had no password`)
    return url
  }
  const isStoredHidden = isEncrypted || target.own?.loaded.layer.secret
  if (isMaskedKey(wanted.setup, path, held) || (isStoredHidden && at(wanted, path).isSecret(held))) return held
  throw refuse('has a secret that would not be one in its new place', 'type it again, or declare the field secret')
}

// Each password is known by the parameter that it belongs to; the one before the `@` has none.
const PARAMETER = String.raw`(?:(?:^|[?&; ]|(?=#))(#?[\w.-]+)=)?`

/** Puts a URL's passwords back into its edited, masked text. Gives nothing if one of them would then show. */
function withPasswords(edited: string, original: string): string | undefined {
  const passwords: string[] = []
  const numbered = maskUrls(original, (password) => `[secret${passwords.push(password) - 1}]`)
  const places = [...numbered.matchAll(new RegExp(String.raw`${PARAMETER}\[secret(\d+)\]`, 'g'))]
  let isComplete = true
  const restored = edited.replace(new RegExp(String.raw`${PARAMETER}\[secret\]`, 'g'), (all, name) => {
    const index = places.findIndex((place) => place[1] === name)
    const [place] = index < 0 ? [] : places.splice(index, 1)
    isComplete &&= place !== undefined
    return all.slice(0, -MASK.length) + passwords[Number(place?.[2])]
  })
  return isComplete && maskUrls(restored) === maskUrls(edited) ? restored : undefined
}
