import { builtin } from '../../platform/builtin.js'
import type { Layer, SourceContext } from '../../sources/source.js'
import { pathId } from '../../tree/path.js'
import { StoreError } from '../errors.js'
import type { Call, JournalStore, JournalWrite, Snapshot } from '../store.js'
import { formatJournal, parseJournal, type StoredEntry } from './format.js'
import { compareLeaves } from './leaves.js'
import { forget, hide, hideSecrets, type Latest, listWithMaskedNames, scrubMessage, toStored } from './redaction.js'

/** Who says that they made a change, and why. */
export interface Author {
  by?: string | undefined
  message?: string | undefined
  /** The change holds a secret in plain text. */
  secret?: boolean | undefined
}

export type Entry = StoredEntry & { revision: number }

/** A store's history up to one of its states. */
export class Journal {
  constructor(
    /** Newest first. */
    readonly entries: readonly Entry[],
    readonly latest: Latest,
    /** The revision at which the store last wrote it. */
    readonly written: number,
  ) {}

  get revision(): number {
    return this.entries[0]?.revision ?? 0
  }

  /** The newest entry is of a change made with another tool, and the next save will record it. */
  get hasUnrecordedChange(): boolean {
    return this.revision > this.written
  }

  /** What became of a write that was made from `base`: its revision, or that it cannot work any more, or still may. */
  fateOf(id: string, base: Journal): number | 'beaten' | 'open' | undefined {
    const own = this.entries.find((entry) => entry.id === id)
    if (own) return own.revision
    if (this.revision === base.revision && this.written === base.written) return 'open'
    // Only if no entry since then has been dropped is it sure that the write had none.
    const reachesBack = (this.entries.at(-1)?.replaced ?? Number.POSITIVE_INFINITY) <= base.revision
    return reachesBack && this.revision > base.revision ? 'beaten' : undefined
  }
}

/** Reads a store's history, and works out what a save adds to it. */
export class JournalKeeper<Content> {
  constructor(
    private readonly store: JournalStore<Content>,
    private readonly limit: number,
    private readonly context: SourceContext,
  ) {}

  /** Gives `'newer'` if a save has come in since the snapshot was read. */
  async read(snapshot: Snapshot<Content>, layer: Layer, call: Call): Promise<Journal | 'newer'> {
    const { journal, revision } = await this.readRecorded(call)
    return revision > Number(snapshot.revision) ? 'newer' : this.catchUp(journal, snapshot, layer)
  }

  /** The history as it is stored, and a revision that the settings have reached. */
  async readRecorded(call: Call): Promise<{ journal: Journal; revision: number }> {
    const { text, revision } = await this.store.read(call)
    const stored = text === undefined ? { entries: [], latest: [] } : parseJournal(text)
    if (!stored) {
      const hint = `delete ${this.store.key} to start a new one`
      throw new StoreError('the history is damaged, or a later release of Varve wrote it', { hint })
    }
    const entries = stored.entries.map((entry) => ({ ...entry, revision: entry.revision ?? revision }))
    const latest = new Map(stored.latest.map((leaf) => [pathId(leaf.path), leaf]))
    return { journal: new Journal(entries, latest, entries[0]?.revision ?? 0), revision }
  }

  append(
    journal: Journal,
    current: Layer,
    next: Layer,
    { by, message, secret }: Author,
  ): JournalWrite & { id: string } {
    const [before, after] = [listWithMaskedNames(current), listWithMaskedNames(next)]
    const differences = compareLeaves(before, after)
    const latest = hideSecrets(next, journal.latest, this.context)
    // The engine knows of secrets that the source cannot, such as one that takes the place of another layer's.
    if (secret && !differences.some(({ path }) => latest.get(pathId(path))?.secret)) {
      for (const { path } of differences) if (latest.has(pathId(path))) latest.set(pathId(path), hide(path))
    }
    const id = builtin('node:crypto').randomUUID()
    const revision = journal.revision + 1
    const entry: StoredEntry = {
      revision: this.store.choosesRevisions ? undefined : revision,
      replaced: journal.revision,
      at: new Date().toISOString(),
      id,
      by: by && String(by),
      message: message && scrubMessage(String(message), [before, journal.latest], [after, latest]),
      changes: differences.map((change) => toStored(change, journal.latest, latest)),
    }
    const entries = [entry, ...journal.entries].slice(0, this.limit).map((one) => forget(one, latest))
    return { id, revision, replaces: journal.written, text: formatJournal({ entries, latest: [...latest.values()] }) }
  }

  /** Adds an entry for whatever has been changed without one. */
  private catchUp(journal: Journal, snapshot: Snapshot<Content>, layer: Layer): Journal {
    const latest = hideSecrets(layer, journal.latest, this.context)
    const known = new Map(
      [...journal.latest].map(([id, leaf]) => [id, latest.get(id)?.secret ? hide(leaf.path) : leaf]),
    )
    const rewritten = [...latest]
      .filter(
        ([id, { path, secret }]) =>
          secret && known.has(id) && this.store.wasWritten?.(snapshot.content, path, journal.revision),
      )
      .map(([, { path }]) => ({ path, previous: true, next: true }))
    const changes = [...compareLeaves(known, latest), ...rewritten].map((change) => toStored(change, known, latest))
    const entries = journal.entries.map((entry) => forget(entry, latest))
    const seen = Number(snapshot.revision)
    if (changes.length > 0 || (seen > journal.revision && entries.length > 0)) {
      const revision = Math.max(seen, journal.revision + 1)
      entries.unshift({ revision, replaced: journal.revision, at: new Date().toISOString(), changes })
    }
    return new Journal(entries, latest, journal.written)
  }
}
