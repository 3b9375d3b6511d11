import { type ConfigError, isConfigError, messageOf } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import { leafFields } from '../schema/field.js'
import { isPending, layersIn, type Soon } from '../sources/list.js'
import type { Loaded, Source, SourceContext } from '../sources/source.js'
import type { Tree } from '../tree/tree.js'
import * as explain from './explain/index.js'
import * as stamp from './live/stamp.js'
import type { Reading } from './pipeline/snapshot.js'
import type { Setup } from './setup.js'

/** One attempt to read a source. */
export interface Read {
  readings: readonly Reading[]
  warnings: Issue[]
  /** Why it could not be read. */
  issues?: readonly Issue[]
  loadedAt: Date
  /** Empty unless the configuration is watched. */
  files: Files
}

/** The files that something was read from, each with its stamp from just before. */
export type Files = Map<string, string>

/** What a slot needs from the configuration that it belongs to. */
export interface SlotOwner {
  setup: Setup
  /** The profiles that have selected something. */
  selected: Set<string>
  warn(issue: Issue): void
}

/** How a source is being asked. */
interface Request {
  sync?: boolean
  prompted?: boolean
  beneath(): Soon<Tree>
}

/** Thrown into a source that asks for the values beneath it when one of those sources has failed. */
export const NOTHING_BENEATH = new Error('a source beneath this one could not be read')

const IDLE: Request = { beneath: () => ({}) }

/** One source's place in one configuration. */
export class Slot {
  /** The read that the current values are made of. */
  kept?: Read
  /** The last read that was judged. It is not `kept` if it failed or its values were refused. */
  latest?: Read
  /** Why the current values lack this source's newest state. */
  error?: ConfigError
  /** Whether it has asked for the values beneath it. */
  usesBeneath = false
  readonly context: SourceContext
  private request = IDLE
  private warnings?: Issue[]
  /** Those of the newest read. They still grow when its layers are bound, which is when `_FILE` variables are read. */
  files: Files = new Map()
  private controller?: AbortController
  private isAborted = false

  constructor(
    readonly source: Source,
    owner: SlotOwner,
  ) {
    const { setup } = owner
    const { name, cwd, env, argv, profiles, parsers, limits, local = true } = setup
    const slot = this
    this.context = {
      ...{ name, cwd, env, argv, profiles, parsers, limits, local, schema: setup.schema?.root },
      get fields() {
        return leafFields(setup.schema?.root)
      },
      get prefixes() {
        return setup.prefixes
      },
      get sync() {
        return slot.request.sync ?? false
      },
      get prompted() {
        return slot.request.prompted ?? false
      },
      // Made on first use, since local sources have no need of one.
      get signal() {
        slot.controller ??= new AbortController()
        if (slot.isAborted) slot.controller.abort()
        return slot.controller.signal
      },
      isSecret(path, value) {
        return explain.isSecretKey(setup, path, value)
      },
      warn: (issue) => (this.warnings ? void this.warnings.push(issue) : owner.warn(issue)),
      selected: (profile) => void owner.selected.add(profile),
      beneath: () => {
        this.usesBeneath = true
        return this.request.beneath()
      },
      dependOn: (path) => {
        if (!setup.watch || this.files.has(path)) return
        this.files.set(path, stamp.stampBeforeReading(path))
      },
    }
  }

  /** What the current values are made of; before there are any, what was read. */
  get inUse(): Read {
    return (this.kept ?? this.latest) as Read
  }

  /** Reads the source. A failure is part of the result, never thrown. */
  read(request: Request): Soon<Read> {
    const warnings: Issue[] = []
    const files: Files = new Map()
    const finish = (readings: readonly Reading[], issues?: readonly Issue[]): Read => {
      // A read that was given up may end in the middle of a later one.
      if (this.request === request) [this.request, this.warnings] = [IDLE, undefined]
      return { readings, warnings, issues, files, loadedAt: new Date() }
    }
    const succeed = (loaded: Loaded) =>
      finish(layersIn(loaded).map((layer) => ({ name: layer.name ?? this.source.name, layer })))
    const fail = (error: unknown) => finish([], this.issuesOf(error))
    this.request = request
    this.warnings = warnings
    this.files = files
    try {
      const loading = this.source.load(this.context)
      if (!isPending(loading)) return succeed(loading)
      if (!request.sync) return Promise.resolve(loading).then(succeed).catch(fail)
      loading.then(undefined, () => {})
      const issue = this.issue('is asynchronous, so loadConfigSync cannot wait for it')
      return finish([], [{ ...issue, hint: 'use await loadConfig(...)' }])
    } catch (error) {
      return fail(error)
    }
  }

  abort(): void {
    this.isAborted = true
    this.controller?.abort()
  }

  /** The issues that something thrown by this source stands for. */
  issuesOf(error: unknown, verb = 'read'): readonly Issue[] {
    if (error === NOTHING_BENEATH) return []
    return isConfigError(error) ? error.issues : [this.issue(`could not be ${verb}: ${messageOf(error)}`)]
  }

  private issue(complaint: string): Issue {
    const { name } = this.source
    return { code: 'source', path: '', message: `the source ${name} ${complaint}`, origin: { source: name } }
  }
}
