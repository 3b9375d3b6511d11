// The inputs for the keys of a map.
import { useState } from 'preact/hooks'
import { fill } from '../words/fill.js'
import { Add } from './buttons.js'
import { focusSoon } from './focus.js'
import { LITERAL } from './props.js'
import { words } from './text.js'

interface Props {
  name: string
  isTaken(key: string): boolean
}

/** Renames a key as it is typed. While the text is empty or in use, the key has the name that it started with. */
export function KeyName({ name, isTaken, onRename }: Props & { onRename(key: string): void }) {
  const [editing, setEditing] = useState<{ text: string; first: string }>()
  const { text = name, first = name } = editing ?? {}
  const clashes = (key: string) => key !== name && isTaken(key)
  const change = (typed: string) => {
    const key = typed.trim() === '' || clashes(typed.trim()) ? first : typed.trim()
    setEditing({ text: typed, first })
    if (key !== name) onRename(key)
  }
  const isRefused = editing && clashes(text.trim())
  return (
    <>
      <input
        {...LITERAL}
        type="text"
        aria-label={fill(words.rename, first)}
        aria-invalid={isRefused || undefined}
        value={text}
        onInput={(event) => change(event.currentTarget.value)}
        onBlur={() => setEditing(undefined)}
      />
      {isRefused && <Taken />}
    </>
  )
}

export function NewKey({ id, name, isTaken, onAdd }: Props & { id: string; onAdd(key: string): void }) {
  const [typed, setTyped] = useState('')
  const key = typed.trim()
  const add = () => {
    if (key === '' || isTaken(key)) return focusSoon(`${id}:key`)
    setTyped('')
    onAdd(key)
  }
  return (
    <>
      <div class="beside new">
        <input
          {...LITERAL}
          id={`${id}:key`}
          type="text"
          aria-label={`${words.newKey}: ${name}`}
          aria-invalid={isTaken(key) || undefined}
          placeholder={words.newKey}
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
          onKeyDown={(event) => event.key === 'Enter' && [event.preventDefault(), add()]}
        />
        <Add id={id} name={name} onClick={add} />
      </div>
      {isTaken(key) && <Taken />}
    </>
  )
}

function Taken() {
  return (
    <p class="error" role="alert">
      {words.keyTaken}
    </p>
  )
}
