import { useState } from 'preact/hooks'
import type { Json } from '../protocol.js'
import { fill } from '../words/fill.js'
import { attributesFor, type EditorProps, LITERAL } from './props.js'
import { isSame, words } from './text.js'
import { measureFor, nameUnit, splitAmount, withDecimalPoint } from './units.js'

const NUMBER = /^\s*(\d+\.?\d*|\.\d+)\s*$/

/** A duration or a size: a number, and its unit beside it. A text with units of its own, `1h 30m`, is taken whole. */
export function Amount(props: EditorProps) {
  const { input, name, value, saved, disabled, onChange } = props
  const { parse, units, usual } = measureFor(input.kind) as NonNullable<ReturnType<typeof measureFor>>
  const split = (text: Json | undefined) => splitAmount(text, input.kind)
  const [last, setLast] = useState<{ text: string; unit: string; value: Json }>()
  const [amount, written] = split(value) ?? [String(value ?? ''), (split(saved) ?? split(input.default))?.[1] ?? usual]
  const { text, unit } = last && isSame(last.value, value) ? last : { text: amount, unit: written }

  const change = (typed: string, chosen: string) => {
    const number = withDecimalPoint(typed)
    const spelt = NUMBER.test(number) ? `${Number(number)}${chosen}` : number
    const total = parse(spelt)
    // A file that has a plain number keeps one, since another program may read it.
    const stored =
      total === undefined ? spelt : total === parse(String(saved)) ? saved : typeof saved === 'number' ? total : spelt
    const next = typed.trim() === '' ? null : (stored as Json)
    setLast({ text: typed, unit: (spelt === number && split(typed)?.[1]) || chosen, value: next })
    onChange(next)
  }
  const tidy = () => {
    const parts = NUMBER.test(withDecimalPoint(text)) ? undefined : split(text)
    if (parts) setLast({ text: parts[0], unit: parts[1], value })
  }
  return (
    <div class="beside amount">
      <input
        {...attributesFor(props)}
        {...LITERAL}
        type="text"
        class="number"
        inputMode="decimal"
        placeholder={input.placeholder ?? (input.optional ? words.notSet : undefined)}
        value={text}
        onInput={(event) => change(event.currentTarget.value, unit)}
        onBlur={tidy}
      />
      <select
        aria-label={fill(words.unit, name)}
        disabled={disabled}
        value={unit}
        onChange={(event) => change(text, event.currentTarget.value)}
      >
        {units.map((option) => (
          <option key={option} value={option}>
            {nameUnit(option)}
          </option>
        ))}
      </select>
    </div>
  )
}
