import type { Parsers } from '../formats/format.js'
import type { ConfigError } from '../report/error.js'
import type { Issue, Origin } from '../report/issue.js'
import type { Limits } from '../report/limits.js'
import type { DeclaredField, Field } from '../schema/field.js'
import type { Edit } from '../tree/edit.js'
import type { Segment } from '../tree/path.js'
import type { Tree } from '../tree/tree.js'
import type { Fleet } from './fleet.js'
import type { Host } from './host.js'

/**
 * A place where settings live. One source may serve many configurations at once, so keep whatever belongs to one of
 * them in a `WeakMap` under `context.signal`.
 */
export interface Source {
  name: string
  /** Reads it. `undefined` means that it is not there. Throw a `ConfigError` to choose the issue. */
  load(context: SourceContext): Loaded | Promise<Loaded>
  /** Calls `changed` whenever `load` may give something new, until `context.signal` aborts. Follows the first load. */
  watch?(changed: () => void, context: SourceContext): void
  /** Applies the edits as one change. Their paths are in the source's own spelling. */
  write?(edits: readonly Edit[], context: WriteContext): Promise<void>
  /** The empty layer that `save` starts from while the source is not there. */
  blank?(context: SourceContext): Layer
  /** The sources that this one stands for. Each is then read, watched, reported and saved to by itself. */
  parts?(context: SourceContext): SourceList
  /** Where the data lives, whatever the source is named. `cached` tells copies apart by it. Default: the name. */
  identity?: string
  /** `save` writes here when it is given no `to`. */
  preferred?: boolean
  /** The history and the instance reports that its store keeps. @internal */
  fleet?: Fleet
  /** What a remote source may do, for a copy of its layers to carry too. @internal */
  remote?: { resolve?: readonly string[] }
  /** It is a .env file, whether or not that is there. @internal */
  isDotenv?: boolean
  /** That it reads variables or flags, and the prefix that it was given for them. @internal */
  reads?: { names: keyof Prefixes; prefix: string | undefined }
}

/** What the names of variables and flags start with, wherever Varve has to write one. @internal */
export interface Prefixes {
  variables: string
  flags: string
}

/** What a source gives: a layer, several (lowest first), or nothing. */
export type Loaded = Layer | readonly Layer[] | undefined

/** A function in the list of sources. It gets the values beneath it, converted but not validated, and gives values
 * or a source to read. */
export type SourceFunction = (values: Tree, context: SourceContext) => object | undefined | Promise<object | undefined>

/** Sources, lowest priority first. Lists may nest, and `false` or `undefined` is skipped. */
export type SourceList = Source | SourceFunction | false | '' | undefined | readonly SourceList[]

/** What one source holds at one moment. Varve copies its values, and never changes it. */
export interface Layer {
  values: Tree
  /** Its own name, such as the file that was found. Default: the source's. */
  name?: string
  /** The strings still need converting, as from variables. */
  text?: boolean
  /** Every value is a secret. */
  secret?: boolean
  /** `${...}` in its strings is expanded. */
  interpolate?: boolean
  /** This is an old copy, and the error says why. */
  stale?: Error
  /** Which state of its store this is, for `status`. */
  revision?: number | string
  /** The key under which the values go. Paths given to the layer's methods start below it. */
  at?: readonly Segment[]
  /** The folder that its relative `t.path` values start from. Default: that of the file it locates, else `cwd`. */
  folder?: string
  /** Where a value was written, or with `part: 'key'` its key. Called only when someone asks. */
  locate?(path: readonly Segment[], part?: 'key'): Origin | undefined
  /** A number or boolean as it was spelt (`007`), which is what a string field gets. */
  written?(path: readonly Segment[]): string | undefined
  /** For a layer of flat names, such as variables: matches the names in `values` to the known keys. */
  bind?(values: Tree, keys: KnownKeys): Binding
  /** The variables that `${NAME}` can refer to. */
  variables?: Readonly<Record<string, string | undefined>>
  /** Called when a whole configuration with this layer in it has passed validation. Async loads wait for it. */
  accepted?(): void | Promise<void>
  /** Called when a new resource has opened, or failed to, while this layer is in use. @internal */
  tried?(hasOpened: boolean): Promise<void>
  /** The values that a load would give after these edits, where storing changes them, as into text. @internal */
  afterEdits?(edits: readonly Edit[]): Tree
  /** No part of `values` is ever changed, so parts that need nothing done to them are not copied. @internal */
  isFixed?: boolean
  /** It comes from a remote store, and not from this machine. @internal */
  isRemote?: boolean
  /** For remote data, the prefixes of the secret references that it may hold. */
  resolve?: readonly string[]
  /** What its reader noticed that is no error. @internal */
  warnings?: readonly Issue[]
  /** A warning if the number at a path may not be the one that was meant. Asked only of numbers that win. @internal */
  doubt?(path: readonly Segment[], field: Field): Issue | undefined
  /** JSON that a store wants back with its cached copy. @internal */
  storeState?: { readonly state: string; readonly cluster?: string | undefined }
  /** The layers to start from in place of its source's, if the first load is invalid. Only the first layer's counts. @internal */
  standIn?(error: ConfigError): readonly Layer[] | undefined
  /** Faults too costly to look for on every start. `varve check` asks. */
  audit?(): Issue[]
}

