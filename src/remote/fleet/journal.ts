import { builtin } from '../../platform/builtin.js'
import { maskUrls, scrubber } from '../../report/mask.js'
import type { Layer, SourceContext } from '../../sources/source.js'
import { pathId } from '../../tree/path.js'
import { forEachLeaf } from '../../tree/tree.js'
import { StoreError } from '../errors.js'
import type { Call, JournalStore, JournalWrite, Snapshot } from '../store.js'
import { formatJournal, parseJournal, type StoredChange, type StoredEntry, type StoredLeaf } from './format.js'
import { compareLeaves, type LeafChange, listLeaves } from './leaves.js'
import { findSecrets } from './secrecy.js'

/** Who says that they made a change, and why. */
export interface Author {
  by?: string | undefined
  message?: string | undefined
  /** The change holds a secret in plain text. */
  secret?: boolean | undefined
}

export type Entry = StoredEntry & { revision: number }

type Latest = Map<string, StoredLeaf>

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
    const { text, revision } = await this.store.read(call)
    if (revision > Number(snapshot.revision)) return 'newer'
    const stored = text === undefined ? { entries: [], latest: [] } : parseJournal(text)
    if (!stored) {
      const hint = `delete ${this.store.key} to start a new one`
      throw new StoreError('the history is damaged, or a later release of Varve wrote it', { hint })
    }
    const entries = stored.entries.map((entry) => ({ ...entry, revision: entry.revision ?? revision }))
    const recorded = new Journal(
      entries,
      new Map(stored.latest.map((leaf) => [pathId(leaf.path), leaf])),
      entries[0]?.revision ?? 0,
    )
    return this.catchUp(recorded, snapshot, layer)
  }

  append(
    journal: Journal,
    current: Layer,
    next: Layer,
    { by, message, secret }: Author,
  ): JournalWrite & { id: string } {
    const [before, after] = [listLeaves(current.values), listLeaves(next.values)]
    const differences = compareLeaves(before, after)
    const latest = this.hideSecrets(next, journal.latest)
    // The engine knows of secrets that the source cannot, such as one that takes the place of another layer's.
    if (secret && !differences.some(({ path }) => latest.get(pathId(path))?.secret)) {
      for (const { path } of differences) if (latest.has(pathId(path))) latest.set(pathId(path), hidden(path))
    }
    const texts: string[] = []
    for (const [leaves, known] of [
      [before, journal.latest],
      [after, latest],
    ] as const) {
      for (const [id, { value }] of leaves)
        if (known.get(id)?.secret) forEachLeaf(value, (text) => texts.push(String(text)))
    }
    const scrub = (text: string | undefined) =>
      text && maskUrls(scrubber(texts.filter(({ length }) => length > 3))(text))
    const id = builtin('node:crypto').randomUUID()
    const revision = journal.revision + 1
    const entry: StoredEntry = {
      revision: this.store.choosesRevisions ? undefined : revision,
      replaced: journal.revision,
      at: new Date().toISOString(),
      id,
      by: by && maskUrls(by),
      message: scrub(message),
      changes: differences.map((change) => toStored(change, journal.latest, latest)),
    }
    const entries = [entry, ...journal.entries].slice(0, this.limit).map((one) => forget(one, latest))
    return { id, revision, replaces: journal.written, text: formatJournal({ entries, latest: [...latest.values()] }) }
  }

  /** Adds an entry for whatever has been changed without one. */
  private catchUp(journal: Journal, snapshot: Snapshot<Content>, layer: Layer): Journal {
    const latest = this.hideSecrets(layer, journal.latest)
    const known = new Map(
      [...journal.latest].map(([id, leaf]) => [id, latest.get(id)?.secret ? hidden(leaf.path) : leaf]),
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

  /** A key that has been a secret stays one for as long as it is there. */
  private hideSecrets(layer: Layer, earlier: Latest): Latest {
    const isSecret = findSecrets(layer, this.context)
    const leaves: Latest = listLeaves(layer.values)
    for (const [id, { path, value }] of leaves)
      if (earlier.get(id)?.secret || isSecret(path, value)) leaves.set(id, hidden(path))
    return leaves
  }
}

function hidden(path: StoredLeaf['path']): StoredLeaf {
  return { path, value: true, secret: true }
}

function toStored(change: LeafChange, before: Latest, after: Latest): StoredChange {
  const id = pathId(change.path)
  return before.get(id)?.secret || after.get(id)?.secret ? withoutValues(change) : change
}

/** A key that has become a secret, as by a new schema, loses its values in the earlier entries too. */
function forget<One extends StoredEntry>(entry: One, latest: Latest): One {
  const changes = entry.changes.map((change) =>
    latest.get(pathId(change.path))?.secret ? withoutValues(change) : change,
  )
  return { ...entry, changes }
}

function withoutValues({ path, previous, next }: StoredChange): StoredChange {
  return {
    path,
    previous: previous === undefined ? undefined : true,
    next: next === undefined ? undefined : true,
    secret: true,
  }
}
