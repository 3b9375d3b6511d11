import type { Section, View } from '../protocol.js'
import type { ActionPlace, Place } from './places.js'
import type { Session } from './session.js'
import { words } from './text.js'

/** An item of the menu. */
export interface Page {
  hash: string
  label: string
  doc?: string
  places: (Place | ActionPlace)[]
  view?: View
  isSetup?: true
}

export const SETUP = '#setup'

/** The first set-up while there is one, the pages that have something to show, and the views of the sources. */
export function listPages(session: Session): Page[] {
  const { everything, state } = session
  const pages = new Map<Section, Page>()
  for (const place of everything) {
    const section = place.trail[0] as Section
    if (!pages.has(section)) pages.set(section, { ...section, hash: hashOf(section.path), places: [] })
    pages.get(section)?.places.push(place)
  }
  const setup = state?.setup && { hash: SETUP, label: words.setup, doc: words.setupLead, isSetup: true as const }
  return [
    ...(setup ? [{ ...setup, places: placesForSetup(session) }] : []),
    ...[...pages.values()].filter(({ places }) => places.some((place) => session.isShown(place))),
    ...(state?.views ?? []).map((view) => ({ hash: `#${view}`, label: words[view], places: [], view })),
  ]
}

/** The fields that are asked for, those that decide whether they are, and the actions beside them. */
function placesForSetup({ everything, places, needed, refusals }: Session): Page['places'] {
  // A choice that is made here may bring further fields that are required.
  for (const { path } of refusals) needed.add(path)
  const deciding = [...needed].flatMap((path) => places.get(path)?.conditions.map((it) => it.path) ?? [])
  const paths = new Set([...needed, ...deciding])
  return everything.filter((place) =>
    'control' in place ? paths.has(place.control.path) : needed.has(place.action.after as string),
  )
}

export function hashOf(path = ''): string {
  return `#/${encodeURIComponent(path)}`
}
