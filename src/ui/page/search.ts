import type { Json } from '../protocol.js'
import { type ActionPlace, fold, type Place } from './places.js'
import type { Session } from './session.js'
import { describe, hasParts } from './text.js'

/** The settings and actions that have every word of a query in their names, help or values. */
export function search(session: Session, query: string, isChangedOnly: boolean): (Place | ActionPlace)[] {
  const terms = fold(query).split(/\s+/)
  return session.everything.filter((place) => {
    if ('action' in place) return !isChangedOnly && terms.every((term) => place.text.includes(term))
    const { control, text } = place
    if (isChangedOnly && !session.entry(control.path)?.isSaved && !session.drafts.has(control.path)) return false
    const missing = terms.filter((term) => !text.includes(term))
    const value: Json = missing.length > 0 ? session.value(control.path) : null
    // "Off" and "Not set" would match half of the page.
    const isWorded = hasParts(value) || (value !== null && typeof value !== 'boolean')
    const shown = isWorded
      ? fold(`${describe(value, control, Infinity)} ${typeof value === 'number' ? value : ''}`)
      : ''
    return missing.every((term) => shown.includes(term))
  })
}
