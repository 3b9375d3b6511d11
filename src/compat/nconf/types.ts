import type { Source } from '../../sources/source.js'
import type { Explanation } from '../explanation.js'
import type { Loose } from '../loose.js'

/** Node's kind of callback. */
export type Callback = (error: Loose, value?: Loose) => unknown

export interface IOptions {
  [option: string]: Loose
}

/** A file format, in the shape of `JSON`. */
export interface IFormat {
  parse(text: string): Loose
  stringify(value: Loose, replacer?: Loose, spacing?: Loose): string
}

export interface IFormats {
  json: IFormat
  ini: IFormat & {
    decode: IFormat['parse']
    encode: IFormat['stringify']
    safe(value: unknown): string
    unsafe(text: string): Loose
  }
  [name: string]: Loose
}

export interface ISecureFileOptions {
  secret?: string | undefined
  /** A file that holds the secret. */
  secretPath?: string | undefined
  /** Default: `aes-256-ctr`. */
  alg?: string | undefined
}

export interface IFileOptions {
  type?: string | undefined
  file?: string | undefined
  /** Where `search` starts. */
  dir?: string | undefined
  /** Looks for the file in `dir` and each folder above it. */
  search?: boolean | undefined
  format?: IFormat | undefined
  spacing?: number | string | undefined
  json_spacing?: number | undefined
  secure?: ISecureFileOptions | string | Uint8Array | undefined
  logicalSeparator?: string | undefined
  parseValues?: boolean | undefined
}

export type FileList = readonly string[] | { files: readonly string[]; format?: IFormat }

/** What a store does. A method that declares a callback as a further parameter is asynchronous. */
export interface IStore {
  type: string
  get(key?: string): Loose
  set(key: string, value: Loose): boolean
  clear(key: string): boolean
  merge(key: string, value: Loose): boolean
  reset(callback?: Callback): boolean
}

/** A store of any class, as a provider holds it. */
export type Store = IOptions

export interface MemoryStore extends IStore {
  /** The values. */
  store: Loose
  /** When each key was last written. */
  mtimes: Record<string, number>
  readOnly: boolean
  loadFrom: FileList | null
  logicalSeparator: string
  parseValues: boolean
  /** With no key, replaces all values. */
  set(key: string | null | undefined, value: Loose): boolean
  loadSync(): Loose
}

export interface FileStore extends MemoryStore {
  file: string
  dir: string
  format: IFormat
  secure: (ISecureFileOptions & { secret: string; alg: string }) | undefined
  /** The cipher of a secure file. */
  keys?: { encrypt(values: Loose): Loose; decrypt(values: Loose): Loose }
  spacing: number | string
  load(callback: Callback): void
  save(format: IFormat | Callback | null, callback?: Callback): void
  saveToFile(path: string, format: IFormat | Callback | null, callback?: Callback): void
  saveSync(): Loose
  stringify(format?: IFormat): string
  parse(text: string): Loose
  search(base?: string): string | false | undefined
}

/** A store of variables or flags. */
export interface NamedStore extends MemoryStore {
  separator: string | RegExp
  transform: false | ((entry: { key: string; value: Loose }) => Loose)
}

export interface EnvStore extends NamedStore {
  whitelist: string[]
  match?: RegExp
  lowerCase: boolean
  prefix?: string
  loadEnv(): Loose
}

export interface ArgvStore extends NamedStore {
  options: IOptions
  usage: string | undefined
  loadArgv(): Loose
  /** The help text. For a yargs instance, that instance's `help`. */
  help?(): Loose
  showHelp?(level?: 'error' | 'log' | ((text: string) => void)): void
}

/** Named stores. The one that was added first has the highest priority. */
export interface Provider {
  stores: Loose
  /** Stores that `load` reads once. */
  sources: Loose[]
  /** Calls a method of the stores in turn. `count` is the number of its arguments, without a callback. */
  _execute(action: string, count: number, ...args: Loose[]): Loose

  /** Adds the command line, given yargs options or a yargs instance. */
  argv(options?: IOptions, usage?: string): this
  /** Adds the environment, given options, a separator, or the names to read. */
  env(options?: IOptions | string | RegExp | readonly string[]): this
  /** Adds a file. Several files need a name each. */
  file(options: string | IFileOptions): this
  file(name: string, options?: string | IFileOptions): this
  defaults(values?: IOptions): this
  overrides(values?: IOptions): this
  /** Adds a store, whose type is `options.type` or else its name. */
  add(name: string, options?: IOptions, usage?: string): this
  /** Adds a store, unless there is one of this name with these options. */
  use(name: string, options?: IOptions): this
  remove(name: string): this
  create(type: string, options?: IOptions, usage?: string): IStore & IOptions
  init(options?: IOptions): void

  /** The value of a key such as `db:host`, or all values. */
  get(key?: string | null, callback?: Callback): Loose
  get(callback: Callback): void
  /** The first truthy value among these keys. */
  any(keys: readonly string[], callback?: Callback): Loose
  any(...keys: (string | Callback)[]): Loose
  /** Throws unless every key has a value. Returns `true`, whatever nconf's published types say. */
  required(keys: readonly string[]): Loose
  set(key: string | null, value: Loose, callback?: Callback): Loose
  clear(key: string, callback?: Callback): Loose
  reset(callback?: Callback): Loose
  merge(key: string, value: Loose, callback?: Callback): Loose
  merge(values: object, callback?: Callback): Loose
  load(callback?: Callback): Loose
  save(value?: Loose, callback?: Callback): Loose

  /** Where a value came from and what it hides, with secrets masked. */
  explain(key?: string): Explanation
  /** This provider as a source for `loadConfig`. */
  toSource(): Source
}

/** A class that can also be called on an object, as in `nconf.Memory.call(this, options)`. */
export interface LegacyClass<Instance, Arguments extends unknown[]> {
  new (...args: Arguments): Instance
  (this: object, ...args: Arguments): void
  readonly prototype: Instance
}

export type { Explanation }
