import { useEffect, useState } from 'preact/hooks'
import { fill } from '../words/fill.js'
import { Offline } from './banners.js'
import { Dialog, Link, Tool } from './buttons.js'
import { listDifferences } from './differences.js'
import { focusSoon } from './focus.js'
import { Icon } from './icon.js'
import { fullLabel, type Place } from './places.js'
import type { Session } from './session.js'
import { isUnreadable, words } from './text.js'

interface Props {
  session: Session
  goTo(place: Place): void
  onSave(askFirst?: boolean): void
}

/** What stays in view: the connection, the pending changes, what was wrong with them, and their buttons. */
export function Bar({ session, goTo, onSave }: Props) {
  const { outcome, isSaving, refusals, places } = session
  const [isOpen, setOpen] = useState(false)
  const changes = session.changes()
  const count = changes.length === 1 ? words.oneChange : fill(words.changes, changes.length)
  const link = (place: Place) => <Link onClick={() => goTo(place)}>{fullLabel(place)}</Link>
  return (
    <div class="dock">
      <Offline session={session} />
      <div role="status">
        {outcome === 'saved' && changes.length === 0 && <Saved />}
        {session.discarded && <Discarded session={session} />}
      </div>
      {changes.length > 0 && (
        <section class="bar" aria-label={count}>
          {outcome === 'refused' && !isSaving && (
            <div class="problems" role="alert">
              {!refusals.some(({ code }) => code === 'partial') && <strong>{words.notSaved}</strong>}
              <ul>
                {refusals.map(({ path, text }, index) => {
                  const place = places.get(path)
                  return (
                    <li key={index}>
                      {place ? link(place) : path && <code>{path}</code>}
                      <span>{text}</span>
                    </li>
                  )
                })}
              </ul>
            </div>
          )}
          {isOpen && (
            <ul class="changes">
              {changes.map(({ place, entry, draft }) => (
                <li key={place.control.path}>
                  {link(place)}
                  <span>
                    {isUnreadable(draft.value)
                      ? '…'
                      : listDifferences(entry.value, draft.value, place.control).join('\n')}
                  </span>
                </li>
              ))}
            </ul>
          )}
          <div class="buttons">
            <button type="button" class="count" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
              <span>{count}</span>
              <Icon name={isOpen ? 'down' : 'up'} />
            </button>
            <button type="button" disabled={isSaving} onClick={() => [session.discard(), focusSoon('discarded')]}>
              {words.discard}
            </button>
            <button
              type="button"
              id="save"
              class="primary"
              aria-disabled={isSaving || undefined}
              onClick={() => onSave()}
            >
              {isSaving ? words.saving : words.save}
            </button>
          </div>
        </section>
      )}
      {outcome === 'asking' && !isSaving && (
        <Dialog
          title={words.confirm}
          agree={words.saveAnyway}
          onAgree={() => void onSave(false)}
          onClose={() => session.outcome === 'asking' && session.settle(undefined, [])}
        >
          {refusals.map(({ path, at, text }, index) => (
            <p key={index} class="help">
              <strong>{[places.get(path)?.control.label ?? path, ...at].join(' › ')}</strong>
              {`\n${text}.`}
            </p>
          ))}
        </Dialog>
      )}
    </div>
  )
}

function Saved() {
  const [isShown, setShown] = useState(true)
  useEffect(() => {
    const timer = setTimeout(() => setShown(false), 4000)
    return () => clearTimeout(timer)
  }, [])
  return isShown ? (
    <p class="toast">
      <Icon name="check" />
      {words.saved}
    </p>
  ) : null
}

/** It has no timer, since the way back must not run out on someone who reads slowly. */
function Discarded({ session }: { session: Session }) {
  const close = () => [document.querySelector('h1')?.focus({ preventScroll: true }), session.restore(false)]
  return (
    <p class="toast" id="discarded">
      {words.discarded}
      <Link onClick={() => [session.restore(), focusSoon('save')]}>{words.undo}</Link>
      <Tool icon="close" label={words.close} onClick={close} />
    </p>
  )
}
