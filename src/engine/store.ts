import { ConfigError, messageOf } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import { maskUrls } from '../report/mask.js'
import * as text from '../report/text.js'
import { conventions } from '../sources/conventions.js'
import { after, all, flatten, type Soon } from '../sources/list.js'
import { prefixesOf } from '../sources/names/spell.js'
import type { SourceList } from '../sources/source.js'
import { type Path, pathId, type Segment } from '../tree/path.js'
import type { Tree } from '../tree/tree.js'
import { guarded } from './guarded.js'
import type { Live } from './live/live.js'
import * as scrub from './live/scrub.js'
import { assemble, type RunOptions, roughValues, runPipeline } from './pipeline/run.js'
import type { Reading, Snapshot } from './pipeline/snapshot.js'
import type { Setup } from './setup.js'
import { NOTHING_BENEATH, type Read, Slot, type SlotOwner } from './slot.js'

/** What a snapshot is made from. */
export interface Inputs {
  slots: readonly Slot[]
  /** One for each slot. */
  reads: readonly Read[]
  /** What `set` holds. */
  memory?: Reading
}

/** Gives one slot's read, new or old. */
type Reader = (slot: Slot, beneath: () => Soon<Tree>) => Soon<Read>

/** A configuration's state: its sources, what they gave, and the snapshot made of that. */
export class Store implements SlotOwner {
  slots: readonly Slot[]
  memory?: Reading
  /** There is none until the first valid load. */
  snapshot?: Snapshot
  /** What is needed only once a configuration changes or is listened to. */
  live?: Live
  readonly selected = new Set<string>()
  /** Warnings that came up outside a load. */
  lateWarnings: readonly Issue[] = []
  private readonly caches = new Map<string, Map<Path, unknown>>()

  constructor(
    readonly setup: Setup,
    sources: SourceList = setup.sources ?? conventions(),
  ) {
    this.slots = this.slotsFor(sources)
    setup.prefixes = prefixesOf(
      setup.name,
      this.slots.map(({ source }) => source),
    )
  }

  slotsFor(sources: SourceList): Slot[] {
    const { context } = new Slot(conventions(), this)
    return flatten(sources, context).map((source) => new Slot(source, this))
  }

  /** Reads sources concurrently; one that asks for the values beneath it waits for them. */
  read(slots: readonly Slot[], reader: Reader = (slot, beneath) => slot.read({ beneath })): Soon<Read[]> {
    const reads: Soon<Read>[] = []
    for (const [index, slot] of slots.entries()) {
      reads.push(reader(slot, () => after(all(reads.slice(0, index)), (lower) => this.valuesOf(lower))))
    }
    return all(reads)
  }

  /** The snapshot that these inputs would give. Changes nothing, and throws a `ConfigError` if they are not valid. */
  evaluate({ slots, reads, memory }: Inputs, { previous, pins }: Pick<RunOptions, 'previous' | 'pins'> = {}): Snapshot {
    const highestUnread = reads.findLastIndex((read) => read.issues)
    const issues = reads.flatMap((read) => read.issues ?? [])
    const above = reads.slice(0, highestUnread).reduce((count, read) => count + read.readings.length, 0)
    // One that could not be read may fail again when it is asked for its file.
    const preferred = slots.find((slot, index) => slot.source.preferred && !reads[index]?.issues)
    return runPipeline(this.setup, readingsOf({ reads, memory }), {
      previous,
      pins,
      warnings: [...reads.flatMap(warningsOf), ...(highestUnread < 0 ? this.idleProfiles() : [])],
      unread: highestUnread < 0 ? undefined : { issues: unique(issues), above },
      fileToEdit: () =>
        preferred &&
        (reads[slots.indexOf(preferred)]?.readings[0]?.name ?? preferred.source.blank?.(preferred.context).name),
    })
  }

