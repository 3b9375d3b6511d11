import type { IssueCode } from '../report/issue.js'

/** Which state of a store's settings this is. With `history` it counts up; otherwise it may be a digest or an ETag. */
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
  /** As the store holds them, so text for etcd. A key that was added has no `previous`, and one that was removed no `next`. */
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

/** What a store knows of its own past, and of the processes that follow it. */
export interface Fleet {
  history?(context: unknown): Promise<unknown>
  instances?(context: unknown): Promise<unknown>
}
