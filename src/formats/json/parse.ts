import { type MemberNode, parse, type ValueNode } from '@humanwhocodes/momoa'
import { put, type Tree } from '../../tree/tree.js'
import { syntaxError } from '../problems.js'
import type { Dialect, Input, Outline, Parsed } from '../syntax.js'
import { diagnose } from './diagnose.js'
import { STRING, scan } from './scan.js'

const SIGNED_POINT = new RegExp(String.raw`${STRING.source}|[-+]\.(?=\d)`, 'g')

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
  let stop = openString ?? code.length
  try {
    // It also refuses JSON5's `-.5`, so it is shown `-15`. Numbers are evaluated from the real text.
    const shown =
      dialect === 'json5' ? code.replace(SIGNED_POINT, (found) => (/^[-+]/.test(found) ? `${found[0]}1` : found)) : code
    const { body } = parse(shown, { mode: dialect })
    if (openString === undefined) return body
  } catch (error) {
    if (error instanceof RangeError) throw error
    const { message, offset = stop } = error as Error & { offset?: number }
    if (!message.includes('end of input')) stop = Math.min(stop, offset)
  }
  throw syntaxError(input, dialect.toUpperCase(), ...diagnose(code, stop, dialect === 'json5'))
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
