/** Where a value came from. Lines and columns count from 1. */
export interface Origin {
  /** The source's name, or `default` for a default in the schema. */
  source: string
  /** Relative to `cwd` where the file lies inside it, and else absolute. */
  file?: string
  /** The address of a remote document, with no credentials. */
  url?: string
  /** The key in a remote store. */
  key?: string
  line?: number
  column?: number
  variable?: string
  /** The flag as it was typed. */
  flag?: string
}

export type IssueCode =
  | 'required'
  | 'invalid'
  | 'unknown'
  | 'ambiguous'
  | 'renamed'
  | 'syntax'
  | 'encoding'
  | 'reference'
  | 'decrypt'
  | 'limit'
  | 'source'
  | 'stale'
  | 'sealed'
  | 'conflict'
  | 'shadowed'
  | 'ignored'
  | 'resource'
  | 'schema'

/** An error or a warning. It never holds a secret. */
export interface Issue {
  code: IssueCode
  /** The key, or an empty string where the issue concerns no single one. */
  path: string
  message: string
  origin?: Origin
  /** What to do about it. */
  hint?: string
}
