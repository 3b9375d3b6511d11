import * as inspecting from '../inspect/index.js'
import type { Explanation, LayerInfo, StringifyOptions } from '../inspect/types.js'
import type { Snapshot } from '../layers/resolution.js'
import { commandLineOf } from '../layers/resolution.js'
import { failure } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import * as asserting from '../resolve/assert.js'
import * as publicKeys from '../resolve/public.js'
import type { Field } from '../schema/field.js'
import { type Path, type Segment, toSegments } from '../tree/path.js'
import { type Tree, valueAt } from '../tree/tree.js'
import type {
  ConfigEvents,
  FleetOptions,
  ReloadOptions,
  Resource,
  ResourceOptions,
  RollbackOptions,
  SaveOptions,
  Status,
} from './config.js'
import * as live from './live.js'
import type { Runtime } from './runtime.js'

/** How the command and the page reach a configuration's runtime. */
export const RUNTIME = Symbol.for('varve.runtime')

const NOTHING_CACHED: ReadonlyMap<Path, unknown> = new Map()

/** The `Config` object: a runtime, seen from one of its keys. `Config` has the types and the documentation. */
export class View {
  readonly #runtime: Runtime
  readonly #at: readonly Segment[]
  /** What `get` has looked up. The runtime empties it when that no longer holds. */
  #cache = NOTHING_CACHED

  constructor(runtime: Runtime, at: readonly Segment[] = []) {
    this.#runtime = runtime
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
    const isHeard = this.#runtime.audience?.hearRead(segments)
    if (value === undefined) return fallback
    if (isHeard || typeof path !== 'string') return value
    const { caches } = this.#runtime
    const id = this.#at.join('\0')
    const cache = caches.get(id) ?? new Map()
    caches.set(id, cache)
    this.#cache = cache.set(path, value)
    return value
  }

  #full(path: Path = []): readonly Segment[] {
    const segments = toSegments(path)
    if (!Array.isArray(segments)) throw failure({ code: 'invalid', message: 'a path must be text or a list of keys' })
    return this.#at.length === 0 ? segments : [...this.#at, ...segments]
  }

  get #snapshot(): Snapshot {
    return this.#runtime.snapshot as Snapshot
  }

  get values(): unknown {
    return valueAt(this.#snapshot.values, this.#at)
  }

  get parent(): View | undefined {
    return this.#at.length === 0 ? undefined : new View(this.#runtime, this.#at.slice(0, -1))
  }

  get layers(): readonly LayerInfo[] {
    return inspecting.describeLayers(this.#snapshot)
  }

  get publicValues(): Tree {
    return publicKeys.pickPublic(this.#snapshot)
  }

  get profiles(): readonly string[] {
    return this.#runtime.setup.profiles
  }

  get args(): readonly string[] {
    return commandLineOf(this.#snapshot).args
  }

  get flags(): Tree {
    return commandLineOf(this.#snapshot).flags
  }

  get warnings(): readonly Issue[] {
    return [...this.#snapshot.warnings, ...this.#runtime.lateWarnings]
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
    return new View(this.#runtime, this.#full(path))
  }

  explain(path?: Path): Explanation {
    return inspecting.explain(this.#snapshot, this.#full(path))
  }

  help(): string {
    return inspecting.formatHelp(this.#snapshot)
  }

  toJSON(): unknown {
    return inspecting.toJson(this.#snapshot, this.#at)
  }

  stringify(format = 'json', options: StringifyOptions = {}): string {
    return inspecting.stringify(this.#snapshot, this.#at, format, options)
  }

  redact(text: string): string {
    const { snapshot, wanted, beforeRotation } = this.#runtime
    return inspecting.redact(String(text), snapshot, wanted === snapshot ? undefined : wanted, beforeRotation)
  }

  set(path: Path, value: unknown): void {
    live.setOverride(this.#runtime, this.#full(path), value)
  }

  merge(tree: Tree): void {
    live.mergeOverrides(this.#runtime, this.#at, tree)
  }

  unset(path: Path): void {
    live.setOverride(this.#runtime, this.#full(path), undefined)
  }

  reset(): void {
    live.resetOverrides(this.#runtime, this.#at)
  }

  seal(path?: Path): void {
    live.seal(this.#runtime, this.#full(path))
  }

  fork(tree: Tree = {}): View {
    return new View(live.fork(this.#runtime, this.#at, tree), this.#at)
  }

  subscribe(path: Path, listener: (next: unknown, previous: unknown) => unknown): () => void {
    return this.#runtime.listeners.subscribe(this.#full(path), listener)
  }

  observe(path: Path): AsyncIterableIterator<unknown> {
    return live.observe(this.#runtime, this.#full(path))
  }

  on(event: keyof ConfigEvents, listener: (...payload: never[]) => unknown): () => void {
    return this.#runtime.listeners.on(event, this.#at, listener)
  }

  reload(options: ReloadOptions = {}): Promise<void> {
    return live.reload(this.#runtime, this.#at, options)
  }

  save(changes?: Tree, options: SaveOptions = {}): Promise<void> {
    return this.#runtime.platform.save(this.#runtime, this.#at, changes, options)
  }

  resource(path: Path, options: ResourceOptions<unknown, unknown>): Promise<Resource<unknown>> {
    return live.addResource(this.#runtime, this.#full(path), options)
  }

  history(options: FleetOptions = {}): Promise<unknown> {
    return this.#runtime.platform.history(this.#runtime, options)
  }

  rollback(revision: number | string, options: RollbackOptions = {}): Promise<unknown> {
    return this.#runtime.platform.rollback(this.#runtime, revision, options)
  }

  instances(options: FleetOptions = {}): Promise<unknown> {
    return this.#runtime.platform.instances(this.#runtime, options)
  }

  status(): Status {
    return live.getStatus(this.#runtime)
  }

  close(): Promise<void> {
    return live.close(this.#runtime)
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close()
  }

  [Symbol.for('nodejs.util.inspect.custom')](): unknown {
    return inspecting.at(this.#snapshot, this.#at).shown
  }

  get [RUNTIME](): Runtime {
    return this.#runtime
  }
}
