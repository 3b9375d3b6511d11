import { messageOf } from '../../report/error.js'
import { resolvePath } from '../files/paths.js'
import type { Source, SourceContext } from '../source.js'
import { backoff, startTimer } from '../timing.js'
import { type Copy, encodeCopy, readCopy, writeCopy } from './file.js'
import { describeFailure } from './reasons.js'

/** Keeps one source's copy in its file. No fault of the file stops a load: each is a warning. */
export class DiskCopy {
  private readonly path: string
  private readonly identity: string
  private newest: Copy | undefined
  private writing: Promise<void> = Promise.resolve()
  private lastFault: string | undefined
  private retryTimer: NodeJS.Timeout | undefined

  constructor(
    private readonly file: string,
    private readonly source: Source,
    private readonly context: SourceContext,
    private readonly warn: (message: string, hint?: string) => void,
  ) {
    this.path = resolvePath(context.cwd, file)
    this.identity = source.identity ?? source.name
    context.signal.addEventListener('abort', () => clearTimeout(this.retryTimer), { once: true })
  }

  read(): Copy | undefined {
    try {
      const copy = readCopy(this.path, this.identity, this.context)
      const { remote } = this.source
      if (!copy || !remote) return copy
      // The secrets that a store may refer to are those of today's definition, not of the day that the file was written.
      return { ...copy, layers: copy.layers.map((layer) => ({ ...layer, isRemote: true, resolve: remote.resolve })) }
    } catch (error) {
      this.warn(`the cache ${this.file} is ignored, since ${messageOf(error)}`, 'The next good load replaces it')
      return undefined
    }
  }

  /** Settles after the first try. One that fails is repeated until it works, or a newer copy takes its place. */
  write(copy: Copy): Promise<void> {
    this.newest = copy
    clearTimeout(this.retryTimer)
    return this.enqueue(copy, 0)
  }

  private enqueue(copy: Copy, failures: number): Promise<void> {
    this.writing = this.writing.then(() => (copy === this.newest ? this.tryWrite(copy, failures) : undefined))
    return this.writing
  }

  private async tryWrite(copy: Copy, failures: number): Promise<void> {
    let text: string | undefined
    try {
      text = encodeCopy(this.identity, copy)
      if (failures === 0 || !this.hasNewerThan(copy)) await writeCopy(this.path, text)
      this.lastFault = undefined
    } catch (error) {
      const fault = describeFailure(error)
      if (fault !== this.lastFault) this.warn(`no copy is kept for an outage: ${fault}`)
      this.lastFault = fault
      // What cannot be encoded now never can be.
      if (text === undefined || copy !== this.newest || this.context.signal.aborted) return
      this.retryTimer = startTimer(backoff(failures + 1, 250, 30_000), () => this.enqueue(copy, failures + 1))
    }
  }

  /** Another process that shares the file may have written it while this one waited. */
  private hasNewerThan(copy: Copy): boolean {
    try {
      const fetchedAt = readCopy(this.path, this.identity, this.context)?.fetchedAt ?? 0
      return fetchedAt > copy.fetchedAt && fetchedAt <= Date.now()
    } catch {
      return false
    }
  }
}
