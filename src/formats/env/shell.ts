// .env files are also written for sh, Compose and systemd. This file is loaded only for a line in one of their manners.
import type { Issue } from '../../report/issue.js'
import { originAt } from '../positions.js'
import { type Cause, syntaxError } from '../problems.js'
import type { Input } from '../syntax.js'
import type { WrittenValue } from './value.js'

const ASSIGN = 'write NAME=value'

const STRAY_LINES: [RegExp, Cause][] = [
  [/^(setx? +"?\w+[= ]|\$env:)/i, ['this line sets a variable in the manner of cmd or PowerShell', ASSIGN]],
  [/^(ENV|ARG) +\w/, ['this line belongs in a Dockerfile', ASSIGN]],
  [/^- +["']?\w+=/, ['this line is an item of a YAML list', `${ASSIGN}, with no dash`]],
  [/^\[[^\]]*\]\s*$/, ['this line starts a section, and a .env file has none', "read it with format: 'ini'"]],
  [/^\/\//, ['// does not start a comment', 'use #']],
  [/^\w+[+?:]=/, ['only a plain = assigns', `${ASSIGN}; \${NAME} is the value beneath`]],
  [
    /^(source|\.|set|unset|if|eval|alias|echo|include) /,
    ['this line is a command, and a .env file is not run', 'remove it; to read another file, list it as a source'],
  ],
]

/** The error for a line that is no assignment. */
export function refuseLine(input: Input, at: number, line: string): Error {
  const cause: Cause | undefined = input.text.endsWith('\\\n', at)
    ? ['a backslash does not continue a line', 'join the lines, or put the whole value in quotes']
    : STRAY_LINES.find(([pattern]) => pattern.test(line.trimStart()))?.[1]
  const hint = `${ASSIGN} or # comment; a value of several lines needs quotes`
  return syntaxError(input, '.env', at + line.search(/\S/), cause ?? ['this line is no assignment', hint])
}

// An apostrophe inside single quotes is '\'' or '"'"' to a shell, and \' to Compose.
const APOSTROPHE = /'\\''|'"'"'|\\'(?!\\'')/g
const SINGLE_QUOTED = new RegExp(String.raw`'((?:${APOSTROPHE.source}|[^'])*)'(?=;?[ \t]*(?:#|$))`, 'my')

/** Reads a value that seems to go on after its closing quote. Throws if it really does. */
export function readPastQuote(input: Input, written: WrittenValue): WrittenValue {
  const { text } = input
  const { start, end, quote } = written
  if (/^;[ \t]*(#.*)?(\n|$)/.test(text.slice(end, end + 1000))) return written
  SINGLE_QUOTED.lastIndex = start
  const inner = SINGLE_QUOTED.exec(text)?.[1]
  if (inner !== undefined) return { value: inner.replace(APOSTROPHE, "'"), start, end: SINGLE_QUOTED.lastIndex, quote }
  const hint =
    quote === '"'
      ? 'close the quote at the end of the value; inside double quotes, write a quote as \\" and a backslash as \\\\'
      : 'close the quote at the end of the value, or put the whole value in double quotes'
  throw syntaxError(input, '.env', start, ['this value goes on after its closing quote', hint])
}

const DOUBTS = {
  reference: ['has a $NAME, which is text and not the variable', 'Write ${NAME} to expand it, or use single quotes'],
  command: ['has a $(...), which is text: no command is run', 'Write the result, or use single quotes'],
  continued: ['ends in a backslash, which does not continue the line', 'Join the lines, or put the value in quotes'],
  several: ['takes in the rest of its line, where another variable seems to be set', 'Give each its own line'],
  typographic: ['is in typographic quotes, which are part of the value', 'Use straight ones: "'],
} as const

export type Doubt = keyof typeof DOUBTS

/** The warning for a value that a shell would read otherwise. */
export function warnOfValue(input: Input, doubt: Doubt, name: string, offset: number): Issue {
  const [message, hint] = DOUBTS[doubt]
  const origin = { ...originAt(input, offset), variable: name }
  return { code: 'ambiguous', path: '', message: `${name} ${message}`, origin, hint }
}
