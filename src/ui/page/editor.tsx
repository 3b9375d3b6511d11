import type { ComponentChildren } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { childOf, isTree, own } from '../../tree/tree.js'
import { type Input, isHidden, type Json, type Refusal } from '../protocol.js'
import { fill } from '../words/fill.js'
import { Add, Tool } from './buttons.js'
import { focusSoon } from './focus.js'
import { Icon } from './icon.js'
import { Scalar } from './inputs.js'
import { KeyName, NewKey } from './keys.js'
import { type EditorProps, partId } from './props.js'
import { words } from './text.js'

type Members = Record<string, Json>

/** Edits any value, and shows the refusals that belong to none of its parts. */
export function Editor(props: EditorProps) {
  const { id, input, name, value, describedBy } = props
  const Parts = isHidden(value) ? undefined : PARTS[input.widget as keyof typeof PARTS]
  const isOfPart = ({ at: [key] }: Refusal) =>
    key !== undefined && (input.members?.some((member) => member.key === key) ?? childOf(value, key) !== undefined)
  const refusals = props.refusals.filter((refusal) => !Parts || !isOfPart(refusal))
  return (
    <>
      {Parts ? (
        <fieldset id={id} class={`parts ${input.widget}`} aria-label={name || undefined} aria-describedby={describedBy}>
          <Parts {...props} />
        </fieldset>
      ) : (
        <Scalar {...props} />
      )}
      {refusals.length > 0 && (
        <p class="error" id={`${id}:error`} role="alert">
          <Icon name="alert" />
          <span>{refusals.map(({ text }) => text).join('. ')}</span>
        </p>
      )}
    </>
  )
}

function List(props: EditorProps) {
  const { id, input, name, disabled, onChange } = props
  const items = Array.isArray(props.value) ? props.value : []
  // Items have no identity of their own, so after a move their inputs start afresh.
  const [moves, setMoves] = useState(0)
  const rearrange = (next: Json[], focus: string) => {
    setMoves(moves + 1)
    onChange(next)
    focusSoon(focus)
  }
  const move = (from: number, to: number) =>
    rearrange(items.with(to, items[from] ?? null).with(from, items[to] ?? null), `${id}/${to}`)
  const add = () => {
    onChange([...items, blank(input.item as Input)])
    focusSoon(`${id}/${items.length}`)
  }
  return (
    <>
      {items.map((item, at) => {
        const label = `${name} ${at + 1}`
        const part = partOf(props, at, input.item as Input, label, item, (next) => onChange(items.with(at, next)))
        return (
          <Item key={`${moves} ${at}`} part={{ ...part, mayHaveMoved: true }}>
            <Tool icon="up" label={`${words.moveUp}: ${label}`} onClick={at > 0 && (() => move(at, at - 1))} />
            <Tool
              icon="down"
              label={`${words.moveDown}: ${label}`}
              onClick={at < items.length - 1 && (() => move(at, at + 1))}
            />
            <Tool
              icon="close"
              label={`${words.remove}: ${label}`}
              onClick={() => rearrange(items.toSpliced(at, 1), `${id}:add`)}
            />
          </Item>
        )
      })}
      {disabled ? items.length === 0 && <p class="help">{words.blank}</p> : <Add {...props} onClick={add} />}
    </>
  )
}

