import { builtin } from '../../platform/builtin.js'
import { backoff, jitter, pause } from '../../sources/timing.js'
import { StoreError } from '../errors.js'
import { within } from '../retry.js'
import type { ReportStore } from '../store.js'

interface Options {
  ttl: number
  timeout: number
  /** Hears of a failure that will not pass by itself, once. */
  warn(error: StoreError): void
}

/** A process that is ending waits no longer than this for the store. Its report then expires. */
const PARTING = 1000

/** Keeps one report in a store for as long as this process lives. No failure reaches the application. */
export class Reporter {
  private readonly id = builtin('node:crypto').randomUUID()
  private text = ''
  private wake = new AbortController()
  private readonly life = new AbortController()
  private running: Promise<void> | undefined
  private stopping: Promise<void> | undefined

  constructor(
    private readonly store: ReportStore,
    private readonly options: Options,
  ) {}

  update(text: string): void {
    if (text === this.text || this.stopping) return
    this.text = text
    this.wake.abort()
    this.running ??= this.run()
  }

  stop(): Promise<void> {
    this.stopping ??= this.withdraw()
    return this.stopping
  }

  private async run(): Promise<void> {
    const { ttl, timeout, warn } = this.options
    const patience = { timeout: Math.min(timeout, ttl), signal: this.life.signal }
    let sent: string | undefined
    let failures = 0
    let complaint: string | undefined
    while (!this.stopping) {
      const report = { id: this.id, text: this.text, ttl }
      this.wake = new AbortController()
      try {
        await within(patience, (call) => this.store[report.text === sent ? 'renew' : 'put'](report, call))
        ;[sent, failures, complaint] = [report.text, 0, undefined]
      } catch (error) {
        ;[sent, failures] = [undefined, failures + 1]
        // An outage shows in the source's own status.
        if (error instanceof StoreError && !error.transient && complaint === undefined) {
          complaint = error.message
          warn(error)
        }
      }
      await pause(failures ? backoff(failures, 100, ttl / 3) : jitter(ttl / 3), this.wake.signal)
    }
  }

  private async withdraw(): Promise<void> {
    const { running } = this
    if (!running) return
    this.wake.abort()
    // A report that is still on its way would otherwise arrive after its removal.
    await within({ timeout: PARTING, signal: this.life.signal, awaited: true }, async (call) => {
      await running
      call.signal.throwIfAborted()
      await this.store.remove(this.id, call)
    }).catch(() => {})
    this.life.abort()
  }
}
