/// <reference lib="esnext.disposable" preserve="true" />

// Imported by name, `KnownPath` would stand in errors with the whole type of the values, in place of the paths.
import type * as paths from '../definition/paths.js'
import type { Changes, Input, ValueAt } from '../definition/paths.js'
import type { Explanation, LayerInfo, StringifyOptions } from '../inspect/types.js'
import type { ConfigError } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import type { Field } from '../schema/field.js'
import type { HistoryEntry, Instance, Revision } from '../sources/fleet.js'
import type { SourceList } from '../sources/source.js'
import type { Path } from '../tree/path.js'
import type { Tree } from '../tree/tree.js'

// `merge` and `fork` have a type parameter only so that a typed `Config` fits wherever a wider one is asked for.
/** A loaded configuration, or a live view of one part of it. */
export interface Config<out Values = Tree, out Public = Tree> extends AsyncDisposable {
  /** The current snapshot: plain data, deeply frozen, replaced as a whole. It holds the real secrets. */
  readonly values: Values
  /** For a scope, the view one key further up. */
  readonly parent: Config | undefined
  /** The values that `public` lists, and no others: safe to send to a browser. */
  readonly publicValues: Public
  /** What each source gave, lowest first, masked. */
  readonly layers: readonly LayerInfo[]
  readonly profiles: readonly string[]
  /** The positional arguments. */
  readonly args: readonly string[]
  /** The flags that are not settings. */
  readonly flags: Readonly<Tree>
  readonly warnings: readonly Issue[]

  /** One value. A misspelt path does not compile. */
  get<const At extends Path>(path: paths.KnownPath<Values, At>): ValueAt<Values, At>
  /** One value, or the fallback where it is `undefined`. */
  get<const At extends Path, Fallback>(
    path: paths.KnownPath<Values, At>,
    fallback: Fallback,
  ): Exclude<ValueAt<Values, At>, undefined> | Fallback
  has(path: Path): boolean
  /** The values at these paths. Throws a `ConfigError` that names all that are missing. */
  require<const Paths extends readonly Path[]>(
    ...paths: { [Index in keyof Paths]: paths.KnownPath<Values, Paths[Index]> }
  ): { -readonly [Index in keyof Paths]: Exclude<ValueAt<Values, Paths[Index]>, undefined> }
  /** The first of these values that is not `undefined`. */
  first<const Paths extends readonly Path[]>(
    ...paths: { [Index in keyof Paths]: paths.KnownPath<Values, Paths[Index]> }
  ): ValueAt<Values, Paths[number]>
  /** Converts and checks one value, without a schema. */
  as<Value>(path: Path, field: Field<Value>): Value
  /** A live view of a subtree. */
  scope<const At extends Path>(path: paths.KnownPath<Values, At>): Config<ValueAt<Values, At>>
  /** Where a value came from and what it shadows. With no path, every value. */
  explain(path?: Path): Explanation
  /** Each setting with its flags, variable, default and description. */
  help(): string
  /** The values, masked. */
  toJSON(): Tree
  /** The values, masked, as `json` (the default), `yaml`, `toml`, `env`, `ini` or a format in `parsers`. */
  stringify(format?: string, options?: StringifyOptions): string
  /** A text with the configuration's secrets taken out, for loggers. */
  redact(text: string): string

  /** Puts a value in the top, in-memory layer. If the result is not valid, it throws and nothing changes. */
  set<const At extends Path>(
    path: paths.KnownPath<Values, At>,
    value: Input<ValueAt<Values, At>> | { $unset: true },
  ): void
  /** Sets several values at once: all of them, or none. */
  merge<Own = Values>(tree: Changes<NoInfer<Own>>): void
  /** Takes a key out of the in-memory layer, so that the sources decide it again. */
  unset<const At extends Path>(path: paths.KnownPath<Values, At>): void
  /** Empties the in-memory layer. */
  reset(): void
  /** Pins a key, or all: a later write throws, and a reload leaves it as it is. */
  seal<const At extends Path>(path?: paths.KnownPath<Values, At>): void
  /** An independent copy with overrides. It reads no source until it is reloaded, and does not watch. */
  fork<Own = Values>(tree?: Changes<NoInfer<Own>>): Config<Values, Public>

