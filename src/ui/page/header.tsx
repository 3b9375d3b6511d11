import { useState } from 'preact/hooks'
import type { Section } from '../protocol.js'
import { Link, Tool } from './buttons.js'
import { focusSoon } from './focus.js'
import { Icon } from './icon.js'
import { hashOf, type Page } from './pages.js'
import { sectionId } from './places.js'
import type { Session } from './session.js'
import { words } from './text.js'

interface Filter {
  query: string
  isChangedOnly: boolean
}

interface Props {
  session: Session
  pages: readonly Page[]
  page: Page | undefined
  filter: Filter
  onFilter(filter: Filter): void
}

// A page with fewer sections is taken in at a glance.
const FEWEST_SECTIONS = 3
// On a phone, so many pages are tabs. More go into a menu.
const MOST_TABS = 5

/** The title, the search and the pages. */
export function Header({ session, pages, page, filter, onFilter }: Props) {
  const [isOpen, setOpen] = useState(false)
  const hasMenu = pages.length > MOST_TABS
  const changed = new Set(session.changes().map(({ place }) => hashOf(place.trail[0]?.path)))
  const change = (part: Partial<Filter>) => [setOpen(false), onFilter({ ...filter, ...part })]
  const skip = (event: Event) => [event.preventDefault(), setOpen(false), focusSoon('sheet')]
  const toggleMenu = () => {
    setOpen(!isOpen)
    if (!isOpen) focusSoon('current', 'center')
  }
  const onKeyDown = ({ key }: KeyboardEvent) => key === 'Escape' && isOpen && [setOpen(false), focusSoon('menu')]
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it hears Escape from the links and buttons inside
    <header class={hasMenu ? (isOpen ? 'menu open' : 'menu') : undefined} onKeyDown={onKeyDown}>
      {/* biome-ignore lint/a11y/useValidAnchor: the address after # names the page, so the link may not change it */}
      <a class="skip" href="#sheet" onClick={skip}>
        {words.skip}
      </a>
      <p class="brand">
        <Icon name="layers" />
        <span>{session.layout?.title}</span>
      </p>
      {hasMenu && (
        <button type="button" id="menu" aria-expanded={isOpen} aria-controls="pages" onClick={toggleMenu}>
          <Icon name={isOpen ? 'close' : 'menu'} />
          {words.menu}
        </button>
      )}
      <div class="find">
        <Tool
          icon="filter"
          label={words.changedOnly}
          isPressed={filter.isChangedOnly}
          onClick={() => change({ isChangedOnly: !filter.isChangedOnly })}
        />
        <div class="search">
          <Icon name="search" />
          <input
            id="search"
            type="search"
            autocomplete="off"
            aria-label={words.search}
            placeholder={words.search}
            value={filter.query}
            onInput={(event) => change({ query: event.currentTarget.value })}
            onKeyDown={(event) => event.key === 'Enter' && skip(event)}
          />
        </div>
      </div>
      <nav id="pages" aria-label={words.pages}>
        {pages.map(({ hash, label, view }) => [
          <a
            key={hash}
            href={hash}
            id={hash === page?.hash ? 'current' : undefined}
            class={changed.has(hash) ? 'changed' : view && 'view'}
            aria-current={hash === page?.hash ? 'page' : undefined}
            onClick={() => [change({ query: '', isChangedOnly: false }), focusSoon('heading')]}
          >
            {label}
          </a>,
          hash === page?.hash && <Contents key="contents" session={session} page={page} />,
        ])}
      </nav>
    </header>
  )
}

/** The sections of the page that is open. */
function Contents({ session, page }: { session: Session; page: Page }) {
  const inner = page.places.filter((place) => place.trail[1] && session.isShown(place))
  const trails = new Map(inner.map(({ trail }) => [sectionId(trail.at(-1) as Section), trail.slice(1)]))
  if (page.isSetup || trails.size < FEWEST_SECTIONS) return null
  return (
    <>
      {[...trails].map(([id, trail]) => (
        <Link key={id} onClick={() => focusSoon(id, 'center')}>
          {trail.map(({ label }) => label).join(' › ')}
        </Link>
      ))}
    </>
  )
}
