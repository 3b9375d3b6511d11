import { builtin } from '../platform/builtin.js'
import { failure } from '../report/error.js'
import { own } from '../tree/tree.js'

/** How a program ended, or the code of the error that kept it from ending by itself. */
export type Outcome =
  { status: number | null; signal: string | null; stdout: Buffer; stderr: Buffer } | { fault: string }

const FAULTS: Record<string, [message: string, hint: string]> = {
  ENOENT: ['was not found', 'install it, or give its full path; each argument is an item of its own in the list'],
  EACCES: ['may not be run', 'make it executable for this user'],
  EINVAL: ['cannot be run without a shell', 'name the .exe that the .cmd or .bat file starts'],
  ETIMEDOUT: [
    'did not answer in time',
    'it may be waiting for a passphrase; unlock it, or raise limits.resolveTimeout',
  ],
  ENOBUFS: ['printed more than 1 MiB', 'check that it prints the secret alone'],
}

// What a failing program prints may hold the secret, so it is recognized and never quoted.
const CAUSES: [sign: RegExp, cause: string, hint: string][] = [
  [
    /decryption failed|no secret key|bad passphrase|pinentry/i,
    'it could not decrypt the secret',
    'check that this user has the key, and that it is unlocked',
  ],
  [
    /not (?:currently )?(?:signed|logged) in|session expired|unauthori[sz]ed|permission denied|access denied|is locked/i,
    'access was refused',
    'sign in or unlock it as the user that this process runs as',
  ],
  [
    /is not in the password store|(?<!command |: )not found|no such (?:file|secret|item)|isn't an item|could not be found/i,
    'it has no such secret',
    "check the secret's name",
  ],
]

/** The secret that a program printed. Throws if it gave none. */
export function readAnswer(program: string, outcome: Outcome): string {
  const refuse = (message: string, hint: string) =>
    failure({ code: 'reference', message: `${program} ${message}`, hint })
  if ('fault' in outcome) {
    throw refuse(...(own(FAULTS, outcome.fault) ?? [`could not be run (${outcome.fault})`, 'try it by hand']))
  }
  const { status, signal, stdout, stderr } = outcome
  if (status !== 0) {
    const ending = signal ? `was ended by ${signal}` : `exited with ${status}`
    const [, cause, hint] = CAUSES.find(([sign]) => sign.test(stderr.toString())) ?? []
    const byHand = 'run it by hand to see its message, which is left out since it may hold a secret'
    throw cause && hint ? refuse(`${ending}: ${cause}`, hint) : refuse(ending, byHand)
  }
  if (!builtin('node:buffer').isUtf8(stdout)) throw refuse('printed what is not UTF-8 text', 'store it in base64')
  const text = stdout.toString()
  // Given a folder, pass and its relatives draw its tree and exit with 0.
  if (/^.*\n(?:[├└]──|[|`]--) /.test(text)) throw refuse('listed a folder', 'name one of the secrets in it')
  return text.replace(/\r?\n$/, '')
}
