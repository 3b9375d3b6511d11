import { builtin } from '../../platform/builtin.js'
import { backoff, jitter, startTimer } from '../../sources/timing.js'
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
  private wake: (() => void) | undefined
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
    this.wake?.()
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
      if (report.text === this.text && !this.stopping)
        await this.rest(failures ? backoff(failures, 100, ttl / 3) : jitter(ttl / 3))
    }
  }

  /** Waits for a time, or until there is news. A signal for each wait would cost more than the report does. */
  private rest(delay: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = startTimer(delay, resolve)
      this.wake = () => resolve(clearTimeout(timer))
    })
  }

  private async withdraw(): Promise<void> {
    const { running } = this
    if (!running) return
    this.wake?.()
    // A report that is still on its way would otherwise arrive after its removal.
    await within({ timeout: PARTING, signal: this.life.signal, awaited: true }, async (call) => {
      await running
      call.signal.throwIfAborted()
      await this.store.remove(this.id, call)
    }).catch(() => {})
    this.life.abort()
  }
}