  /** Calls the listener whenever this value really changes. Returns the function that stops that. */
  subscribe<const At extends Path>(
    path: paths.KnownPath<Values, At>,
    listener: (next: ValueAt<Values, At>, previous: ValueAt<Values, At>) => unknown,
  ): () => void
  /** The current value and each later one, until the configuration closes. RxJS's `from` takes it too. */
  observe<const At extends Path>(path: paths.KnownPath<Values, At>): Observed<ValueAt<Values, At>>
  /** Returns the function that removes the listener. */
  on<Event extends keyof ConfigEvents>(event: Event, listener: (...payload: ConfigEvents[Event]) => unknown): () => void

  /** Reads every source again. If the result is not valid, the old values stay and it rejects. */
  reload(options?: ReloadOptions): Promise<void>
  /** Validates, then edits these keys in one source; `undefined` removes one. With no changes, saves what `set` holds. */
  save(changes?: object, options?: SaveOptions): Promise<void>
  /** Opens something from a value, and again for each new value before that is taken. If it fails, the old one stays. */
  resource<const At extends Path, Handle>(
    path: paths.KnownPath<Values, At>,
    options: ResourceOptions<ValueAt<Values, At>, Handle>,
  ): Promise<Resource<Handle>>
  /** The changes to a source that keeps a history, newest first. */
  history(options?: FleetOptions): Promise<HistoryEntry[]>
  /** Makes that source hold what it held at a revision. Secrets stay as they are, and `kept` names them. */
  rollback(revision: Revision, options?: RollbackOptions): Promise<{ kept: string[] }>
  /** The watching processes that report to a source, and the revision that each runs. */
  instances(options?: FleetOptions): Promise<Instance[]>
  status(): Status
  /** Finishes any save, then stops watching. The values stay readable. */
  close(): Promise<void>
}

/** What each event gives its listeners. */
export interface ConfigEvents {
  change: [changes: readonly Change[]]
  /** A reload failed, and the old values stay. */
  error: [error: ConfigError]
  save: [source: string]
  /** `get` or one of its like was called. The value is masked. */
  read: [path: string, value: unknown]
  close: []
}

/** One changed value, masked. */
export interface Change {
  path: string
  previous: unknown
  next: unknown
}

/** A value and each later one. */
export interface Observed<Value> extends AsyncIterableIterator<Value> {
  /** Calls a function, or an observer's `next`, with the current value and each later one. */
  subscribe(observer: ((value: Value) => void) | { next?(value: Value): void; complete?(): void }): {
    unsubscribe(): void
  }
}

export interface ReloadOptions {
  /** Replaces all the sources of the whole configuration. */
  sources?: SourceList
  /** Puts sources under this scope, beneath variables and flags, in place of those that it mounted before. */
  mount?: SourceList
}

export interface ResourceOptions<Value, Handle> {
  /** Gets the value, and throws to refuse it. The signal aborts when the time is up. */
  open(value: Value, context: { signal: AbortSignal }): Handle | Promise<Handle>
  /** Called once for each that was opened. */
  close?(handle: Handle): unknown
  /** Milliseconds, or text such as `'10s'`, which is the default. */
  timeout?: number | string
}

export interface Resource<Handle> extends AsyncDisposable {
  /** What was opened for the value that the configuration has now. */
  readonly current: Handle
  close(): Promise<void>
}

export interface FleetOptions {
  /** The source's name, where several keep a history or reports. */
  source?: string
}

export interface RollbackOptions extends FleetOptions, Pick<SaveOptions, 'by' | 'message'> {}

export interface SaveOptions {
  /** Who makes the change, and why, for a source that keeps a history. */
  by?: string
  message?: string
  /** The source's name. Default: `config/local.*` under the conventions, else the only writable source. */
  to?: string
  /** Values by path, as last seen. If the source's newest state gives others, nothing is saved: it is a `conflict`. */
  expect?: Readonly<Tree>
}

export interface Status {
  /** The keys whose new values wait for a restart. */
  pending: string[]
  sources: SourceStatus[]
}

export interface SourceStatus {
  name: string
  /** When the values in use were read. */
  loadedAt: Date
  /** The values in use may not be the source's newest. */
  stale: boolean
  /** For a remote source, the revision in use. */
  revision?: Revision
  error?: ConfigError
}
