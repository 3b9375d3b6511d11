import type { Parsers } from '../formats/format.js'
import type { Issue } from '../report/issue.js'
import type { Limits } from '../report/limits.js'
import type { Frozen, SchemaSpec, ValuesOf } from '../schema/compile.js'
import type { Field } from '../schema/field.js'
import type { Resolver } from '../secrets/resolver.js'
import type { FileWatchOptions } from '../sources/host.js'
import type { SourceList } from '../sources/source.js'
import type { Path } from '../tree/path.js'
import type { Tree } from '../tree/tree.js'
import type { Leaf, PublicValues } from './paths.js'

/** What a load may override: every option but `schema` and `derive`. */
export interface LoadOptions<Values = Tree> {
  /** The variable prefix (`shop` gives `SHOP_`), and the title of help and errors. */
  name?: string
  /** Lowest priority first. Default: `conventions()`. */
  sources?: SourceList
  /** A name, several (applied in order), or how to find it. Default: `<NAME>_PROFILE`, then `NODE_ENV`, then none. */
  profile?: string | readonly string[] | ProfileSearch
  /** What to do with undeclared keys in files and remote data. Default `'warn'`, which leaves them out. */
  unknown?: 'warn' | 'error' | 'allow'
  /** Rules across keys, run once the schema passes. */
  check?(values: Values): readonly Complaint[] | undefined
  /** More secret paths, with `*` for one segment. `!path` says that one is no secret. */
  secrets?: readonly string[]
  /** More formats, by extension. */
  parsers?: Parsers
  /** Follows the sources while the program runs. */
  watch?: boolean | WatchOptions
  /** Default: `process.emitWarning`. Warnings are also in `config.warnings`. */
  onWarning?(warning: Issue): void
  /** Where relative paths start. `import.meta.dirname` pins a definition to its folder. */
  cwd?: string
  /** The variables, or a Worker's bindings. Default: `process.env`. */
  // biome-ignore lint/suspicious/noExplicitAny: Only this takes an interface, such as a Worker's, and can still be read.
  env?: Readonly<Record<string, any>>
  /** The command line, without the program's name. Flags are read only if this is given. */
  argv?: readonly string[]
  /** `false` skips the files meant for one machine: `config/local*` and `.env*.local`. */
  local?: boolean
  /** The keys for `enc:` values; the first encrypts. Default: `VARVE_KEY` or `VARVE_KEY_FILE`. */
  encryptionKeys?: string | readonly string[]
  /** A public key, or one for each profile, with which secrets are encrypted when they are saved. Safe to commit. */
  encryptTo?: string | Readonly<Record<string, string>>
  /** By scheme, what fetches the secret that a value such as `pass://shop/db` refers to. */
  resolvers?: Readonly<Record<string, Resolver>>
  /** The paths whose values may be sent to anyone. */
  public?: readonly string[]
  /** A failed first load prints the report to standard error, and exits with 1. */
  exitOnError?: boolean
  limits?: Partial<Limits>
}

/** Where to look for the profile, in this order. Several profiles are separated by commas. */
export interface ProfileSearch {
  env?: string | readonly string[]
  /** Files that hold nothing but the name. */
  files?: string | readonly string[]
  default?: string | readonly string[]
}

export interface WatchOptions extends FileWatchOptions {
  /** How often the resolvers are asked again: milliseconds, or text such as `'5m'`, which is the default. */
  refresh?: number | string
}

/** What `check` finds wrong. */
export interface Complaint {
  path: Path
  message: string
}

/** Inert data that the application, its tests and the command share. */
export interface Definition<
  Spec extends SchemaSpec | undefined = undefined,
  Derived extends object = object,
  Listed extends string = string,
> extends LoadOptions<ValuesOf<Spec>> {
  /** The paths whose values may be sent to anyone. */
  public?: readonly Listed[]
  /** An object of `t` fields, a Standard Schema, or `jsonSchema(...)`. */
  schema?: Spec
  /** Computed values, merged on top last of all. `flags` are the program's own. */
  derive?(values: ValuesOf<Spec>, context: { flags: Tree }): Derived
}

/** A definition as the engine sees it, whatever its types. */
export interface AnyDefinition extends LoadOptions {
  schema?: object
  derive?(values: Tree, context: { flags: Tree }): object
}

/** The values of a schema, with what `derive` adds. */
export type WithDerived<Values, Derived> = [keyof Derived] extends [never]
  ? Values
  : string extends keyof Values
    ? Readonly<Derived> & Values
    : { readonly [Key in keyof (Values & Derived)]: DerivedAt<Values, Derived, Key> }

type DerivedAt<Values, Derived, Key> = Key extends keyof Derived
  ? Key extends keyof Values
    ? Overwritten<Values[Key], Derived[Key]>
    : Frozen<Derived[Key]>
  : Values[Key & keyof Values]

// Groups merge. Any other declared key is converted again, so it keeps its type, but it may no longer be absent.
type Overwritten<Value, By> = unknown extends Value
  ? By
  : By extends undefined
    ? Value
    : Value extends undefined
      ? By extends Leaf | readonly unknown[]
        ? never
        : By
      : Value extends Leaf | readonly unknown[]
        ? Value
        : WithDerived<Value, By>

/** The type of the values of a definition, or of a schema by itself, such as a plain object of fields. */
export type Infer<Of> = [Of] extends [FieldsOnly<Of>]
  ? ValuesOf<Of>
  : Of extends Definition<infer Spec, infer Derived>
    ? WithDerived<ValuesOf<Spec>, Derived>
    : Of extends SchemaSpec
      ? ValuesOf<Of>
      : never

// Keys such as `name` and `schema` may be options or settings. Any other key, or a field as an option, tells a schema.
type FieldsOnly<Of> = [keyof Of, Extract<Of[Exclude<keyof Of, 'schema'>], Field>] extends [keyof Definition, never]
  ? never
  : SchemaSpec

/** The type of the values that a definition lists in `public`. */
export type InferPublic<Of> =
  Of extends Definition<infer Spec, infer Derived, infer Listed>
    ? PublicValues<WithDerived<ValuesOf<Spec>, Derived>, Listed>
    : Tree

/** Gives a definition its types. It reads nothing. */
export function defineConfig<
  Spec extends SchemaSpec | undefined = undefined,
  Derived extends object = object,
  const Listed extends string = string,
>(definition: Definition<Spec, Derived, Listed>): Definition<Spec, Derived, Listed> {
  return definition
}
