import type { ComponentChildren } from 'preact'
import { useMemo } from 'preact/hooks'
import { fill } from '../words/fill.js'
import { Action } from './action.js'
import { Link } from './buttons.js'
import { Icon, type IconName } from './icon.js'
import { SETUP } from './pages.js'
import type { ActionPlace, Place } from './places.js'
import type { Session } from './session.js'
import { words } from './text.js'

interface Props {
  session: Session
  goTo(place: Place): void
  isOnSetup: boolean | undefined
}

const MOST_NAMES = 5

/** What concerns the whole configuration. */
export function Banners({ session, goTo, isOnSetup }: Props) {
  const { state, places, everything } = session
  const isWaiting = ({ control }: Place) => session.entry(control.path)?.running
  const waiting = useMemo(() => [...places.values()].filter(isWaiting), [places, state])
  const restart =
    waiting[0] && everything.find((place): place is ActionPlace => 'action' in place && place.action.id === 'restart')
  // What is wrong at a control is said there.
  const elsewhere = state?.setup?.filter(({ path }) => !places.has(path)) ?? []
  return (
    <div class="banners" aria-live="polite">
      {state?.setup && (!isOnSetup || elsewhere[0]) && (
        <Banner tone="bad" icon="alert">
          {words.setupBanner} {!isOnSetup && <a href={SETUP}>{words.setup}</a>}
          {elsewhere.map(({ path, text }) => (
            <code key={path + text}>{path ? `${path}: ${text}` : text}</code>
          ))}
        </Banner>
      )}
      {state?.troubles.map(({ source, reason, messages }) => (
        <Banner key={source} tone={reason === 'stale' ? 'waiting' : 'bad'} icon="alert">
          {fill(words[reason], source)}
          {messages.map((message) => (
            <code key={message}>{message}</code>
          ))}
        </Banner>
      ))}
      {waiting[0] && (
        <Banner tone="waiting" icon="restart">
          <p>
            {words.pendingBanner}{' '}
            {waiting.slice(0, MOST_NAMES).map((place, at) => [
              at > 0 && ', ',
              <Link key={place.control.path} onClick={() => goTo(place)}>
                {place.control.label}
              </Link>,
            ])}
            {waiting[MOST_NAMES] && ', …'}
          </p>
          {restart && session.mayWrite && session.isShown(restart) && (
            <Action session={session} action={restart.action} caption={words.restartNow} />
          )}
        </Banner>
      )}
      {!session.mayWrite && (
        <Banner tone="plain" icon="lock">
          {words.readOnly}
        </Banner>
      )}
    </div>
  )
}

/** Says that the server cannot be reached, or no longer lets this browser in. */
export function Offline({ session: { status } }: { session: Session }) {
  return (
    <div role="status">
      {status !== 'online' && (
        <Banner tone="bad" icon="alert">
          {words[status]}
        </Banner>
      )}
    </div>
  )
}

export function Banner({ tone, icon, children }: { tone: string; icon: IconName; children: ComponentChildren }) {
  return (
    <div class={`banner ${tone}`}>
      <Icon name={icon} />
      <div>{children}</div>
    </div>
  )
}
