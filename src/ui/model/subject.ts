import type { AnyDefinition, Config, Runtime, Snapshot } from '../../internal.js'
import {
  close,
  convertLeniently,
  createRuntime,
  findIssues,
  loadConfig,
  openRuntime,
  reload,
  runtimeOf,
} from '../../internal.js'
import { failure, isConfigError } from '../../report/error.js'
import type { Issue } from '../../report/issue.js'
import { isTree } from '../../tree/tree.js'
import { misuse } from '../options.js'

const FIRST_PAUSE = 500
const LONGEST_PAUSE = 10_000

/** What the page shows: a loaded configuration, or until a definition loads, its sources as they are. */
export class Subject {
  config?: Config
  /** Until `opened` settles it has read nothing. */
  runtime: Runtime
  readonly opened: Promise<void>
  readonly ready: Promise<Config>
  /** It has the definition's own `onWarning`, which a runtime that is being repaired does not. */
  private readonly first: Runtime
  private settle!: { resolve(config: Config): void; reject(error: unknown): void }
  private broken?: { basis: unknown[]; snapshot: Snapshot; issues: readonly Issue[] }
  private turn: Promise<unknown> = Promise.resolve()
  private isAbandoned = false

  constructor(private readonly given: Config | AnyDefinition) {
    this.ready = new Promise((resolve, reject) => {
      this.settle = { resolve, reject }
    })
    // Nobody has to wait for it.
    this.ready.catch(() => {})
    const loaded: Runtime | undefined = given && runtimeOf(given as Config)
    if (!loaded && !isTree(given))
      throw misuse(
        'the settings page needs a loaded configuration or a definition',
        'give it what loadConfig resolves to, or what defineConfig returns',
      )
    if (loaded && (given as Config).parent)
      throw misuse('the settings page cannot show a scope', 'give it the whole configuration')
    this.runtime = loaded ?? createRuntime(given as AnyDefinition)
    this.first = this.runtime
    if (loaded) this.adopt(given as Config)
    this.opened = loaded ? Promise.resolve() : this.open()
    this.opened.catch(this.settle.reject)
  }

  /** The values in use. */
  get running(): Snapshot {
    return this.runtime.snapshot ?? this.inspect().snapshot
  }

  /** As they would be after a restart. This is what the page edits. */
  get wanted(): Snapshot {
    return this.runtime.wanted ?? this.running
  }

  /** What keeps the configuration from loading. Nothing once it has. */
  get issues(): readonly Issue[] | undefined {
    return this.config ? undefined : this.inspect().issues
  }

  warn(issue: Issue): void {
    const runtime = this.config ? this.runtime : this.first
    runtime.warn(issue)
  }

  /** Runs work that writes, one piece at a time, and then loads the configuration if that has mended it. */
  change<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.turn.then(work).finally(() => this.runtime.snapshot && this.load())
    this.turn = result.catch(() => {})
    return result
  }

  /** Reads the sources again. They may well be invalid, which is no failure here. */
  async reread(): Promise<void> {
    await reload(this.runtime, [], {}).catch(() => {})
  }

  /** Gives up a set-up that has not finished. A configuration that has loaded stays open. */
  async abandon(): Promise<void> {
    this.isAbandoned = true
    await this.turn
    this.settle.reject(
      failure({ code: 'source', message: 'the settings page was closed before the configuration was valid' }),
    )
    if (!this.config) await close(this.runtime)
  }

  private async open(): Promise<void> {
    await this.load()
    if (this.config) return
    // The real load will give the warnings, once.
    this.runtime = await openRuntime(this.given as AnyDefinition, { watch: false, onWarning() {} })
    this.retry(FIRST_PAUSE)
  }

  /** Someone may mend a file by hand, and a store may come back. */
  private retry(pause: number): void {
    const attempt = async () => {
      if (this.config || this.isAbandoned) return
      await this.change(async () => void (this.config ?? (await this.reread()))).catch(this.settle.reject)
      this.retry(Math.min(pause * 1.5, LONGEST_PAUSE))
    }
    setTimeout(attempt, pause).unref()
  }

  private async load(): Promise<void> {
    if (this.config || this.isAbandoned) return
    const { runtime } = this
    try {
      this.adopt((await loadConfig(this.given as object, { exitOnError: false })) as Config)
    } catch (error) {
      if (isConfigError(error)) return
      throw error
    }
    await close(runtime)
  }

  private adopt(config: Config): void {
    this.config = config
    this.runtime = runtimeOf(config)
    this.settle.resolve(config)
  }

  private inspect(): NonNullable<Subject['broken']> {
    const { runtime, broken } = this
    const basis = runtime.current().results
    if (broken?.basis.every((result, index) => result === basis[index])) return broken
    const resolution = runtime.resolve()
    const values = convertLeniently(resolution)
    const snapshot = Object.assign(resolution, { values, converted: values })
    this.broken = { basis: [...basis], snapshot, issues: findIssues(runtime).issues }
    return this.broken
  }
}
