import { useState } from 'preact/hooks'
import type { Entry } from '../protocol.js'
import { fill } from '../words/fill.js'
import { Link } from './buttons.js'
import { focusSoon } from './focus.js'
import { Icon } from './icon.js'
import { idOf } from './places.js'
import type { RowProps } from './props.js'
import { describe, words } from './text.js'

/** Where the value comes from, its default, and the ways back. */
export function Facts({ session, control, entry, draft, isEditable, refusals }: RowProps) {
  const [isOpen, setOpen] = useState(false)
  const { path, label } = control
  const { origin, locked, shadowed = [], unset, running } = entry
  const act = (text: string, action: () => void) => (
    <Link about={label} onClick={() => [action(), focusSoon(idOf(path))]}>
      {text}
    </Link>
  )
  // What it is without the owner's change: the maker's value where there is one, and else the default.
  const { value: fallback = null, origin: lower = 'default' } =
    unset ?? (draft && !entry.isSaved ? entry : ({} as Partial<Entry>))
  const fallbackText = describe(fallback, control, 60)
  const isStray = refusals.some(({ code, at }) => code === 'unknown' && at.length === 0)
  const source = control.readOnly ? words.fixed : locked ? reasonFor(locked) : origin ? from(origin) : words.notSet
  return (
    <div class="facts">
      <div class="line">
        <button
          type="button"
          class={`origin${locked ? ' locked' : ''}`}
          aria-expanded={isOpen}
          onClick={() => setOpen(!isOpen)}
        >
          {locked && <Icon name="lock" />}
          <span>{draft ? words.unsaved : source}</span>
          <Icon name={isOpen ? 'up' : 'down'} />
        </button>
        {fallback !== null && (
          <span class="fallback">
            {lower === 'default' ? fill(words.defaultIs, fallbackText) : `${withoutLine(lower)}: ${fallbackText}`}
          </span>
        )}
        {isEditable &&
          unset &&
          !draft &&
          act(isStray ? words.remove : words.reset, () => session.edit(control, unset.value, true))}
        {isEditable &&
          entry.isRefused &&
          !draft &&
          !session.state?.setup &&
          act(words.restore, () => session.edit(control, entry.value))}
        {draft && act(words.undo, () => session.undo(path))}
      </div>
      {running && <p>{fill(words.running, describe(running.value, control))}</p>}
      {isOpen && (
        <dl>
          <dt>{words.key}</dt>
          <dd>
            <code>{path}</code>
          </dd>
          {origin && <dt>{nameOf(origin)}</dt>}
          {origin && <dd>{describe(entry.value, control)}</dd>}
          {shadowed.map((beneath) => [
            <dt key="origin">{nameOf(beneath.origin)}</dt>,
            <dd key="value" class="shadowed">
              {describe(beneath.value, control)} <span class="badge">{words.shadowed}</span>
            </dd>,
          ])}
        </dl>
      )}
    </div>
  )
}

function reasonFor({ by, origin = '' }: NonNullable<Entry['locked']>): string {
  if (by === 'source') return fill(words.lockedBySource, origin)
  return { seal: words.lockedBySeal, application: words.byApplication, storage: words.lockedByStorage }[by]
}

function from(origin: string): string {
  return nameOf(origin) === origin ? fill(words.from, withoutLine(origin)) : nameOf(origin)
}

/** The line and column are for those who open the details. */
function withoutLine(origin: string): string {
  return origin.replace(/:\d+:\d+(?=\)?$)/, '')
}

function nameOf(origin: string): string {
  return origin === 'default' ? words.default : origin === 'derive' || origin === 'set' ? words.byApplication : origin
}
