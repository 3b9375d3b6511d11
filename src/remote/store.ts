import type { Issue, Origin } from '../report/issue.js'
import type { Revision } from '../sources/fleet.js'
import type { Layer, SourceContext } from '../sources/source.js'
import type { Edit } from '../tree/edit.js'
import type { Segment } from '../tree/path.js'

/** One configuration's way to one store. Timeouts, retries, and what the engine is told are the session's work. */
export interface Store<Content> {
  /** The store as a whole, for errors. */
  readonly origin: Origin
  /** The interval for a source with no `poll` option. */
  readonly poll: number
  /** What the store holds now. If that is what `known` holds, the result has the very same `content`. */
  read(known: Snapshot<Content> | undefined, call: Call): Promise<Snapshot<Content>>
  layerOf(content: Content, earlier?: Parsed<Content>): Layer | undefined
  isEmpty?(content: Content): boolean
  /** Judges the step from what the store last held. Throws if it has lost that by accident, and may give a warning. */
  findLoss?(last: Partial<Mark>, next: Snapshot<Content>, call: Call): Promise<Issue | undefined>
  /** The layer of a store that holds nothing yet. */
  blank(): Layer
  /** Works out how to apply the edits to `base`. Gives nothing if they would change nothing. */
  prepare(base: Snapshot<Content>, edits: readonly Edit[]): Change<Content> | undefined
  /** Keeps the follower up to date until its signal aborts. Default: polling. */
  follow?(follower: Follower<Content>): Promise<unknown>
  readonly journal?: JournalStore<Content>
  readonly reports?: ReportStore
  close?(): void
}

/** Which state of the settings a store is in. */
export interface Mark {
  readonly revision: Revision
  /** Equal for all who have read the same state, even where they could not agree on its revision. */
  readonly state: string
  /** Which store it is, where another may take its address. */
  readonly cluster?: string | undefined
}

export interface Snapshot<Content> extends Mark {
  /** Higher in a later snapshot. It settles the order of reads that overlap. */
  readonly sequence: number
  readonly content: Content
}

export interface Parsed<Content> {
  readonly content: Content
  readonly layer: Layer | undefined
}

export interface Change<Content> {
  /** The store's layer afterwards. */
  readonly layer: Layer
  /** Makes the change and writes the journal, all at once, if neither has changed since it was read. */
  swap(call: Call, journal?: JournalWrite): Promise<{ revision: Revision | undefined } | false>
  /** Whether a later snapshot proves that a swap with no answer did not work. */
  wasBeaten?(later: Snapshot<Content>): boolean
}

/** Where a store keeps its history, as one text. */
export interface JournalStore<Content> {
  readonly key: string
  /** The store gives out revisions itself, so an entry cannot know its own before it is written. */
  readonly choosesRevisions: boolean
  /** With a revision that the settings have reached: if the store chooses them, the one that wrote the text. */
  read(call: Call): Promise<{ text: string | undefined; revision: number }>
  /** Whether a key was written after a revision, where the store can tell. */
  wasWritten?(content: Content, path: readonly Segment[], since: number): boolean
}

export interface JournalWrite {
  readonly text: string
  /** The revision of the text that it replaces, or 0. */
  readonly replaces: number
  /** The revision to make, where the store does not choose. */
  readonly revision: number
}

/** Where a store keeps the reports of running processes. Each expires `ttl` milliseconds after it was last renewed. */
export interface ReportStore {
  put(report: ReportText, call: Call): Promise<void>
  /** Puts it again if it has expired. */
  renew(report: ReportText, call: Call): Promise<void>
  remove(id: string, call: Call): Promise<void>
  list(call: Call, options: { withTimes: boolean }): Promise<{ id: string; text: string; seenAt: Date }[]>
}

export interface ReportText {
  readonly id: string
  readonly text: string
  readonly ttl: number
}

/** One load, save or check. */
export interface Call {
  /** Aborts when the time is up or the configuration closes. */
  readonly signal: AbortSignal
  /** The time for the whole call, in milliseconds. */
  readonly timeout: number
}

/** The side of a session that a watcher works with. */
export interface Follower<Content> {
  readonly context: SourceContext
  readonly timeout: number
  readonly poll: number
  readonly snapshot: Snapshot<Content> | undefined
  /** The last read failed. */
  readonly isFailing: boolean
  /** Reads the store and tells the engine of a change, a failure or a recovery. Gives whether the read worked. */
  check(): Promise<boolean>
  /** Takes a snapshot that the store has pushed. */
  advance(snapshot: Snapshot<Content>): void
}
