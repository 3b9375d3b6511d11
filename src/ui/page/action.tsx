import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { ActionButton, ActionResult, Input, Json } from '../protocol.js'
import { call, describeFailure } from './api.js'
import { Dialog } from './buttons.js'
import { blank, Editor } from './editor.js'
import { focusSoon } from './focus.js'
import { Icon } from './icon.js'
import type { Session } from './session.js'
import { words } from './text.js'

interface Props {
  session: Session
  action: ActionButton
  /** Its conditions no longer hold, so only its result shows. */
  isGone?: boolean
  /** Another text for the button, where it stands away from its section. */
  caption?: string
}

const NEW_TAB = { target: '_blank', rel: 'noreferrer' }

/** A link, or a button that asks first if it should and shows what came of it. */
export function Action({ session, action, isGone, caption }: Props) {
  const { id, label, doc, confirm, href, inputs, takes = [] } = action
  const form: Input = { widget: 'group', kind: 'group', label, members: inputs }
  const [result, setResult] = useState<ActionResult | 'running'>()
  // What is typed into the dialog, while that is open.
  const [typed, setTyped] = useState<Json>()
  const status = useRef<HTMLParagraphElement>(null)
  const isRunning = result === 'running'
  const answer = isRunning ? undefined : result
  const refusals = inputs ? (answer?.issues ?? []).map((it) => ({ ...it, at: [it.path, ...it.at] })) : []

  const run = async () => {
    if (isRunning) return true
    setResult('running')
    session.lastAction = id
    session.onChange()
    const unsaved = session
      .changes()
      .flatMap(({ place: { control }, draft }) => (takes.includes(control.path) ? [[control.path, draft.value]] : []))
    const body = { inputs: inputs ? typed : Object.fromEntries(unsaved) }
    const next = await call<ActionResult>(`actions/${encodeURIComponent(id)}`, { body }).catch(
      (error): ActionResult => ({ ok: false, message: describeFailure(error) }),
    )
    setResult(next)
    // A browser may block this, so the result has the link too.
    if (next.open) open(next.open, '_blank', 'noreferrer')
    if (next.issues && inputs) focusSoon(`action-${id}`)
    else if (next.issues) session.settle(undefined, next.issues)
    // A form stays open with what was typed, so that a wrong code can be corrected.
    return !next.ok
  }
  const start = () => {
    if (isRunning) return
    setResult(undefined)
    if (confirm || inputs) setTyped(blank(form))
    else run()
  }
  useLayoutEffect(() => {
    if (isGone && document.activeElement === document.body) status.current?.focus()
  })
  useLayoutEffect(
    () => () => {
      if (session.lastAction === id) session.lastAction = undefined
    },
    [],
  )

  const isAsking = typed !== undefined
  const outcome = (
    <p ref={status} role="status" tabIndex={-1} class={`result ${answer ? (answer.ok ? 'good' : 'error') : ''}`}>
      {isRunning && words.working}
      {answer &&
        !refusals[0] && [
          <Icon key="icon" name={answer.ok ? 'check' : 'alert'} />,
          <span key="text">{answer.message || words.done}</span>,
        ]}
      {answer?.open && (
        <a href={answer.open} {...NEW_TAB}>
          {words.open}
        </a>
      )}
    </p>
  )
  const hasForm = isAsking && inputs
  return (
    <div class="action">
      {!isGone && !caption && doc && <p class="help">{doc}</p>}
      {isGone ? null : href ? (
        <a class="button" href={href} {...NEW_TAB}>
          {label}
          <Icon name="out" />
        </a>
      ) : (
        // A disabled button would lose the focus.
        <button type="button" disabled={!session.mayWrite} aria-disabled={isRunning || undefined} onClick={start}>
          {caption ?? label}
        </button>
      )}
      {!href && !hasForm && (result || !caption) && outcome}
      {isAsking && (
        <Dialog
          title={label}
          onAgree={inputs ? run : () => void run()}
          onClose={() => [setTyped(undefined), refusals[0] && setResult(undefined)]}
        >
          {(confirm || doc) && <p class="help">{confirm ?? doc}</p>}
          {inputs && (
            <Editor
              id={`action-${id}`}
              input={form}
              name=""
              value={typed}
              saved={undefined}
              disabled={false}
              {...{ session, refusals }}
              onChange={setTyped}
            />
          )}
          {hasForm && outcome}
        </Dialog>
      )}
    </div>
  )
}
