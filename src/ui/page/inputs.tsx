import { useRef, useState } from 'preact/hooks'
import { MASK } from '../../report/masked.js'
import { isHidden, type Json } from '../protocol.js'
import { Amount } from './amount.js'
import { Tool } from './buttons.js'
import { attributesFor, type EditorProps, LITERAL } from './props.js'
import { DOTS, describe, hasParts, isSame, words } from './text.js'
import { measureFor, withDecimalPoint } from './units.js'

/** The input for a value that has no parts. */
export function Scalar(props: EditorProps) {
  const { input, value, mayHaveMoved } = props
  // Within a list, the secret that was saved at this place may be another item's. Its own is the one that it last held.
  const held = useRef<Json>(undefined)
  if (isHidden(value)) held.current = value
  else if (isSame(value, props.saved)) held.current = undefined
  const saved = mayHaveMoved ? (held.current ?? (isHidden(props.saved) ? undefined : props.saved)) : props.saved
  const isSecret = [value, saved].some((known) => isHidden(known) && known.text === undefined)
  // A custom field may hold an object.
  const widget = [value, saved].some(hasParts) ? 'json' : isSecret ? 'password' : input.widget
  // A switch could not show that the value is missing or wrong.
  if (widget === 'switch' && [value, saved].some((known) => known !== undefined && typeof known !== 'boolean')) {
    const choices = [true, false].map((choice) => ({ value: choice, label: describe(choice) }))
    return <Select {...props} input={{ ...input, choices }} />
  }
  const Widget = WIDGETS[widget as keyof typeof WIDGETS] ?? (measureFor(input.kind) ? Amount : Text)
  return <Widget {...props} saved={saved} />
}

const EXAMPLES: Record<string, string> = { date: '2030-01-31', url: 'https://' }

function Text(props: EditorProps) {
  const { input, value, saved, onChange } = props
  const { widget, kind, optional, min } = input
  const address = [value, saved].find(isHidden)
  const [typed, setTyped] = useState('')
  const read = (text: string) => (kind === 'number' ? withDecimalPoint(text) : text)
  const change = (given: string) => {
    const text = read(given)
    setTyped(given)
    // The password that an address had stays for as long as its stand-in does.
    if (address && text.includes(MASK)) onChange({ ...address, text })
    else onChange(text === '' && (kind !== 'string' || (saved !== '' && (optional || saved === null))) ? null : text)
  }
  const text = isHidden(value) ? value.text : read(typed) === value ? typed : value
  const attributes = {
    ...attributesFor(props),
    ...LITERAL,
    value: String(text ?? ''),
    placeholder: input.placeholder ?? (optional ? words.notSet : EXAMPLES[kind]),
    onInput: (event: Event) => change((event.target as HTMLInputElement).value),
  }
  // An input would drop the line ends.
  if (widget === 'textarea' || String(saved).includes('\n')) return <textarea {...attributes} rows={4} />
  if (widget !== 'number' && widget !== 'slider')
    return <input {...attributes} type="text" inputMode={kind === 'url' || kind === 'email' ? kind : undefined} />
  // A number input gives no text at all for `12x`, which would look like an emptied field. Phones' pads have no minus.
  const pad = min === undefined || min < 0 ? undefined : kind === 'number' ? 'decimal' : 'numeric'
  const step = (event: KeyboardEvent) => {
    const next = Number(value) + ({ ArrowUp: 1, ArrowDown: -1 }[event.key] ?? Number.NaN) * (input.step ?? 1)
    if (Number.isNaN(next)) return
    event.preventDefault()
    onChange(Math.min(input.max ?? next, Math.max(min ?? next, Number(next.toPrecision(15)))))
  }
  return <input {...attributes} type="text" class="number" inputMode={pad} onKeyDown={step} />
}

