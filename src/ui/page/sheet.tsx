import { Component, type VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import type { Refusal, Section } from '../protocol.js'
import { Action } from './action.js'
import { type ActionPlace, type Place, sectionId } from './places.js'
import type { RowProps } from './props.js'
import { differs, Row } from './row.js'
import type { Session } from './session.js'

interface Props {
  /** Another name starts the drawing afresh. */
  name: string
  session: Session
  places: readonly (Place | ActionPlace)[]
  /** They come from several pages, so each heading names its page too. */
  isMixed: boolean | undefined
}

const AT_FIRST = 20
const AT_A_TIME = 100
const IN_A_BLOCK = 10
const NONE: readonly Refusal[] = []

/** Draws the first screenful at once and the rest between frames, so that a long page never blocks the keyboard. */
export function Sheet({ name, session, places, isMixed }: Props) {
  const [progress, setProgress] = useState({ name, limit: AT_FIRST })
  const limit = progress.name === name ? progress.limit : AT_FIRST
  // An action that hides itself, as signing in does, stays for what it has to say.
  const shown = places.filter(
    (place) => session.isShown(place) || ('action' in place && session.lastAction === place.action.id),
  )
  const total = shown.length
  useEffect(() => {
    if (limit >= total) return setProgress((last) => (last.name === name ? last : { name, limit }))
    // The first pause is long enough for the next letter of a search.
    const timer = setTimeout(() => setProgress({ name, limit: limit + AT_A_TIME }), limit === AT_FIRST ? 250 : 0)
    return () => clearTimeout(timer)
  }, [name, limit, total])

  const cards = new Map<Section, (Place | ActionPlace)[]>()
  for (const place of shown.slice(0, limit)) {
    const section = place.trail.at(-1) as Section
    if (!cards.get(section)?.push(place)) cards.set(section, [place])
  }
  const isLong = total > AT_A_TIME
  return (
    <div id="sheet" class={isLong ? 'sheet long' : 'sheet'}>
      {[...cards].map(([section, inside]) => {
        const title = inside[0]?.trail
          .slice(isMixed ? 0 : 1)
          .map(({ label }) => label)
          .join(' › ')
        return (
          <section key={section.path} id={sectionId(section)}>
            {title && <h2>{title}</h2>}
            {title && section.doc && <p class="help">{section.doc}</p>}
            <div class="card">{drawCard(session, inside, isLong ? IN_A_BLOCK : AT_A_TIME)}</div>
          </section>
        )
      })}
    </div>
  )
}

/** The rows in blocks of at most `size`, with the actions between them. */
function drawCard(session: Session, places: readonly (Place | ActionPlace)[], size: number): VNode[] {
  const drawn: VNode[] = []
  let rows: RowProps[] = []
  let start = ''
  let count = 0
  for (const place of places) {
    if ('action' in place) {
      drawn.push(
        <Action key={place.action.id} session={session} action={place.action} isGone={!session.isShown(place)} />,
      )
      ;[rows, start, count] = [[], place.action.id, 0]
      continue
    }
    if (rows.length % size === 0) {
      rows = []
      drawn.push(<Block key={`${count++} ${start}`} rows={rows} />)
    }
    rows.push(...propsFor(session, place))
  }
  return drawn
}

function propsFor(session: Session, { control }: Place): RowProps[] {
  const { path } = control
  const [entry, isEditable] = [session.entry(path), session.isEditable(path)]
  const draft = isEditable ? session.drafts.get(path) : undefined
  const said = [session.outcome === 'asking' ? NONE : session.refusals, (!draft && session.state?.setup) || NONE]
  const refusals = said.map((all) => all.filter((it) => it.path === path)).find((mine) => mine[0]) ?? NONE
  return entry ? [{ session, control, entry, draft, isEditable, refusals }] : []
}

/** Some rows, which both Preact and the browser can skip as one. */
class Block extends Component<{ rows: RowProps[] }> {
  override shouldComponentUpdate({ rows }: { rows: RowProps[] }): boolean {
    return (
      rows.length !== this.props.rows.length || rows.some((row, at) => differs(row, this.props.rows[at] as RowProps))
    )
  }

  render({ rows }: { rows: RowProps[] }) {
    return (
      <div class="block" style={{ '--rows': rows.length }}>
        {rows.map((row) => (
          <Row key={row.control.path} {...row} />
        ))}
      </div>
    )
  }
}
