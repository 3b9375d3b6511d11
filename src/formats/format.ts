import type { Issue, Origin } from '../report/issue.js'
import type { Limits } from '../report/limits.js'
import type { Edit } from '../tree/edit.js'
import type { Segment } from '../tree/path.js'
import type { Tree } from '../tree/tree.js'

/** A file format of your own. Without `stringify`, its files cannot be saved. */
export interface Parser {
  parse(text: string): unknown
  stringify?(values: Tree): string
}

/** Formats by extension, with or without the dot. They come before the built-in ones. */
export type Parsers = Readonly<Record<string, Parser>>

export interface DocumentOptions {
  /** An extension without its dot (`json`, `yml`, `env`, or one of `parsers`). Without one, the text is sniffed. */
  format?: string
  /** A label that `TextDecoder` knows, for bytes that are neither UTF-8 nor UTF-16. */
  encoding?: string
  /** The same for many files at once, of which some may be UTF-8 all the same. */
  fallbackEncoding?: string
  parsers?: Parsers
  limits: Limits
  /** The document as a whole. Positions are added to this. */
  origin: Origin
  /** For the wording of warnings. Without it, none shows a value. */
  isSecret?(path: readonly Segment[], value: unknown): boolean
  /** The variables that are set, so that a .env file's `$NAME` can be told from text. */
  env?: Readonly<Record<string, unknown>>
}

/** A parsed text. It has the shape of a layer, so a source can return it as it is. */
export interface Document {
  values: Tree
  /** Nothing else holds the values, as a parser of one's own might. */
  isFixed: boolean
  /** The format has only strings (INI and .env). */
  text?: boolean
  /**
   * The keys are variables (.env). The values are then templates: a `${` that the file means literally, as inside
   * single quotes, is given as `$${`. Values to be written to such a file are templates too.
   */
  variables?: boolean
  /**
   * Where a value starts; for a tree or list, and with `part: 'key'`, where its key does. Falls back to the nearest
   * parent that has a position. The first call builds an index, and later ones are quick.
   */
  locate(path: readonly Segment[], part?: 'key'): Origin
  /** The text of a number or boolean as the file spells it (`007`, `4.10`), for a string field. */
  written?(path: readonly Segment[]): string | undefined
  /** The values that it would hold after these edits, for a format that stores them as text. */
  afterEdits?(edits: readonly Edit[]): Tree
  /** What is valid, but unlikely to be what was meant. */
  warnings?: readonly Issue[]
  /** A warning if the number at a path may have been meant as octal. Most documents have none, and lack this. */
  doubt?(path: readonly Segment[]): Issue | undefined
  /** Faults too costly to look for on every start, such as duplicate keys in JSON. `varve check` asks. */
  audit?(): Issue[]
}
