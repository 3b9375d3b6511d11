import { useLayoutEffect, useMemo, useReducer, useRef, useState } from 'preact/hooks'
import type { Layout } from '../protocol.js'
import { fill } from '../words/fill.js'
import { Banners, Offline } from './banners.js'
import { Bar } from './bar.js'
import { HistoryView, InstancesView } from './fleet.js'
import { focusSoon } from './focus.js'
import { Header } from './header.js'
import { hashOf, listPages } from './pages.js'
import { idOf, type Place } from './places.js'
import { search } from './search.js'
import type { Session } from './session.js'
import { Sheet } from './sheet.js'
import { words } from './text.js'

export function App({ session }: { session: Session }) {
  const [, redraw] = useReducer((count: number, _: unknown) => count + 1, 0)
  session.onChange = () => redraw(undefined)
  useLayoutEffect(() => addEventListener('hashchange', redraw), [])
  if (session.layout && session.state) return <Settings session={session} layout={session.layout} />
  return (
    <main>
      <Offline session={session} />
    </main>
  )
}

function Settings({ session, layout }: { session: Session; layout: Layout }) {
  const [filter, setFilter] = useState({ query: '', isChangedOnly: false })
  const terms = filter.query.trim()
  // The results stay as they are while they are edited, or a row could vanish under the cursor.
  const matches = useMemo(
    () => (terms || filter.isChangedOnly ? search(session, terms, filter.isChangedOnly) : undefined),
    [filter, layout],
  )
  const found = matches?.filter((place) => session.isShown(place))
  const pages = listPages(session)
  const page = found ? undefined : (pages.find(({ hash }) => hash === location.hash) ?? pages[0])
  const places = matches ?? page?.places ?? []
  const heading = found ? (terms ? words.results : words.changed) : (page?.label ?? layout.title)
  const none = terms ? fill(words.nothingFound, terms) : words.nothingChanged
  const lead = found ? (found[0] ? fill(words.found, found.length) : none) : page ? page.doc : words.empty

  const goTo = (place: Place) => {
    if (!places.includes(place)) {
      setFilter({ query: '', isChangedOnly: false })
      location.hash = hashOf(place.trail[0]?.path)
    }
    focusSoon(idOf(place.control.path), 'center')
  }
  const save = async (askFirst?: boolean) => {
    await session.save(askFirst)
    const place = session.refusals.map(({ path }) => session.places.get(path)).find(Boolean)
    const focused = document.activeElement
    if (place && session.outcome === 'refused') goTo(place)
    else if (session.outcome === 'saved' && (focused === document.body || focused?.closest('.dock')))
      document.querySelector('h1')?.focus({ preventScroll: true })
  }
  useShortcuts(save)
  useLayoutEffect(() => {
    document.title = heading === layout.title ? heading : `${heading} · ${layout.title}`
    document.querySelector('[aria-current]')?.scrollIntoView({ block: 'nearest', inline: 'center' })
    scrollTo(0, 0)
  }, [heading, layout.title])

  const View = page?.view && { history: HistoryView, instances: InstancesView }[page.view]
  return (
    <div class="frame">
      <Header {...{ session, pages, page, filter }} onFilter={setFilter} />
      <main>
        <Banners session={session} goTo={goTo} isOnSetup={page?.isSetup} />
        <h1 id="heading" tabIndex={-1}>
          {heading}
        </h1>
        <p class="lead" role={found && 'status'}>
          {lead}
        </p>
        {View ? (
          <View session={session} />
        ) : (
          <Sheet name={page?.hash ?? JSON.stringify(filter)} isMixed={!page || page.isSetup} {...{ session, places }} />
        )}
        <Bar session={session} goTo={goTo} onSave={save} />
      </main>
    </div>
  )
}

function useShortcuts(save: () => void): void {
  const latest = useRef(save)
  latest.current = save
  useLayoutEffect(() => {
    addEventListener('keydown', (event) => {
      const target = event.target as HTMLElement
      const isEntered = event.key === 'Enter' && target.matches('.row input') && !event.isComposing
      if (event.defaultPrevented || target.closest('dialog')) return
      if (isEntered || (event.key === 's' && (event.ctrlKey || event.metaKey))) latest.current()
      else if (event.key === '/' && !target.matches('input, textarea, select')) focusSoon('search')
      else return
      event.preventDefault()
    })
  }, [])
}
