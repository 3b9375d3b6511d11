import type { ComponentChildren } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { Icon, type IconName } from './icon.js'
import { words } from './text.js'

interface ToolProps {
  icon: IconName
  label: string
  isPressed?: boolean
  /** With `false` it is disabled. */
  onClick: false | (() => void)
}

/** A button that shows an icon alone. */
export function Tool({ icon, label, isPressed, onClick }: ToolProps) {
  return (
    <button
      type="button"
      class="tool"
      aria-label={label}
      aria-pressed={isPressed}
      title={label}
      disabled={!onClick}
      onClick={onClick || undefined}
    >
      <Icon name={icon} />
    </button>
  )
}

/** A button that looks like a link. `about` tells a screen reader which of many it is. */
export function Link({ about, onClick, children }: { about?: string; onClick(): void; children: string }) {
  return (
    <button type="button" class="link" aria-label={about && `${children}: ${about}`} onClick={onClick}>
      {children}
    </button>
  )
}

interface DialogProps {
  title: string
  /** The button that agrees. Default: the title. */
  agree?: string
  /** The dialog closes at once, or waits for a promise and stays open if that gives `true`. */
  onAgree(): unknown
  onClose(): void
  children: ComponentChildren
}

/** A question, which is open for as long as it is drawn. */
export function Dialog({ title, agree = title, onAgree, onClose, children }: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null)
  useLayoutEffect(() => dialog.current?.showModal(), [])
  // Closing it, and not just removing it, gives the focus back to the button that opened it.
  const close = () => dialog.current?.close()
  const submit = (event: Event) => {
    event.preventDefault()
    const result = onAgree()
    if (result instanceof Promise) result.then((stays) => stays || close())
    else close()
  }
  return (
    <dialog ref={dialog} aria-label={title} onClose={onClose}>
      <form onSubmit={submit}>
        <h2>{title}</h2>
        {children}
        <div class="buttons">
          <button type="button" onClick={close}>
            {words.cancel}
          </button>
          <button type="submit" class="primary">
            {agree}
          </button>
        </div>
      </form>
    </dialog>
  )
}

export function Add({ id, name, onClick }: { id: string; name: string; onClick(): void }) {
  return (
    <button type="button" id={`${id}:add`} class="add" aria-label={`${words.add}: ${name}`} onClick={onClick}>
      <Icon name="plus" />
      {words.add}
    </button>
  )
}
