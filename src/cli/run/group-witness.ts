// Node does not say whether a signal was sent to this process or to its whole group, command included. A group of its
// own would cost the command its terminal, and let it outlive a SIGKILL to ours. So an idle `cat` stands in the group:
// a signal that ends it was meant for all.
import { type ChildProcess, spawn } from 'node:child_process'
import { setTimeout as sleep } from 'node:timers/promises'

/** `timeout` and systemd signal this process first, and the others a moment later. In milliseconds. */
const SETTLING = 50
/** A parent such as npm repeats a signal that the whole group has had. */
const ECHO = 500
const LONGEST_ANSWER = 2000

export class GroupWitness {
  private cat?: ChildProcess
  private readonly seenAt = new Map<NodeJS.Signals, number>()

  constructor() {
    this.start()
  }

  /** Whether the signal that has just arrived went to the whole group. */
  async hasSeen(signal: NodeJS.Signals): Promise<boolean> {
    const arrivedAt = performance.now()
    // Without a witness, as in an image that has no shell, only a terminal's own signals are known to reach all.
    if (!this.cat) return (signal === 'SIGINT' || signal === 'SIGQUIT') && process.stdin.isTTY === true
    await sleep(SETTLING)
    await this.waitForAnswer()
    return (this.seenAt.get(signal) ?? -Infinity) > arrivedAt - ECHO
  }

  private start(): void {
    // It ends with this process, when its input closes. SIGQUIT must not make it leave a core file.
    const env = { PATH: '/usr/bin:/bin' }
    const cat = spawn('/bin/sh', ['-c', 'ulimit -c 0; exec cat'], { env, cwd: '/', stdio: ['pipe', 'pipe', 'ignore'] })
    this.cat = cat.pid === undefined ? undefined : cat
    cat.on('error', () => {})
    cat.stdin?.on('error', () => {})
    cat.on('exit', (_code, signal) => {
      this.cat = undefined
      if (!signal) return
      this.seenAt.set(signal, performance.now())
      this.start()
    })
  }

  /** A process with a deadly signal pending cannot answer, however busy the machine is. */
  private waitForAnswer(): Promise<unknown> {
    return new Promise((resolve) => {
      const { cat } = this
      const finish = () => {
        clearTimeout(timer)
        cat?.off('exit', finish).stdout?.off('data', finish)
        resolve(undefined)
      }
      const timer = setTimeout(finish, cat ? LONGEST_ANSWER : 0)
      cat?.on('exit', finish).stdout?.on('data', finish)
      cat?.stdin?.write('\n')
    })
  }
}
