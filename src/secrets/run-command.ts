import type { StdioOptions } from 'node:child_process'
import { builtin } from '../platform/builtin.js'
import { failure } from '../report/error.js'
import { type Outcome, readAnswer } from './command-outcome.js'
import type { ResolverContext } from './resolver.js'

const MOST_BYTES = 2 ** 20

export function runCommand(argv: readonly string[], reference: string, context: ResolverContext) {
  const [program, args] = buildCommand(argv, reference)
  if (context.sync || context.prefersSync) return readAnswer(program, runBlocking(program, args, context.timeout))
  return run(program, args, context.signal).then((outcome) => readAnswer(program, outcome))
}

function buildCommand(argv: readonly string[], reference: string): [string, string[]] {
  const refuse = (message: string, hint: string) => failure({ code: 'reference', message, hint })
  const [program, ...args] = Array.isArray(argv) ? argv : []
  if (!program || argv.some((part) => typeof part !== 'string')) {
    throw refuse('commandResolver needs a list of texts', "give the program and its arguments, as in ['pass', 'show']")
  }
  if (!builtin('node:child_process').spawn) throw refuse('this runtime cannot start programs', 'use another resolver')
  const name = reference.slice(reference.indexOf('://') + 3)
  const hint = "put the secret's name after ://"
  if (name === '') throw refuse('it names no secret', hint)
  if (name.startsWith('-')) throw refuse(`${program} would take a name that starts with - for an option`, hint)
  if (/\p{Cc}/u.test(name)) throw refuse('it holds a line break or another control character', hint)
  return [program, [...args, name]]
}

/** gpg finds the terminal for its prompt by standard input. Piped input is the application's, and must not be eaten. */
function chooseStdio(): StdioOptions {
  return [builtin('node:tty').isatty(0) ? 'inherit' : 'ignore', 'pipe', 'pipe']
}

function runBlocking(program: string, args: string[], timeout = 60_000): Outcome {
  const { error, status, signal, stdout, stderr } = builtin('node:child_process').spawnSync(program, args, {
    stdio: chooseStdio(),
    windowsHide: true,
    maxBuffer: MOST_BYTES,
    timeout: Math.ceil(Math.min(timeout, 2 ** 31 - 1)),
    killSignal: 'SIGKILL',
  })
  return error ? { fault: faultOf(error) } : { status, signal, stdout, stderr }
}

function run(program: string, args: string[], signal: AbortSignal): Promise<Outcome> {
  return new Promise<Outcome>((resolve) => {
    if (signal.aborted) return resolve({ fault: 'ETIMEDOUT' })
    const child = builtin('node:child_process').spawn(program, args, { stdio: chooseStdio(), windowsHide: true })
    const finish = (outcome: Outcome) => {
      signal.removeEventListener('abort', abort)
      child.kill('SIGKILL')
      // Whatever the program has started may hold the pipes open, and with them this process.
      for (const pipe of [child.stdout, child.stderr]) pipe?.destroy()
      resolve(outcome)
    }
    const abort = () => finish({ fault: 'ETIMEDOUT' })
    signal.addEventListener('abort', abort)

    const [stdout, stderr]: [Buffer[], Buffer[]] = [[], []]
    let size = 0
    const collect = (chunks: Buffer[]) => (chunk: Buffer) => {
      size += chunk.length
      if (size > MOST_BYTES) finish({ fault: 'ENOBUFS' })
      else chunks.push(chunk)
    }
    child.stdout?.on('data', collect(stdout))
    child.stderr?.on('data', collect(stderr))
    child.on('error', (error) => finish({ fault: faultOf(error) }))
    child.on('close', (status, killedBy) =>
      finish({ status, signal: killedBy, stdout: Buffer.concat(stdout), stderr: Buffer.concat(stderr) }),
    )
  }).catch((error) => ({ fault: faultOf(error) }))
}

function faultOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? 'an unknown error'
}