  /** Makes a snapshot the current one, and tells those who listen. Settles once each new layer has been told too. */
  commit({ slots, reads, memory }: Inputs, snapshot: Snapshot): Soon<unknown> {
    const previous = this.snapshot
    const fresh: Reading[] = []
    for (const [index, slot] of slots.entries()) {
      const read = reads[index] as Read
      if (read === slot.kept) continue
      for (const reading of read.readings) if (reading.layer.accepted) fresh.push(reading)
      slot.kept = slot.latest = read
      slot.error = undefined
    }
    // Only here may `onWarning` stop anything: by throwing, it refuses to let the program start.
    if (!previous) for (const warning of snapshot.warnings) this.announce(warning)
    this.slots = slots
    this.memory = memory
    this.snapshot = snapshot
    this.clearCaches()
    if (previous) {
      this.live?.listeners.changed(previous, snapshot)
      const known = new Set(previous.warnings.map(warningId))
      for (const warning of snapshot.warnings) if (!known.has(warningId(warning))) this.announceSafely(warning)
    }
    return all(
      fresh.map(({ name, layer }) =>
        guarded(
          () => layer.accepted?.(),
          (reason) => this.warnOfThrow(`the source ${name}`, reason),
        ),
      ),
    )
  }

  /** The inputs of the current snapshot. */
  current(): Inputs {
    return { slots: this.slots, reads: this.slots.map((slot) => slot.inUse), memory: this.memory }
  }

  /** What `get` has looked up in the current snapshot, for all the views of one key. */
  cacheAt(at: readonly Segment[]): Map<Path, unknown> {
    const cache = this.caches.get(pathId(at)) ?? new Map()
    this.caches.set(pathId(at), cache)
    return cache
  }

  clearCaches(): void {
    for (const cache of this.caches.values()) cache.clear()
    this.caches.clear()
  }

  warn(issue: Issue): void {
    const others = this.lateWarnings.filter((other) => warningId(other) !== warningId(issue))
    this.lateWarnings = [...others, issue].slice(-MOST_LATE_WARNINGS)
    this.announceSafely(issue)
  }

  /** Reports that code which is not ours threw where nobody could catch it. */
  warnOfThrow(who: string, error: unknown, ...earlier: Snapshot[]): void {
    const reason = scrub.withoutSecrets(messageOf(error), this.snapshot, ...earlier)
    this.warn({ code: 'source', path: '', message: `${who} threw: ${reason}` })
  }

  private announce(warning: Issue): unknown {
    return this.setup.onWarning ? this.setup.onWarning(warning) : this.emit(warning)
  }

  private announceSafely(warning: Issue): void {
    guarded(
      () => this.announce(warning),
      () => this.emit(warning),
    )
  }

  private emit(warning: Issue): void {
    const { name } = this.setup
    process.emitWarning(`${name ? `${name}: ` : ''}${text.formatWarning(warning)}`, 'ConfigWarning')
  }

  private valuesOf(reads: readonly Read[]): Tree {
    if (reads.some((read) => read.issues)) throw NOTHING_BENEATH
    return roughValues(assemble(this.setup, readingsOf({ reads })))
  }

  private idleProfiles(): Issue[] {
    const { profiles, profileVariable: variable } = this.setup
    return (variable ? profiles.filter((profile) => !this.selected.has(profile)) : []).map((profile) => ({
      code: 'unknown',
      path: '',
      message: `${variable} names the profile ${profile}, which selects no file or source`,
      origin: { source: 'env', variable },
      hint: 'Check its spelling',
    }))
  }
}

// A process may run for years.
const MOST_LATE_WARNINGS = 100

export function readingsOf({ reads, memory }: Pick<Inputs, 'reads' | 'memory'>): Reading[] {
  return [...reads.flatMap((read) => read.readings), ...(memory ? [memory] : [])]
}

/** Why a read holds an old copy, if it does. */
export function stalenessOf({ readings }: Read): Issue[] {
  return readings.flatMap(({ name, layer: { stale } }): Issue[] => {
    if (!stale) return []
    const reason =
      stale instanceof ConfigError ? stale.issues.map(({ message }) => message).join('; ') : messageOf(stale)
    return [
      { code: 'stale', path: '', message: maskUrls(`${name} is an old copy: ${reason}`), origin: { source: name } },
    ]
  })
}

function warningsOf(read: Read): Issue[] {
  return [...read.warnings, ...stalenessOf(read)]
}

// Without the line, so that an edit above an unknown key does not announce it again.
function warningId({ code, path, message, origin }: Issue): string {
  return `${code} ${path} ${message} ${origin?.source}`
}

// Several sources may stumble over one file, such as the mapping of variables.
function unique(issues: readonly Issue[]): Issue[] {
  return [...new Map(issues.map((issue) => [JSON.stringify(issue), issue])).values()]
}
