// The JSON that the server and a front end exchange. docs/page.md promises it: add to it, and change nothing.
import type { Words } from './words/english.js'

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json }

/** What there is to show, in one language. */
export interface Layout {
  version: 1
  /** Changes whenever the settings themselves do, as they may where there is no schema. */
  id: string
  title: string
  locale: string
  words: Words
  pages: Section[]
}

interface Named {
  label: string
  doc?: string
  /** Shown only while all of these hold. */
  visibleIf?: Condition[]
}

/**
 * A page, or a section of one. The page of the settings that are in no group has the empty path, and a heading that
 * the option `section` made has `group#heading`.
 */
export interface Section extends Named {
  type: 'section'
  path: string
  items: (Section | Control)[]
  actions: ActionButton[]
  /** Turns an optional group on and off. It has the group's path, and an entry like any control. */
  switch?: Control
}

/** One setting. */
export interface Control extends Input {
  type: 'control'
  path: string
  restart?: true
}

export type Widget =
  | 'switch'
  | 'select'
  | 'radio'
  | 'text'
  | 'number'
  | 'slider'
  | 'textarea'
  | 'password'
  | 'list'
  | 'map'
  | 'group'
  | 'json'

/** How a value is edited: a setting, an item of a list or map, or a member of such an item. */
export interface Input extends Named {
  widget: Widget
  /** The kind of field, as in `t.port`. */
  kind: string
  optional?: true
  readOnly?: true
  placeholder?: string
  default?: Json
  min?: number
  max?: number
  step?: number
  choices?: { value: Json; label: string }[]
  item?: Input
  members?: (Input & { key: string })[]
}

/** One with an empty `oneOf` never holds: it concerns a key that is not sent, and the server has decided it. */
export interface Condition {
  /** A control; without it, the item of a list or map that the member is in. */
  path?: string
  /** The keys from there to the value. */
  at: (string | number)[]
  oneOf: Json[]
}

export interface ActionButton extends Named {
  id: string
  /** The question to ask first. */
  confirm?: string
  /** It is a link to this address, and has nothing to run. */
  href?: string
  /** The control that it follows. Without this, it ends its section. */
  after?: string
  /** What to ask for first. */
  inputs?: Input['members']
  /** The controls whose unsaved values it takes. */
  takes?: string[]
}

export interface ActionResult {
  ok: boolean
  message?: string
  /** An address to open. */
  open?: string
  /** What is wrong with the inputs. Each `path` is the key of one. */
  issues?: Refusal[]
}

/** The values, and all else that changes. */
export interface State {
  revision: string
  /** The `id` of the layout that goes with it. */
  layout: string
  access: 'read' | 'write'
  /** By the path of their control. */
  settings: Record<string, Entry>
  /** The sources whose newest values are not in use. */
  troubles: { source: string; reason: 'refused' | 'stale'; messages: string[] }[]
  /** What is missing or wrong, until the configuration has loaded for the first time. */
  setup?: Refusal[]
  /** The further routes that a source has something for. */
  views?: View[]
}

export type View = 'history' | 'instances'

export interface Entry {
  /** As a file would hold it, with a `Hidden` for each secret. `null` where there is none. */
  value: Json
  /** Changes when the value does. A save gives it back. */
  stamp: string
  /** `default`, `derive`, `set`, or a place such as `config/local.yaml:4:13`. */
  origin?: string
  shadowed?: { value: Json; origin: string }[]
  /** What a reset would give, where that is something else. */
  reset?: { value: Json }
  /** The source that it is saved to holds something for it. */
  isSaved?: true
  /** What it would be without that, where it can do without. */
  unset?: { value: Json; origin?: string }
  /** Why it cannot be changed. */
  locked?: { by: 'source' | 'seal' | 'application' | 'storage'; origin?: string }
  /** Its source holds another value, which was refused. Saving this one again mends that. */
  isRefused?: true
  /** What is in use until the restart. */
  running?: { value: Json }
}

/** Stands for a secret, and keeps it when sent back. With `text` it is a URL, all of which but `[secret]` may be edited. */
export type Hidden = { $secret: string; text?: string }

export interface SaveRequest {
  changes: ({ path: string; stamp: string } & ({ value: Json } | { reset: true } | { unset: true }))[]
  /** Refuse, with the code `marker`, what would write `$unset` or `$replace`. Other programs cannot read those. */
  askFirst?: boolean
}

/** Why a save was refused. */
export interface Refusal {
  code: string
  /** The control's path; for an issue that belongs to none, the key that it names, if any. */
  path: string
  /** The keys from the control to the value at fault. */
  at: (string | number)[]
  message: string
  hint?: string
  /** The message and the hint as a sentence in the page's language. */
  text: string
}

/** One source's saves, the newest first. */
export interface History {
  source: string
  /** Another tool has changed the source since the newest entry. */
  hasUnrecordedChange: boolean
  entries: {
    revision: number
    at: string
    by?: string
    message?: string
    changes: { path: string; previous?: Json; next?: Json }[]
  }[]
}

/** The processes that follow one source. */
export interface Instances {
  source: string
  instances: {
    id: string
    instance: string
    revision?: Revision
    /** It runs the newest revision. */
    isCurrent: boolean
    refused?: { code: string; path: string }[]
    /** The keys that wait for its restart. */
    pending: string[]
    seenAt: string
  }[]
}

export type Revision = string | number

export function isHidden(value: unknown): value is Hidden {
  return typeof (value as Hidden | null | undefined)?.$secret === 'string'
}

export function holdsHidden(value: unknown): boolean {
  return isHidden(value) || (typeof value === 'object' && value !== null && Object.values(value).some(holdsHidden))
}
