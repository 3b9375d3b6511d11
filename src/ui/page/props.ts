import type { Control, Entry, Input, Json, Refusal } from '../protocol.js'
import type { Draft } from './drafts.js'
import type { Session } from './session.js'

export interface RowProps {
  session: Session
  control: Control
  entry: Entry
  draft: Draft | undefined
  refusals: readonly Refusal[]
  isEditable: boolean
}

export interface EditorProps {
  id: string
  input: Input
  /** What a screen reader calls it. */
  name: string
  value: Json
  /** What it held when it was last saved. */
  saved: Json | undefined
  /** It lies in a list, so `saved` may belong to another item. */
  mayHaveMoved?: boolean
  disabled: boolean
  /** Those at or below this value, each with the keys from here. */
  refusals: readonly Refusal[]
  describedBy?: string
  session: Session
  onChange(value: Json): void
}

/** What every input has alike. */
export function attributesFor({ id, name, disabled, refusals, describedBy }: EditorProps) {
  const isInvalid = refusals.length > 0
  return {
    id,
    disabled,
    'aria-label': name,
    'aria-invalid': isInvalid || undefined,
    'aria-describedby': [isInvalid && `${id}:error`, describedBy].filter(Boolean).join(' ') || undefined,
  }
}

/** For text that the browser must not complete or correct. */
export const LITERAL = { autocomplete: 'off', autocapitalize: 'off', spellcheck: false } as const

/** The id of the input for one key or index of a value. */
export function partId(whole: string, key: string | number): string {
  return `${whole}/${encodeURIComponent(key)}`
}
