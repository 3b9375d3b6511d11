import { put, type Tree } from '../../tree/tree.js'
import type { Cause } from '../problems.js'
import * as problems from '../problems.js'
import type { Input, Outline, Parsed } from '../syntax.js'
import { lineEnd, readValue, UNCLOSED } from './value.js'

// Others import these late, from here: a static import would make the build split what a .env file needs into two files.
export * from './value.js'

/** The letters of most scripts, by range: Unicode's classes take a millisecond to compile. */
export const NAME = String.raw`[\w.\u00C0-\u167F\u1E00-\u1FFF\u3040-\uD7FF-]+`
const ASSIGNMENT = new RegExp(String.raw`^\s*(?:export\s+)?(${NAME})\s*(?:=|:(?=\s|$))`)
// A name with no value passes the variable through, to Docker or a shell. It sets nothing.
const NOTHING = /^\s*(?:#|$|(?:export\s+\w+|[A-Z_][A-Z\d_]*)\s*$)/

/** Reads a .env file. The values are templates, in which `$${` is a literal `${`. */
export function readEnv(input: Input): Parsed & { outline(): Outline } {
  const outline = () => {
    const children = new Map<string, Outline>()
    readVariables(input, children)
    return { head: 0, start: 0, end: input.text.length, children }
  }
  return { values: readVariables(input), outline }
}

/** Notes in `places` where each is written. Patterns are slow to compile, so the usual line meets only the simplest. */
function readVariables(input: Input, places?: Map<string, Outline>): Tree {
  const { text } = input
  const values: Tree = {}
  let count = 0
  for (let at = 0; at < text.length; at = lineEnd(text, at) + 1) {
    const line = text.slice(at, lineEnd(text, at))
    if (line === '' || line[0] === '#') continue
    const assignment = /^(\w+)=/.exec(line) ?? ASSIGNMENT.exec(line)
    if (!assignment) {
      if (NOTHING.test(line)) continue
      const hint = 'write NAME=value or # comment; a value of several lines needs quotes'
      throw refuse(input, at + line.search(/\S/), ['this line is no assignment', hint])
    }
    const { 0: lead, 1: name = '' } = assignment
    const from = at + lead.length
    const written = readValue(text, from, /\s#/, '$${')
    if (!written) throw refuse(input, from + line.slice(lead.length).search(/\S/), UNCLOSED)
    const { value, start, end, quote } = written
    const after = text.slice(end, lineEnd(text, end)).trimStart()
    if (after !== '' && after[0] !== '#') {
      const hint = 'close the quote at the end of the value; inside double quotes, write a quote as \\"'
      throw refuse(input, start, ['this value goes on after its closing quote', hint])
    }
    if (++count > input.limits.values) throw problems.pastLimit('values', input)
    put<unknown>(values, name, quote === "'" ? value.replaceAll('${', () => '$${') : value)
    places?.set(name, { head: at + lead.lastIndexOf(name), start, end, hides: places.get(name) })
    at = end
  }
  return values
}

function refuse(input: Input, offset: number, cause: Cause): Error {
  return problems.syntaxError(input, '.env', offset, cause)
}
