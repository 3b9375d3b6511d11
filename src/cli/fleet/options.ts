import { userInfo } from 'node:os'
import { InvalidArgumentError, Option } from 'commander'
import { parseDuration } from '../../schema/units.js'

export interface AuthorOptions {
  by?: string
  message?: string
}

export function sourceOption(): Option {
  return new Option('--source <name>', 'the source, where several have the option')
}

export function authorOptions(): Option[] {
  return [
    new Option('-m, --message <text>', 'why, for a source that keeps a history'),
    new Option('--by <name>', "who, for the same (default: your user's name)"),
  ]
}

export function findAuthor({ by, message }: AuthorOptions): AuthorOptions {
  return { by: by ?? findUserName(), message }
}

/** A bare number is refused: `--confirm 30` would be 30 milliseconds, and take back every change. */
export function parseWait(text: string): number {
  const milliseconds = /[a-z]/i.test(text) ? parseDuration(text) : undefined
  if (milliseconds !== undefined && milliseconds > 0) return milliseconds
  throw new InvalidArgumentError('Give a duration with its unit, such as 30s.')
}

function findUserName(): string | undefined {
  try {
    return process.env.SUDO_USER || userInfo().username
  } catch {
    // A container may run as a user that has no entry.
    return process.env.USER
  }
}
