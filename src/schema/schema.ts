import type { Issue, IssueCode, Origin } from '../report/issue.js'
import type { Segment } from '../tree/path.js'
import type { Tree } from '../tree/tree.js'
import type { Field } from './field.js'

/** The one shape that the engine knows a schema by. */
export interface Schema {
  /** The keys, for binding names, conversion, defaults, masking, help, generated documents and the page. */
  root: Field
  /**
   * Another library's verdict on the converted values, and what it makes of them. Where this exists, the fields
   * convert what they can, leave the rest as it is, and refuse nothing. The values given are frozen. `raw` is the merged
   * data before conversion, which must not be changed.
   */
  validate?(
    values: Tree,
    raw: Tree,
    written: Written,
    auditFields: AuditFields,
  ): { values: Tree; problems: Problem[]; warnings?: Problem[] }
  /** The whole is another library's, and not only some parts. */
  isForeign?: boolean
  /** What looks wrong in the schema itself. */
  warnings?: readonly Issue[]
  /** `validate` runs its author's code, which may carry a secret to another key. */
  transforms?: boolean
  /** The schema's own faults that are too costly to look for on every start. `varve check` asks. */
  audit?(auditFields: AuditFields): Issue[]
}

/** The number or boolean at a key, as its source spells it (`007`). */
export type Written = (path: readonly Segment[]) => string | undefined

/** Finds the defaults that do not fit their fields. The engine lends it, since that takes its walk. */
export type AuditFields = (root: Field) => Issue[]

/** What a schema that is not made of `t` fields gets when it is first used. */
export interface SchemaContext {
  cwd: string
  /** It stands inside a group of `t` fields, so it need not describe an object. @internal */
  isNested?: boolean
  /** Reads a file of any known format, from `cwd` unless the path is absolute. Throws a `ConfigError`. */
  readFile(path: string): { values: Tree; locate?(path: readonly Segment[]): Origin | undefined; audit?(): Issue[] }
}

/** A schema in another language, such as `jsonSchema(...)` returns. */
export interface ForeignSchema<Values = Tree> {
  readonly '~varve': (context: SchemaContext) => Schema
  /** Carries the type of the values, and is never set. */
  readonly '~value'?: { readonly type: Values }
}

/** A fault in the values. The engine makes an issue of it: it adds the origin and a hint, and hides secrets. */
export interface Problem {
  code: IssueCode
  path: readonly Segment[]
  /** Gives `expected <this>, got <the value at the path, unless secret>`. */
  expected?: string
  /** Used as it is, less any secret, in place of `expected`. A `required` or `unknown` problem needs neither. */
  message?: string
  hint?: string
  /** The value could not be worked out at all, so nothing else is reported of it. The message holds no secret. */
  isFinal?: boolean
  /** A warning is dropped if a higher layer sets this key: a profile that switches a union's branch leaves keys behind. */
  decidedBy?: readonly Segment[]
}
