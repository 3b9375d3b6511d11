// The views of a source that keeps a history, and knows the processes that follow it.
import type { ComponentChildren } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import type { ActionResult, History, Input, Instances, Revision, View } from '../protocol.js'
import { fill } from '../words/fill.js'
import { call, describeFailure } from './api.js'
import { Banner } from './banners.js'
import { Dialog, Link } from './buttons.js'
import { listDifferences } from './differences.js'
import { focusSoon } from './focus.js'
import { findPlace, fullLabel } from './places.js'
import type { Session } from './session.js'
import { formatTime, memberAt, words } from './text.js'

const REFRESH = 3000

export function HistoryView({ session }: { session: Session }) {
  const [asked, setAsked] = useState<{ source: string; revision: Revision; newest?: Revision }>()
  const [result, setResult] = useState<ActionResult>()
  const rollBack = async () => {
    const answer = call<ActionResult>('rollback', { body: asked })
    setResult(await answer.catch((error) => ({ ok: false, message: describeFailure(error) })))
    focusSoon('heading', 'end')
  }
  const draw = ({ source, entries, hasUnrecordedChange }: History) => [
    ...(hasUnrecordedChange
      ? [
          <p key="unrecorded" class="record help">
            {words.unrecorded}
          </p>,
        ]
      : []),
    ...entries.map(({ revision, at, by, message, changes }, index) => {
      const title = fill(words.revision, revision)
      return (
        <div key={revision} class="record">
          <p>
            <strong>{title}</strong>
            {index === 0 && !hasUnrecordedChange ? (
              <span class="badge good">{words.current}</span>
            ) : (
              session.mayWrite && (
                <Link about={title} onClick={() => setAsked({ source, revision, newest: entries[0]?.revision })}>
                  {words.rollback}
                </Link>
              )
            )}
          </p>
          <p class="help">{[formatTime(at), by ?? words.noAuthor, message].filter(Boolean).join(' · ')}</p>
          <ul class="changes">
            {changes.map(({ path, previous, next }) => {
              const [label, input] = nameKey(session, path)
              return (
                <li key={path}>
                  <b>{label}</b>
                  <span>{listDifferences(previous, next, input).join('\n')}</span>
                </li>
              )
            })}
          </ul>
        </div>
      )
    }),
  ]
  return (
    <Sources view="history" version={[session.state?.revision, result]} draw={draw} none={words.noHistory}>
      <div role="status">
        {result && (
          <Banner tone={result.ok ? 'plain' : 'bad'} icon={result.ok ? 'check' : 'alert'}>
            {result.message}
          </Banner>
        )}
      </div>
      {asked && (
        <Dialog
          title={fill(words.revision, asked.revision)}
          agree={words.rollback}
          onAgree={() => void rollBack()}
          onClose={() => setAsked(undefined)}
        >
          <p class="help">{words.rollbackAsk}</p>
        </Dialog>
      )}
    </Sources>
  )
}

export function InstancesView({ session }: { session: Session }) {
  const names = (paths: string[]) =>
    paths
      .map((path) => nameKey(session, path)[0])
      .filter(Boolean)
      .join(', ')
  const draw = ({ instances }: Instances) =>
    instances.map(({ id, instance, revision, isCurrent, refused, pending, seenAt }) => (
      <div key={id} class="record">
        <p>
          <strong>{instance}</strong>
          <span class={`badge ${refused ? 'bad' : isCurrent ? 'good' : 'waiting'}`}>
            {refused ? words.instanceRefused : isCurrent ? words.current : words.behind}
          </span>
        </p>
        <p class="help">
          {revision !== undefined && `${fill(words.revision, revision)} · `}
          {fill(words.seen, formatTime(seenAt))}
        </p>
        {refused && <p class="error">{refused.map(({ path, code }) => `${names([path])} (${code})`).join(', ')}</p>}
        {pending[0] && <p class="help">{`${words.pending}: ${names(pending)}`}</p>}
      </div>
    ))
  return <Sources view="instances" version={[session.state?.revision]} draw={draw} none={words.noInstances} />
}

interface SourcesProps<Source> {
  view: View
  /** It asks again at once when one of these changes. */
  version: unknown[]
  draw(source: Source): ComponentChildren[]
  none: string
  children?: ComponentChildren
}

/** A card for each source. Other processes change what it shows, so it asks again for as long as it is in view. */
function Sources<Source extends { source: string }>({ view, version, draw, none, children }: SourcesProps<Source>) {
  const [{ sources, failure }, setAnswer] = useState<{ sources?: Source[]; failure?: string }>({})
  useEffect(() => {
    const gone = new AbortController()
    const ask = async () => {
      const answer = document.hidden
        ? undefined
        : await call<object>(view, gone).catch((error) => ({ failure: describeFailure(error) }))
      if (gone.signal.aborted) return
      if (answer) setAnswer(answer)
      setTimeout(ask, REFRESH)
    }
    ask()
    return () => gone.abort()
  }, version)
  return (
    <div id="sheet" class="sheet">
      {children}
      {failure && (
        <Banner tone="bad" icon="alert">
          {failure}
        </Banner>
      )}
      {sources?.map((source) => {
        const records = draw(source)
        return (
          <section key={source.source}>
            {sources[1] && <h2>{source.source}</h2>}
            <div class="card">{records[0] ? records : <p class="record help">{none}</p>}</div>
          </section>
        )
      })}
    </div>
  )
}

/** A key's name on the page, and the input that words its values. */
function nameKey({ places }: Session, path: string): [string, Input?] {
  const [place, keys] = findPlace(places, path)
  if (!place) return [path]
  const input = keys.reduce<Input | undefined>((outer, key) => memberAt(outer, key) ?? outer?.item, place.control)
  return [[fullLabel(place), ...keys].join(' › '), input]
}