/** The keys that a flat name may mean: the schema's, and those of the layers beneath. */
export interface KnownKeys {
  schema: Field | undefined
  /** The merged layers beneath, not yet converted. */
  beneath: unknown
  /** The same at one key, which is cheaper. @internal */
  beneathAt?(path: readonly Segment[]): unknown
  /** The layers of variables beneath, lowest first. @internal */
  variableLayers?: readonly Layer[]
  /** Whether groups take undeclared keys too. */
  allowsUnknown: boolean
  /** Whether a layer beneath has a variable of this name. */
  hasVariable(name: string): boolean
}

/** What a layer's names turned out to mean. */
export interface Binding {
  /** Lowest priority first. */
  assignments: readonly Assignment[]
  issues?: readonly Issue[]
  warnings?: readonly Issue[]
  /** The name under which a key that the layer lacks would be given. */
  nameOf?(path: readonly Segment[]): string | undefined
  /** How a person would give a key here, for the hint on a missing one: `set SHOP_PORT`. */
  advise?(path: readonly Segment[]): string | undefined
  /** The names that would have set a key had they not been empty, by its segments joined with `\0`. @internal */
  empty?: ReadonlyMap<string, string>
  /** The help for the flags. @internal */
  help?(): string
  /** What a command line holds besides settings. */
  commandLine?: { args: readonly string[]; flags: Tree }
}

/** One name's value, and the key that it goes to. An index in the path changes one item of the list beneath. */
export interface Assignment {
  path: readonly Segment[]
  value: unknown
  /** The name, as the layer's `values` has it. */
  name: string
  secret?: boolean
  /** The text is not expanded, even where the rest of the layer is. */
  literal?: boolean
  /** Default: where the layer locates the name. */
  origin?: Origin
}

/** What a source may know of the configuration that it serves. */
export interface SourceContext {
  /** The definition's `name`. */
  readonly name: string | undefined
  readonly cwd: string
  readonly env: Readonly<Record<string, string | undefined>>
  readonly argv: readonly string[] | undefined
  readonly profiles: readonly string[]
  /** Whether the files meant for one machine (`config/local*`, `.env*.local`) are read. */
  readonly local: boolean
  readonly parsers: Parsers | undefined
  readonly limits: Limits
  /** @internal */
  readonly prefixes: Prefixes
  /** @internal */
  readonly host: Host
  /** The load is for `varve check`, which must see the store itself and no copy of it. @internal */
  readonly isCheck?: boolean
  /** For files that name no encoding of their own. @internal */
  readonly encoding?: string
  /** What `cached` holds, so that a store can tell that it was wiped. @internal */
  readonly lastGood?: readonly Layer[]
  /** The schema as one group, if there is a schema. */
  readonly schema: Field | undefined
  /** Each declared key that is no group. */
  readonly fields: readonly DeclaredField[]
  /** Whether this load cannot wait for a promise (`loadConfigSync`). */
  readonly sync: boolean
  /** Whether this load answers the source's own call of `changed`, so that what its watcher holds will do. */
  readonly prompted: boolean
  /** Another source can stand in for this one, so it is no error if it is not there. */
  readonly optional?: boolean
  /** Aborts when the configuration closes, fails its first load, or drops this source. */
  readonly signal: AbortSignal
  /** Whether the definition, the key's name or its shape says that this value must not be shown. */
  isSecret(path: readonly Segment[], value: unknown): boolean
  /** Reports something that is no error. */
  warn(issue: Issue): void
  /** Says that a profile selected something, so that it is not reported as a likely typo. */
  selected(profile: string): void
  /** The values of the sources beneath this one: a promise while one of them is still loading. */
  beneath(): Tree | Promise<Tree>
  /** Under `watch`, loads this source again when a file or folder changes, appears or goes. Call it before reading. */
  dependOn(path: string): void
}

export interface WriteContext extends SourceContext {
  /**
   * Throws if the edits must not be applied to these values: the result would be invalid, or someone else has changed
   * a key meanwhile. Call it with what the source holds now, under its lock or before each compare-and-swap.
   */
  verify(current: Tree): void
  /** The edits hold a secret that is not encrypted. */
  readonly secret: boolean
  /** Who says that they made the change, and why, for a source that keeps a history. */
  readonly by?: string
  readonly message?: string
}