function Secret(props: EditorProps) {
  const { input, value, saved, disabled, name, onChange } = props
  const kept = [value, saved].find(isHidden)
  const typed = typeof value !== 'object' && value !== MASK ? String(value) : ''
  const [isRevealed, setRevealed] = useState(false)
  // The next secret that is typed here starts out covered again.
  if (isRevealed && !typed) setRevealed(false)
  const attributes = {
    ...attributesFor(props),
    ...LITERAL,
    value: typed,
    placeholder:
      isHidden(value) || value === MASK ? (disabled ? DOTS : words.secretSet) : (input.placeholder ?? words.notSet),
    onInput: (event: Event) =>
      onChange((event.target as HTMLInputElement).value || (kept ?? (saved === '' ? '' : null))),
  }
  return (
    <div class="beside">
      {input.widget === 'textarea' ? (
        <textarea {...attributes} rows={4} />
      ) : (
        <input {...attributes} type={(isRevealed ? 'text' : 'password') as 'password'} autocomplete="new-password" />
      )}
      {typed && input.widget !== 'textarea' && (
        <Tool icon="eye" label={words.reveal} isPressed={isRevealed} onClick={() => setRevealed(!isRevealed)} />
      )}
      {isHidden(value) && !disabled && (input.optional || input.default === '') && (
        <button
          type="button"
          aria-label={`${words.clear}: ${name}`}
          onClick={() => onChange(input.optional ? null : '')}
        >
          {words.clear}
        </button>
      )}
    </div>
  )
}

function Switch(props: EditorProps) {
  const isOn = props.value === true
  const toggle = () => props.onChange(!isOn)
  return (
    <input
      {...attributesFor(props)}
      type="checkbox"
      role="switch"
      aria-checked={isOn}
      checked={isOn}
      onChange={toggle}
    />
  )
}

function choicesOf({ input, value }: EditorProps) {
  const choices = input.choices ?? []
  const lacksNone = (input.optional || value === null) && !choices.some((choice) => choice.value === null)
  // A configuration that is being repaired may hold what is no choice.
  const isStray = value !== null && !choices.some((choice) => isSame(choice.value, value))
  return [
    ...(lacksNone ? [{ value: null, label: input.placeholder ?? words.notSet }] : []),
    ...(isStray ? [{ value, label: describe(value) }] : []),
    ...choices,
  ]
}

function Select(props: EditorProps) {
  const choices = choicesOf(props)
  const chosen = choices.findIndex((choice) => isSame(choice.value, props.value))
  const choose = (event: Event) =>
    props.onChange(choices[(event.target as HTMLSelectElement).selectedIndex]?.value ?? null)
  return (
    <select {...attributesFor(props)} value={chosen} onChange={choose}>
      {choices.map(({ label }, index) => (
        <option key={index} value={index}>
          {label}
        </option>
      ))}
    </select>
  )
}

function Radios(props: EditorProps) {
  const { disabled, ...group } = attributesFor(props)
  return (
    <div {...group} class="radios" role="radiogroup">
      {choicesOf(props).map(({ value, label }) => (
        <label key={label}>
          <input
            type="radio"
            name={props.id}
            disabled={disabled}
            checked={isSame(value, props.value)}
            onChange={() => props.onChange(value)}
          />
          {label}
        </label>
      ))}
    </div>
  )
}

function Slider(props: EditorProps) {
  const { min = 0, max = 100, step } = props.input
  const value = Number(props.value ?? min) || 0
  return (
    <div class="beside slider">
      <input
        {...attributesFor(props)}
        type="range"
        {...{ min, max, step, value }}
        style={{ '--filled': `${((value - min) / (max - min)) * 100}%` }}
        onInput={(event) => props.onChange(event.currentTarget.valueAsNumber)}
      />
      <Text {...props} id={`${props.id}:exact`} refusals={[]} />
    </div>
  )
}

function JsonText(props: EditorProps) {
  const { value, onChange } = props
  const [last, setLast] = useState<{ text: string; value: Json }>()
  const unreadable = (value as { $typed?: string } | null)?.$typed
  const text = last && isSame(last.value, value) ? last.text : (unreadable ?? JSON.stringify(value, null, 2))
  const change = (event: Event) => {
    const { value: typed } = event.target as HTMLTextAreaElement
    const next = parse(typed)
    setLast({ text: typed, value: next })
    onChange(next)
  }
  const rows = Math.min(12, text.split('\n').length)
  return <textarea {...attributesFor(props)} {...LITERAL} class="code" rows={rows} value={text} onInput={change} />
}

function parse(text: string): Json {
  try {
    return text.trim() === '' ? null : JSON.parse(text)
  } catch {
    return { $typed: text }
  }
}

const WIDGETS = { switch: Switch, select: Select, radio: Radios, slider: Slider, password: Secret, json: JsonText }
