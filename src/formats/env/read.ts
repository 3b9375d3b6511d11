import type { Issue } from '../../report/issue.js'
import { put, type Tree } from '../../tree/tree.js'
import * as problems from '../problems.js'
import type { Input, Outline, Parsed } from '../syntax.js'
import type { Doubt } from './shell.js'
import * as shell from './shell.js'
import { lineEnd, readValue, UNCLOSED, type WrittenValue } from './value.js'

// Others import these late, from here: a static import would make the build split what a .env file needs into two files.
export * from './value.js'

/** The letters of most scripts, by range: Unicode's classes take a millisecond to compile. */
export const NAME = String.raw`[\w.\u00C0-\u167F\u1E00-\u1FFF\u3040-\uD7FF-]+`
const ASSIGNMENT = new RegExp(String.raw`^\s*(?:(?:export|declare\s+-r?x)\s+)?(${NAME})\s*(?:=|:(?=\s|$))`)
// A name with no value passes the variable through, to Docker or a shell. It sets nothing. `;` is systemd's comment.
const NOTHING = /^\s*(?:[#;]|$|(?:(?:export|declare\s+-r?x)\s+\w+|[A-Z_][A-Z\d_]*)\s*$)/

// Each takes a pass over the text to place.
const MOST_WARNINGS = 100

/** Reads a .env file. The values are templates, in which `$${` is a literal `${`. */
export function readEnv(input: Input): Parsed & { outline(): Outline } {
  const outline = () => {
    const children = new Map<string, Outline>()
    readVariables(input, children)
    return { head: 0, start: 0, end: input.text.length, children }
  }
  return { ...readVariables(input), outline }
}

/** Notes in `places` where each is written. Patterns are slow to compile, so the usual line meets only the simplest. */
function readVariables(input: Input, places?: Map<string, Outline>): Pick<Parsed, 'values' | 'warnings'> {
  const { text } = input
  const values: Tree = {}
  const warnings: Issue[] = []
  let count = 0
  for (let at = 0; at < text.length; at = lineEnd(text, at) + 1) {
    const line = text.slice(at, lineEnd(text, at))
    if (line === '' || line[0] === '#') continue
    const assignment = /^(\w+)=/.exec(line) ?? ASSIGNMENT.exec(line)
    if (!assignment) {
      if (NOTHING.test(line)) continue
      throw shell.refuseLine(input, at, line)
    }
    const { 0: lead, 1: name = '' } = assignment
    const from = at + lead.length
    let written = readValue(text, from, /\s#/, '$${')
    if (!written) throw problems.syntaxError(input, '.env', from + line.slice(lead.length).search(/\S/), UNCLOSED)
    const after = text.slice(written.end, lineEnd(text, written.end)).trimStart()
    if (after !== '' && after[0] !== '#') written = shell.readPastQuote(input, written)
    const { value, start, end, quote } = written
    const doubt = quote !== "'" && !places && findDoubt(input, written, lead, values)
    if (doubt && warnings.length < MOST_WARNINGS) warnings.push(shell.warnOfValue(input, doubt, name, start))
    if (++count > input.limits.values) throw problems.pastLimit('values', input)
    put<unknown>(values, name, quote === "'" ? value.replaceAll('${', () => '$${') : value)
    places?.set(name, { head: at + lead.lastIndexOf(name), start, end, hides: places.get(name) })
    at = end
  }
  return { values, warnings }
}

/** Why a shell or Compose would take a value for something else, if it plainly would. */
function findDoubt({ text, env = {} }: Input, written: WrittenValue, lead: string, earlier: Tree): Doubt | undefined {
  const { value, start, end, quote } = written
  if (!quote && value.endsWith(' \\')) return 'continued'
  if (!quote && value[0] === '\u201C' && value.endsWith('\u201D')) return 'typographic'
  if (!quote && lead.startsWith('export ') && /\s[A-Z_]+=/.test(value)) return 'several'
  if (value.split('$').length === value.split('${').length) return undefined
  // A password may hold a $ too, so only the name of a variable that is set counts.
  for (const [, name, command] of text
    .slice(start, end)
    .matchAll(/(?<![\\$])\$(?:([A-Za-z_]\w+)|(\([a-z]\w+(?: .{0,200})?\)))/g)) {
    if (command) return 'command'
    if (name && (Object.hasOwn(earlier, name) || Object.hasOwn(env, name))) return 'reference'
  }
  return undefined
}
