import type { Issue, Origin } from '../report/issue.js'
import type { Limits } from '../report/limits.js'
import type { Segment } from '../tree/path.js'

/** Decoded text on its way to a parser. Every line end in it is `\n`. */
export interface Input {
  text: string
  /** How many byte-order marks came before the text. */
  marks?: number
  limits: Limits
  origin: Origin
  /** The variables that are set, where that is known. */
  env?: Readonly<Record<string, unknown>>
}

/** Plain `json` is read as JSON5 where it has to be, but a backslash that JSON5 would drop is an error. */
export type Dialect = 'json' | 'json5'

/** What a format's reader gives. */
export interface Parsed {
  values: unknown
  warnings?: Issue[]
  /** Some value may be written like an octal number, as `0640` is. */
  hasLeadingZero?: boolean
  /** Finds where everything is written. A custom format cannot. */
  outline?(): Outline
  /** Spares the outline: the text of a scalar, or nothing if it is written as JavaScript prints it. */
  spelling?(path: readonly Segment[]): string | undefined
}

/** Where a value and all inside it are written, as offsets into the text. */
export interface Outline {
  /** The start of its key or, in a list, of the item. */
  head: number
  start: number
  end: number
  /** By key or index. Only a tree or list has them. */
  children?: Map<string, this>
  /** An earlier entry of the same key, which this one hides. */
  hides?: this
  /** What a YAML alias stands for. */
  target?: this
}
