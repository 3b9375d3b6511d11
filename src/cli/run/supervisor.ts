import { constants } from 'node:os'
import spawn from 'cross-spawn'
import { Refusal, reportFailure } from '../failure.js'
import { drain } from '../terminal.js'
import { GroupWitness } from './group-witness.js'
import { ProcessTree } from './process-tree.js'

const ENDING: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGBREAK']
const POSIX_SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2']
/** These come from the console, which sends them to the command too. */
const WINDOWS_SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGHUP', 'SIGBREAK']

/** Runs one command, stands in for it towards signals, and can start it anew. */
export class Supervisor {
  /** The exit code, once the command has ended other than for a restart. */
  readonly ended: Promise<number>
  private readonly witness = process.platform === 'win32' ? undefined : new GroupWitness()
  private tree?: ProcessTree
  /** While the command shuts down for a restart: the next environment, and the end of all its processes. */
  private next?: { env: NodeJS.ProcessEnv; stopped: Promise<void> }
  private isEnding = false

  constructor(
    private readonly command: readonly string[],
    env: NodeJS.ProcessEnv,
  ) {
    for (const signal of this.witness ? POSIX_SIGNALS : WINDOWS_SIGNALS) process.on(signal, () => this.passOn(signal))
    this.ended = this.supervise(env).catch((error) => startFailure(command[0] ?? '', error))
  }

  /** Stops the command and all that it started, and starts it again once they have ended. */
  restart(env: NodeJS.ProcessEnv): void {
    if (this.tree && !this.isEnding) this.next = { env, stopped: this.next?.stopped ?? this.tree.end() }
  }

  private async supervise(first: NodeJS.ProcessEnv): Promise<number> {
    for (let env = first; ; ) {
      const { code, signal } = await this.runOnce(env)
      // A command that ends by itself may have started a daemon on purpose.
      if (this.next) await this.next.stopped
      else if (this.isEnding || signal) await this.tree?.end()
      if (!this.next || this.isEnding) return signal ? dieOf(signal) : (code ?? 1)
      env = this.next.env
      this.next = undefined
    }
  }

  private runOnce(env: NodeJS.ProcessEnv): Promise<{ code: number | null; signal: NodeJS.Signals | null }> {
    const [program = '', ...args] = this.command
    const child = spawn(program, args, { env, stdio: 'inherit' })
    this.tree = new ProcessTree(child)
    return new Promise((resolve, reject) => {
      // A signal that cannot be sent is an error too, after which the command runs on.
      child.on('error', (error: NodeJS.ErrnoException) => error.syscall !== 'kill' && reject(error))
      child.on('exit', (code, signal) => resolve({ code, signal }))
    })
  }

  private async passOn(signal: NodeJS.Signals): Promise<void> {
    // Many programs take SIGHUP for "reload", and live on.
    this.isEnding ||= ENDING.includes(signal) && (signal !== 'SIGHUP' || this.next !== undefined)
    // Many take a second signal for "quit at once".
    if (!this.witness || ((await this.witness.hasSeen(signal)) && this.tree?.sharesGroup())) return
    this.tree?.signal(signal)
  }
}

/** Ends as the command did, so that a shell or service manager sees the signal. Process 1 cannot, and gives a code. */
async function dieOf(signal: NodeJS.Signals): Promise<number> {
  await drain()
  // Node handles the others itself, or would dump its core, secrets and all.
  if (['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGKILL'].includes(signal)) {
    process.removeAllListeners(signal)
    process.kill(process.pid, signal)
  }
  return 128 + constants.signals[signal]
}

const CAUSES: Record<string, [cause: string, hint: string]> = {
  ENOENT: ['there is no such command', "no shell is used: for pipes and variables, run sh -c '...'"],
  EACCES: ['it is not executable', 'check its mode'],
  E2BIG: ['the values are too large for the environment', 'give the large keys env: false'],
}

/** Gives the exit codes that shells use for these. */
function startFailure(program: string, { code = '' }: NodeJS.ErrnoException): number {
  const [cause, hint] = CAUSES[code] ?? [code]
  reportFailure(new Refusal(`cannot run ${program}: ${cause}`, hint))
  return code === 'ENOENT' ? 127 : 126
}
