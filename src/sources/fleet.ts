import type { IssueCode } from '../report/issue.js'
import type { Segment } from '../tree/path.js'
import type { Layer, SourceContext } from './source.js'

/** Which state of a store's settings this is. A number counts up; a text is a digest or an ETag. */
export type Revision = number | string

/** One change to a source that keeps a history. */
export interface HistoryEntry {
  /** The revision that the change made. */
  revision: number
  /** When it was saved, by the writer's clock. For a change made with another tool: when it was noticed. */
  at: Date
  /** Who says that they made it. A change made with another tool has no author. */
  by?: string
  message?: string
  /** An added key has no `previous`, and a removed one no `next`. A secret is `[secret]`. */
  changes: { path: string; previous: unknown; next: unknown }[]
}

/** A watching process, as it last reported itself. */
export interface Instance {
  /** Random, and new with each load of the configuration. */
  id: string
  /** The name that it was given in the `report` option. */
  instance: string
  /** The revision whose values it uses. */
  revision: Revision | undefined
  /** Why it does not use a newer revision that it has seen. */
  refused?: { code: IssueCode; path: string }[]
  /** The keys whose new values wait for a restart. */
  pending: string[]
  /** When it last showed that it is alive. */
  seenAt: Date
}

/** What a source's store keeps besides the settings. @internal */
export interface Fleet {
  /** Which of the two options the source was given. */
  readonly history: boolean
  readonly report: boolean
  open(context: SourceContext): FleetSession
}

/** One configuration's way to that. Paths are the schema's, below the key where the source is mounted. @internal */
export interface FleetSession {
  /** Newest first. */
  history(): Promise<{ entries: SourceEntry[]; hasUnrecordedChange: boolean }>
  /** Gives the secrets that it has left as they are. */
  rollback(
    revision: number,
    options: RestoreOptions,
  ): Promise<{ revision: Revision; kept: SourcePath[]; isChanged: boolean }>
  /** The revision that this configuration's last save made, unless it changed nothing. */
  readonly savedRevision: Revision | undefined
  /** Those of its keys that another writer has changed since. */
  findOverwritten(): Promise<SourcePath[]>
  /** Undoes the last save, and fails with a conflict if one of its keys has been changed since. */
  takeBack(options: RestoreOptions): Promise<Revision | undefined>
  /** The reports by name, and the revision that the store is at. Without times, `seenAt` may be that of the call. */
  instances(options?: { withTimes: boolean }): Promise<{ newest: Revision; instances: InstanceReport[] }>
  /** The reports alone, in one request and without times. */
  peekInstances(): Promise<InstanceReport[]>
  /** Says from now on, and in the background, what this process runs. */
  report(state: RunningState): void
  /** Settles once the report is withdrawn, or that has failed. */
  stopReporting(): Promise<void>
}

/** @internal */
export type SourcePath = readonly Segment[]

/** @internal */
export interface SourceEntry extends Omit<HistoryEntry, 'changes'> {
  changes: { path: SourcePath; previous: unknown; next: unknown }[]
}

/** @internal */
export interface RestoreOptions {
  by?: string | undefined
  message?: string | undefined
  /** Throws unless the source may come to hold `next` in place of `current`. */
  verify(next: Layer, current: Layer): void | Promise<void>
}

/** @internal */
export interface RunningState {
  /** The source's layer among the values in use. */
  layer: Layer | undefined
  /** The newest layer that it has given, and why that is not in use. */
  judged: Layer | undefined
  issues: readonly { code: IssueCode; path: string }[]
  pending: string[]
  /** The keys that a higher layer decides. */
  shadowed: string[]
  /** The keys that are sealed, or that its schema lacks. */
  ignored: string[]
}

/** @internal */
export interface InstanceReport extends Instance {
  /** The revision that `refused` is about. */
  refusedRevision?: Revision
  /** It uses what the store holds. Only `instances` finds that out. */
  isNewest: boolean
  shadowed: string[]
  ignored?: string[]
}