function Entries(props: EditorProps) {
  const { id, input, name, disabled, onChange } = props
  const entries = (isTree(props.value) ? props.value : {}) as Members
  // An entry keeps its number when it is renamed, and with that its place and its inputs.
  const { current: numbers } = useRef({ next: 0, byKey: new Map<string, number>() })
  for (const key of Object.keys(entries)) if (!numbers.byKey.has(key)) numbers.byKey.set(key, numbers.next++)
  const numberOf = (key: string) => numbers.byKey.get(key) as number
  const keys = Object.keys(entries).sort((one, other) => numberOf(one) - numberOf(other))
  const isTaken = (key: string) => Object.hasOwn(entries, key)
  const add = (key: string) => {
    onChange({ ...entries, [key]: blank(input.item as Input) })
    focusSoon(partId(id, key))
  }
  const remove = (gone: string) => {
    onChange(Object.fromEntries(Object.entries(entries).filter(([key]) => key !== gone)))
    focusSoon(`${id}:key`)
  }
  const rename = (from: string, to: string) => {
    numbers.byKey.set(to, numberOf(from)).delete(from)
    onChange(Object.fromEntries(Object.entries(entries).map(([key, item]) => [key === from ? to : key, item])))
  }
  return (
    <>
      {keys.map((key) => {
        const change = (next: Json) => onChange({ ...entries, [key]: next })
        const part = partOf(props, key, input.item as Input, `${name}: ${key}`, own(entries, key) as Json, change)
        const title = disabled ? key : <KeyName name={key} isTaken={isTaken} onRename={(to) => rename(key, to)} />
        return (
          <Item
            key={numberOf(key)}
            title={title}
            part={{ ...part, mayHaveMoved: props.mayHaveMoved || part.saved === undefined }}
          >
            <Tool icon="close" label={`${words.remove}: ${key}`} onClick={() => remove(key)} />
          </Item>
        )
      })}
      {disabled ? (
        keys.length === 0 && <p class="help">{words.blank}</p>
      ) : (
        <NewKey {...{ id, name, isTaken }} onAdd={add} />
      )}
    </>
  )
}

function Group(props: EditorProps) {
  const { input, name, session, saved, onChange } = props
  const isOff = input.optional && props.value === null
  const given = (isTree(props.value) ? props.value : {}) as Members
  const members = input.members ?? []
  const values = Object.fromEntries(
    members.map(({ key, default: fallback = null }) => [key, Object.hasOwn(given, key) ? own(given, key) : fallback]),
  ) as Members
  return (
    <>
      {input.optional && (
        <Scalar
          {...props}
          id={`${props.id}:use`}
          input={{ ...input, widget: 'switch' }}
          name={fill(words.use, name)}
          value={!isOff}
          saved={undefined}
          onChange={(isOn) => onChange(isOn ? (isTree(saved) && !props.mayHaveMoved ? saved : blank(input)) : null)}
        />
      )}
      {(isOff ? [] : members).map((member) => {
        const { key, label, doc } = member
        const change = (next: Json) => onChange({ ...given, [key]: next })
        const part = partOf(props, key, member, name ? `${name}: ${label}` : label, own(values, key) ?? null, change)
        if (!session.meets(member.visibleIf, values) && part.refusals.length === 0) return null
        return (
          <div key={key} class={`member is-${member.widget}`}>
            <label for={part.id}>{label}</label>
            <Editor {...part} describedBy={doc && `${part.id}:help`} />
            {doc && (
              <p class="help" id={`${part.id}:help`}>
                {doc}
              </p>
            )}
          </div>
        )
      })}
    </>
  )
}

function partOf(
  whole: EditorProps,
  key: string | number,
  input: Input,
  name: string,
  value: Json,
  onChange: (value: Json) => void,
): EditorProps {
  const refusals = whole.refusals.flatMap(({ at: [first, ...at], ...rest }) =>
    String(first) === String(key) ? { ...rest, at } : [],
  )
  const [id, saved] = [partId(whole.id, key), childOf(whole.saved, key) as Json | undefined]
  const disabled = whole.disabled || Boolean(input.readOnly)
  return { ...whole, id, input, name, value, saved, disabled, refusals, describedBy: undefined, onChange }
}

function Item({
  part,
  title,
  children,
}: {
  part: EditorProps
  title?: ComponentChildren
  children: ComponentChildren
}) {
  return (
    <div class={`item is-${part.input.widget}`}>
      {title && <div class="item-title">{title}</div>}
      <div class="item-body">
        <Editor {...part} />
      </div>
      {!part.disabled && <div class="tools">{children}</div>}
    </div>
  )
}

/** What a new item starts as. A switch cannot show that it has no value, so it has one. */
export function blank({ widget, kind, default: fallback, members = [] }: Input): Json {
  if (fallback !== undefined) return fallback
  if (widget === 'list') return []
  if (widget === 'switch') return false
  if (widget !== 'group' && widget !== 'map') return kind === 'string' ? '' : null
  const needed = members.filter((member) => member.default === undefined && !member.optional)
  return Object.fromEntries(needed.map((member) => [member.key, member.kind === 'string' ? null : blank(member)]))
}

const PARTS = { list: List, map: Entries, group: Group }
