import type { ChildProcess } from 'node:child_process'
import { setTimeout as sleep } from 'node:timers/promises'
import { listProcesses, type ProcessInfo, send } from './processes.js'
import { killWindowsTree } from './windows-tree.js'

/** How long processes get to shut down, in milliseconds. */
const GRACE = 10_000
const POLL = 50

/** A command and all that it has started. They are remembered, since an orphan no longer shows whose it was. */
export class ProcessTree {
  private members = new Map<number, ProcessInfo>()
  private readonly asked = new Set<number>()

  constructor(private readonly root: ChildProcess) {}

  /** Passes a signal to the command alone, and notes whom it may leave behind. */
  signal(signal: NodeJS.Signals): void {
    this.refresh()
    this.root.kill(signal)
  }

  /** Whether a signal to this process's group has reached the command too. A command may make a group of its own. */
  sharesGroup(): boolean {
    const processes = listProcesses()
    const command = processes.get(this.root.pid ?? -1)
    return !command || command.group === processes.get(process.pid)?.group
  }

  /**
   * Ends them all. Each is asked once its parent has gone, since a parent may pass the signal on, as npm does, or not,
   * as a shell does, and many programs take a second signal for "quit at once".
   */
  async end(): Promise<void> {
    if (process.platform === 'win32') return this.isRootRunning() ? killWindowsTree(this.root) : undefined
    const start = performance.now()
    for (this.refresh(); this.members.size > 0; this.refresh()) {
      const waited = performance.now() - start
      // A process that is stuck in the kernel, or is another user's, outlives even SIGKILL.
      if (waited > 2 * GRACE) break
      for (const { pid, parent } of this.members.values()) {
        if (waited > GRACE) send(pid, 'SIGKILL')
        // A shell with a trap neither ends nor passes the signal on, so its children do not wait for ever.
        else if (!this.members.has(parent) || waited > GRACE / 2) this.ask(pid)
      }
      await sleep(POLL)
    }
  }

  private ask(pid: number): void {
    if (!this.asked.has(pid)) send(pid, 'SIGTERM')
    this.asked.add(pid)
  }

  private refresh(): void {
    const processes = listProcesses()
    const known = [...this.members.values()].filter(({ pid, startedAt }) => processes.get(pid)?.startedAt === startedAt)
    const pids = new Set(known.map(({ pid }) => pid))
    if (this.isRootRunning()) pids.add(this.root.pid as number)
    // The loop also visits what it adds.
    for (const pid of pids) for (const other of processes.values()) if (other.parent === pid) pids.add(other.pid)
    // Where no process can be listed, the command itself is still known.
    const unlisted = { parent: process.pid, group: 0, startedAt: '' }
    this.members = new Map([...pids].map((pid) => [pid, processes.get(pid) ?? { pid, ...unlisted }]))
  }

  private isRootRunning(): boolean {
    const { pid, exitCode, signalCode } = this.root
    return pid !== undefined && exitCode === null && signalCode === null
  }
}
