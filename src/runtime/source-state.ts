import type { Setup } from '../definition/setup.js'
import * as inspecting from '../inspect/index.js'
import type { LoadedLayer } from '../layers/layer.js'
import type { ConfigError } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import { leafFields } from '../schema/field.js'
import { DEFAULT_ENCODING } from '../sources/files/encoding.js'
import type { Stamps } from '../sources/host.js'
import { isPending, layersIn, type Soon } from '../sources/list.js'
import type { Loaded, Source, SourceContext } from '../sources/source.js'
import type { Tree } from '../tree/tree.js'
import * as errors from './source-errors.js'

/** One attempt to read a source. */
export interface LoadResult {
  layers: readonly LoadedLayer[]
  warnings: Issue[]
  /** Why it could not be read. */
  issues?: readonly Issue[]
  loadedAt: number
  /** Counts the attempts, so that a slow one cannot take the place of one that began after it. */
  sequence: number
  /** Empty unless the configuration is watched. */
  files: Stamps
}

/** What a source needs from the configuration that it belongs to. */
export interface SourceOwner {
  setup: Setup
  /** The profiles that have selected something. */
  selected: Set<string>
  warn(issue: Issue): void
}

/** How a source is being asked. */
export interface LoadRequest {
  sync?: boolean
  prompted?: boolean
  beneath(): Soon<Tree>
}

let attempts = 0

/** One source's place in one configuration. */
export class SourceState {
  /** The result that the current values are made of. */
  accepted?: LoadResult
  /** The last result that was evaluated. It is not `accepted` if it failed or its values were refused. */
  latest?: LoadResult
  /** Why the current values lack this source's newest state. */
  error?: ConfigError
  /** Whether it has asked for the values beneath it. */
  usesBeneath = false
  /** The scope that added it with `reload({ mount })`, by `pathId`. */
  mountedBy?: string
  /** Settles once the load that is under way, if any, has ended. */
  loading?: Promise<unknown>
  /** Those of the newest load. They still grow while its layers are normalized, when `_FILE` variables are read. */
  files: Stamps = new Map()
  readonly context: SourceContext
  private request?: LoadRequest
  private warnings?: Issue[]
  private controller?: AbortController
  private isAborted = false

  constructor(
    readonly source: Source,
    owner: SourceOwner,
  ) {
    const { setup } = owner
    const state = this
    this.context = {
      name: setup.name,
      cwd: setup.cwd,
      env: setup.env,
      argv: setup.argv,
      profiles: setup.profiles,
      parsers: setup.parsers,
      limits: setup.limits,
      local: setup.local ?? true,
      schema: setup.schema?.root,
      host: setup.host,
      isCheck: setup.isCheck,
      encoding: Reflect.get(setup, DEFAULT_ENCODING),
      get fields() {
        return leafFields(setup.schema?.root)
      },
      get prefixes() {
        return setup.prefixes
      },
      get sync() {
        return state.request?.sync ?? false
      },
      get prompted() {
        return state.request?.prompted ?? false
      },
      // Made on first use, since local sources have no need of one.
      get signal() {
        state.controller ??= new AbortController()
        if (state.isAborted) state.controller.abort()
        return state.controller.signal
      },
      isSecret: (path, value) => inspecting.isMaskedKey(setup, path, value),
      warn: (issue) => (this.warnings ? void this.warnings.push(issue) : owner.warn(issue)),
      selected: (profile) => void owner.selected.add(profile),
      beneath: () => {
        this.usesBeneath = true
        return this.request?.beneath() ?? {}
      },
      dependOn: (path) => {
        const files = setup.watch && setup.host.files
        if (files && !this.files.has(path)) this.files.set(path, files.stamp(path))
      },
    }
  }

  /** What the current values are made of; before there are any, what was read. */
  get inUse(): LoadResult {
    return (this.accepted ?? this.latest) as LoadResult
  }

  /** Whether its newest result is in use, could not be read, or was read and is not in use. */
  get phase(): 'current' | 'unreadable' | 'refused' {
    if (this.latest?.issues) return 'unreadable'
    return this.latest === this.inUse ? 'current' : 'refused'
  }

  /** Reads the source. A failure is part of the result, never thrown. */
  load(request: LoadRequest): Soon<LoadResult> {
    const result: LoadResult = { layers: [], warnings: [], loadedAt: 0, sequence: ++attempts, files: new Map() }
    this.request = request
    this.warnings = result.warnings
    this.files = result.files
    try {
      const loaded = this.source.load(this.context)
      if (!isPending(loaded)) return this.finish(request, result, loaded)
      if (request.sync) return this.finish(request, result, undefined, errors.cannotWait(this.source, loaded))
      this.loading = Promise.resolve(loaded)
        .then((late) => this.finish(request, result, late))
        .catch((error) => this.finish(request, result, undefined, errors.describeThrow(this.source, error)))
      return this.loading as Promise<LoadResult>
    } catch (error) {
      return this.finish(request, result, undefined, errors.describeThrow(this.source, error))
    }
  }

  nameLayers(loaded: Loaded): LoadedLayer[] {
    const layers = []
    for (const layer of layersIn(loaded)) layers.push({ name: layer.name ?? this.source.name, layer })
    return layers
  }

  abort(): void {
    this.isAborted = true
    this.controller?.abort()
  }

  private finish(request: LoadRequest, result: LoadResult, loaded: Loaded, issues?: readonly Issue[]): LoadResult {
    // A load that was given up may end in the middle of a later one.
    if (this.request === request) this.request = this.warnings = this.loading = undefined
    result.layers = this.nameLayers(loaded)
    result.issues = issues
    result.loadedAt = Date.now()
    return result
  }
}
