import type { Parsers } from '../formats/format.js'
import type { Limits } from '../report/limits.js'
import type { SchemaContext } from '../schema/schema.js'
import type { Tree } from '../tree/tree.js'

/** All that the engine takes from the platform. `varve` has Node's, and `varve/core` one that says what it lacks. */
export interface Host {
  /** Throws a `ConfigError` unless the path leads to a folder. */
  requireFolder(path: string, context: FileContext): void
  /** The one value that a file holds, with the file's name as people see it. Throws if it is not there. */
  readValue(path: string, context: FileContext): { text: string; file: string }
  exists(path: string, context: FileContext): boolean
  readSchema(path: string, context: FileContext & { parsers?: Parsers }): ReturnType<SchemaContext['readFile']>
  /** Opens an `enc:` value that stands at a place with these spellings. */
  decrypt(text: string, spellings: readonly string[], keyring: Keyring): unknown
  stringify(values: Tree, format: string, parsers: Parsers | undefined): string
  /** Following files, where there are any. */
  files?: {
    /** What tells a file's present content from any later one. */
    stamp(path: string): string
    watch(reads: () => readonly Stamps[], onRest: () => void, options: FileWatchOptions): FileWatch
  }
}

export interface FileContext {
  readonly cwd: string
  readonly limits: Limits
  dependOn(path: string): void
}

/** Where the encryption keys come from. */
export interface Keyring extends FileContext {
  readonly env: Readonly<Record<string, string | undefined>>
  readonly encryptionKeys?: string | readonly string[]
  /** The keys, once something has needed them. */
  keys?: readonly unknown[]
}

/** The files that something was read from, each with its stamp from just before. */
export type Stamps = Map<string, string>

export interface FileWatchOptions {
  /** Milliseconds for which files must be quiet before they are read. Default 50. */
  debounce?: number
  /** Milliseconds between looks at the files, for file systems that send no events. Default 5000; `true` is 500. */
  poll?: number | boolean
}

export interface FileWatch {
  refresh(): void
  isOutdated(read: Stamps): boolean
  isWhole(read: Stamps): boolean
  stop(): void
}
