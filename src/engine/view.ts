import { failure } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import type { Field } from '../schema/field.js'
import type { SourceList } from '../sources/source.js'
import { type Path, type Segment, toSegments } from '../tree/path.js'
import { type Tree, valueAt } from '../tree/tree.js'
import * as asserting from './assert.js'
import type { ConfigEvents, SaveOptions, Status } from './config.js'
import * as inspecting from './explain/index.js'
import type { Explanation, LayerInfo, StringifyOptions } from './explain/types.js'
import type { Live } from './live/live.js'
import * as live from './live/live.js'
import { commandLineOf, type Snapshot } from './pipeline/snapshot.js'
import type { Store } from './store.js'

/** The part of a store that changes and listens, loaded on first use. */
export function liveOf(store: Store): Live {
  if (store.live) return store.live
  store.live = new live.Live(store)
  return store.live
}

/** How the command and the page reach a configuration's store. */
export const STORE = Symbol.for('varve.store')

const NOTHING_CACHED: ReadonlyMap<Path, unknown> = new Map()

/** The `Config` object: a store, seen from one of its keys. `Config` has the types and the documentation. */
export class View {
  readonly #store: Store
  readonly #at: readonly Segment[]
  /** What `get` has looked up. The store empties it when that no longer holds. */
  #cache = NOTHING_CACHED

  constructor(store: Store, at: readonly Segment[] = []) {
    this.#store = store
    this.#at = at
  }

  get(path: Path, fallback?: unknown): unknown {
    const cached = this.#cache.get(path)
    return cached === undefined ? this.#lookUp(path, fallback) : cached
  }

  #lookUp(path: Path, fallback: unknown): unknown {
    const segments = this.#full(path)
    const value = valueAt(this.#snapshot.values, segments)
    // While someone listens to reads nothing is cached, so `get` needs no check of its own.
    const isHeard = this.#store.live?.listeners.hearRead(segments)
    if (value === undefined) return fallback
    if (isHeard || typeof path !== 'string') return value
    this.#cache = this.#store.cacheAt(this.#at).set(path, value)
    return value
  }

  #full(path: Path = []): readonly Segment[] {
    const segments = toSegments(path)
    if (!Array.isArray(segments)) throw failure({ code: 'invalid', message: 'a path must be text or a list of keys' })
    return this.#at.length === 0 ? segments : [...this.#at, ...segments]
  }

  get #snapshot(): Snapshot {
    return this.#store.snapshot as Snapshot
  }

  get values(): unknown {
    return valueAt(this.#snapshot.values, this.#at)
  }

  get parent(): View | undefined {
    return this.#at.length === 0 ? undefined : new View(this.#store, this.#at.slice(0, -1))
  }

  get layers(): readonly LayerInfo[] {
    return inspecting.describeLayers(this.#snapshot)
  }

  get profiles(): readonly string[] {
    return this.#store.setup.profiles
  }

  get args(): readonly string[] {
    return commandLineOf(this.#snapshot).args
  }

  get flags(): Tree {
    return commandLineOf(this.#snapshot).flags
  }

  get warnings(): readonly Issue[] {
    return [...this.#snapshot.warnings, ...this.#store.lateWarnings]
  }

  has(path: Path): boolean {
    return valueAt(this.#snapshot.values, this.#full(path)) !== undefined
  }

  require(...paths: Path[]): unknown[] {
    const missing = paths.filter((path) => !this.has(path)).map((path) => this.#full(path))
    if (missing.length > 0) throw asserting.missingKeys(this.#snapshot, missing)
    return paths.map((path) => this.get(path))
  }

  first(...paths: Path[]): unknown {
    const path = paths.find((candidate) => this.has(candidate))
    return path === undefined ? undefined : this.get(path)
  }

  as(path: Path, field: Field): unknown {
    return asserting.convertAt(this.#snapshot, this.#full(path), this.get(path), field)
  }

  scope(path: Path): View {
    return new View(this.#store, this.#full(path))
  }

  explain(path?: Path): Explanation {
    return inspecting.explain(this.#snapshot, this.#full(path))
  }

  help(): string {
    return inspecting.helpOf(this.#snapshot)
  }

  toJSON(): unknown {
    return inspecting.jsonAt(this.#snapshot, this.#at)
  }

  stringify(format = 'json', options: StringifyOptions = {}): string {
    return inspecting.stringify(this.#snapshot, this.#at, format, options)
  }

  set(path: Path, value: unknown): void {
    liveOf(this.#store).memory.set(this.#full(path), value)
  }

  merge(tree: Tree): void {
    liveOf(this.#store).memory.merge(this.#at, tree)
  }

  unset(path: Path): void {
    liveOf(this.#store).memory.set(this.#full(path), undefined)
  }

  reset(): void {
    liveOf(this.#store).memory.reset(this.#at)
  }

  seal(path?: Path): void {
    liveOf(this.#store).seal(this.#full(path))
  }

  fork(tree: Tree = {}): View {
    return new View(liveOf(this.#store).fork(this.#at, tree), this.#at)
  }

  subscribe(path: Path, listener: (next: unknown, previous: unknown) => unknown): () => void {
    return liveOf(this.#store).listeners.subscribe(this.#full(path), listener)
  }

  observe(path: Path): AsyncIterableIterator<unknown> {
    return liveOf(this.#store).observe(this.#full(path))
  }

  on(event: keyof ConfigEvents, listener: (...payload: never[]) => unknown): () => void {
    return liveOf(this.#store).listeners.on(event, this.#at, listener)
  }

  reload(options: { sources?: SourceList } = {}): Promise<void> {
    return liveOf(this.#store).reload(options)
  }

  save(changes?: Tree, options: SaveOptions = {}): Promise<void> {
    return liveOf(this.#store).save(this.#at, changes, options)
  }

  status(): Status {
    return liveOf(this.#store).status()
  }

  close(): Promise<void> {
    return liveOf(this.#store).close()
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close()
  }

  [Symbol.for('nodejs.util.inspect.custom')](): unknown {
    return inspecting.maskedAt(this.#snapshot, this.#at)
  }

  get [STORE](): Store {
    return this.#store
  }
}
