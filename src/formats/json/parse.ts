import { type MemberNode, parse, type ValueNode } from '@humanwhocodes/momoa'
import { put, type Tree } from '../../tree/tree.js'
import { checkCapacity } from '../capacity.js'
import { syntaxError } from '../problems.js'
import type { Dialect, Input, Outline, Parsed } from '../syntax.js'
import { diagnose } from './diagnose.js'
import { STRING, scan } from './scan.js'

const SIGNED_POINT = new RegExp(String.raw`${STRING.source}|[-+]\.(?=\d)`, 'g')
const DOUBLE_QUOTED = /"[^"\\]*(?:\\.[^"\\]*)*"/g

/** Reads JSON5, and JSON that has a mistake. */
export function readFully(input: Input, dialect: Dialect): Parsed {
  const body = parseBody(input, dialect)
  return { values: body ? evaluate(body, input) : {}, outline: () => outlineJson(input, dialect) }
}

export function outlineJson(input: Input, dialect: Dialect): Outline {
  const body = parseBody(input, dialect)
  const { length } = input.text
  return body ? outlineOf(body) : { head: length, start: length, end: length }
}

function parseBody(input: Input, dialect: Dialect): ValueNode | undefined {
  // Left to itself, the parser would recurse for each comment in a row, and let a string run over the end of its line.
  const { code, openString } = scan(input)
  if (code.trim() === '') return undefined
  checkCapacity(input, 1200)
  const strict = dialect === 'json' ? tryToParse(code, 'json', openString) : 0
  if (typeof strict !== 'number') return strict
  // node-config reads every .json file as JSON5, so many are written that way. But there "C:\data" is "C:data".
  const dropped = dialect === 'json' ? findDroppedBackslash(code) : undefined
  const loose = tryToParse(
    code,
    'json5',
    openString === undefined ? dropped : Math.min(openString, dropped ?? Infinity),
  )
  if (typeof loose !== 'number') return loose
  // The dialect that got further is the one that the text is in.
  const isJson5 =
    dialect === 'json5' ||
    (loose > strict && /[{,]\s*[\w$]+\s*:|'/.test(code.slice(0, loose).replace(DOUBLE_QUOTED, '')))
  throw syntaxError(input, dialect.toUpperCase(), ...diagnose(code, isJson5 ? loose : strict, isJson5))
}

/** The syntax tree, or the offset of the first mistake. `mistake` is one that the parser would let pass. */
function tryToParse(code: string, mode: Dialect, mistake: number | undefined): ValueNode | number {
  const stop = mistake ?? code.length
  try {
    // The parser refuses JSON5's `-.5`, so it is shown `-15`. Numbers are evaluated from the real text.
    const shown =
      mode === 'json5' ? code.replace(SIGNED_POINT, (found) => (/^[-+]/.test(found) ? `${found[0]}1` : found)) : code
    const { body } = parse(shown, { mode })
    return mistake ?? body
  } catch (error) {
    if (error instanceof RangeError) throw error
    const { message, offset = stop } = error as Error & { offset?: number }
    return message.includes('end of input') ? stop : Math.min(stop, offset)
  }
}

/** The offset of the first backslash that starts no escape. */
function findDroppedBackslash(code: string): number | undefined {
  for (const { 1: stray, index } of code.matchAll(/\\(?:["'\\/bfnrtu\n]|x[\da-fA-F]{2}|([\s\S]))/g)) {
    if (stray) return index
  }
  return undefined
}

function evaluate(node: ValueNode, input: Input): unknown {
  if (node.type === 'Array') return node.elements.map((element) => evaluate(element.value, input))
  if (node.type === 'Object') {
    const tree: Tree = {}
    for (const member of node.members) put(tree, keyOf(member), evaluate(member.value, input))
    return tree
  }
  if (node.type === 'Null') return null
  if (node.type === 'NaN') return Number.NaN
  if (node.type === 'Infinity') return node.sign === '-' ? -Infinity : Infinity
  return node.type === 'Number' ? numberAt(node.loc.start.offset, node.loc.end.offset, input) : node.value
}

function numberAt(start: number, end: number, input: Input): number | bigint {
  const written = input.text.slice(start, end)
  const digits = written.replace(/^[-+]/, '')
  const size = Number(digits)
  if (Number.isNaN(size)) throw syntaxError(input, 'JSON5', start, ['a number is malformed'])
  const exact = !Number.isSafeInteger(size) && /^(\d+|0x.+)$/i.test(digits) ? BigInt(digits) : size
  return written.startsWith('-') ? -exact : exact
}

function keyOf({ name }: MemberNode): string {
  return 'name' in name ? name.name : name.value
}

function outlineOf(node: ValueNode, head = node.loc.start.offset): Outline {
  const outline: Outline = { head, start: node.loc.start.offset, end: node.loc.end.offset }
  if (node.type === 'Array') {
    outline.children = new Map(node.elements.map((element, index) => [String(index), outlineOf(element.value)]))
  } else if (node.type === 'Object') {
    outline.children = new Map()
    for (const member of node.members) {
      const [key, child] = [keyOf(member), outlineOf(member.value, member.loc.start.offset)]
      outline.children.set(key, Object.assign(child, { hides: outline.children.get(key) }))
    }
  }
  return outline
}
