import type { FileWatchOptions, Stamps } from '../../sources/host.js'
import { FolderEvents } from './folder-events.js'
import { CLOCK_STEP, isBlank, isFolder, stampOf } from './stamp.js'

// Many writers empty or remove a file before they fill it.
const BLANK_WAIT = 1000
// A file that never rests is still read this often.
const LONGEST_WAIT = 2000
const QUICK_POLL = 500
// Network and container file systems may accept a watch and then send nothing.
const SLOW_POLL = 5000

/**
 * Says when files differ from what was read and have come to rest. Events only make it look, and it speaks again
 * for as long as they differ, so neither a lost event nor a read that is thrown away can lose a change.
 */
export class FileWatcher {
  private readonly events = new FolderEvents(
    () => this.lookSoon(),
    () => this.pollEvery(QUICK_POLL),
  )
  /** Each file's stamp at the last look, and when they were last all at rest. */
  private seen: Stamps = new Map()
  private rested: Stamps = new Map()
  private restlessSince?: number
  private blankSince?: number
  private waiting?: NodeJS.Timeout
  private soon?: NodeJS.Timeout
  private poll?: { timer: NodeJS.Timeout; interval: number }
  private isStopped = false

  constructor(
    private readonly reads: () => readonly Stamps[],
    private readonly onRest: () => void,
    private readonly options: FileWatchOptions,
  ) {
    this.pollEvery(options.poll === true ? QUICK_POLL : options.poll || SLOW_POLL)
    this.refresh()
  }

  /** Follows the files that the reads depend on now. */
  refresh(): void {
    if (this.isStopped) return
    const files = this.reads().flatMap((read) => [...read])
    this.seen = new Map(files.map(([path, stamp]) => [path, this.seen.get(path) ?? stamp]))
    this.events.watch([...this.seen].map(([path, stamp]) => ({ path, isFolder: isFolder(stamp) })))
    // Whatever happened before the watches were in place sent no event.
    this.look()
  }

  /** Whether a read is older than the state in which its files came to rest. */
  isOutdated(read: Stamps): boolean {
    return differences(read, this.rested).length > 0
  }

  /** Whether the files of a read that has just ended are still as they came to rest, so that none was half written. */
  isWhole(read: Stamps): boolean {
    return [...read].every(([path, stamp]) => stampOf(path) === (this.rested.get(path) ?? stamp))
  }

  stop(): void {
    this.isStopped = true
    for (const timer of [this.waiting, this.soon, this.poll?.timer]) clearTimeout(timer)
    this.events.watch([])
  }

  // One write sends several events.
  private lookSoon(): void {
    this.soon ??= setTimeout(() => {
      this.soon = undefined
      this.refresh()
    }, 1).unref()
  }

  private look(): void {
    const hasMoved = this.restamp()
    if (hasMoved || !this.waiting) this.wait(hasMoved)
  }

  /** Says whether anything has changed since the last look. */
  private restamp(): boolean {
    const before = this.seen
    this.seen = new Map([...before.keys()].map((path) => [path, stampOf(path)]))
    return differences(before, this.seen).length > 0
  }

  /** Starts the wait for rest anew, if there is anything to wait for. */
  private wait(hasMoved: boolean): void {
    clearTimeout(this.waiting)
    this.waiting = undefined
    const news = this.reads().flatMap((read) => differences(read, this.seen))
    const now = performance.now()
    this.restlessSince = news.length > 0 ? (this.restlessSince ?? now) : undefined
    this.blankSince = news.some(isBlank) ? (this.blankSince ?? now) : undefined
    if (this.restlessSince === undefined) return

    const { debounce = 50 } = this.options
    const grace = this.blankSince === undefined ? 0 : this.blankSince + BLANK_WAIT - now
    if (grace <= 0 && now - this.restlessSince > Math.max(LONGEST_WAIT, debounce * 4)) {
      this.rest()
      return
    }
    const delay = Math.max(debounce, grace, hasMoved ? 0 : CLOCK_STEP)
    this.waiting = setTimeout(() => (this.restamp() ? this.wait(true) : this.rest()), delay).unref()
  }

  private rest(): void {
    this.waiting = this.restlessSince = this.blankSince = undefined
    this.rested = this.seen
    this.onRest()
  }

  private pollEvery(interval: number): void {
    if (this.isStopped || (this.poll && this.poll.interval <= interval)) return
    clearInterval(this.poll?.timer)
    this.poll = { timer: setInterval(() => this.look(), interval).unref(), interval }
  }
}

/** The newer stamps of those files that have another. */
function differences(older: Stamps, newer: Stamps): string[] {
  return [...older].flatMap(([path, stamp]) =>
    (newer.get(path) ?? stamp) === stamp ? [] : (newer.get(path) as string),
  )
}
