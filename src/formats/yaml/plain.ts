import type { Segment } from '../../tree/path.js'
import type { Input, Parsed } from '../syntax.js'

type Holder = Record<Segment, unknown>

/** What comes before a node: a key's colon, a list's dash, or a bracket that is still open. */
type Context = 'value' | 'item' | 'flow'

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what YAML forbids, or reads in a way of its own
const UNUSUAL = /[\0-\x08\v-\x1F\x7F-\x9F\u2028\u2029\uFEFF\uFFFE\uFFFF\uD800-\uDFFF]/u
const WORDS: Holder = { true: true, True: true, TRUE: true, false: false, False: false, FALSE: false }
const DECLINED = Symbol('declined')

/**
 * Reads the YAML that most files keep to: one mapping, of mappings, lists and scalars of one line. It gives nothing for
 * any other text, and for any mistake, so js-yaml alone decides what those mean.
 */
export function readPlainYaml({ text, limits }: Input): Parsed | undefined {
  if (UNUSUAL.test(text)) return undefined
  // The scalars that are not written as JavaScript would print them, such as `4.10`.
  const spellings = new Map<unknown, Holder>()
  const root: Holder = {}
  let at = 0
  let lineStart = 0
  let count = 0
  // Of the token at `at`. The end of the text starts a line, to the left of every column.
  let column = 0
  let startsLine = true
  try {
    skipBlanks()
    if (column === 0 && text.startsWith('---\n', at)) at += 3
    readNode(root, 'values', -1, 'value', 0)
  } catch (error) {
    if (error === DECLINED || error instanceof SyntaxError) return undefined
    throw error
  }
  if (at < text.length || typeof root.values !== 'object') return undefined
  return {
    values: root.values ?? {},
    spelling(path) {
      let holder = root.values
      for (const segment of path.slice(0, -1)) holder = (holder as Holder)[segment]
      return spellings.get(holder)?.[path.at(-1) as Segment] as string | undefined
    },
  }

  /** Reads one node into its holder, and stops at the token after it. `parent` is the column of the enclosing block. */
  function readNode(holder: Holder, slot: Segment, parent: number, context: Context, depth: number): void {
    if (count++ > limits.values || depth >= limits.depth) throw DECLINED
    skipBlanks()
    const own = column
    const inFlow = context === 'flow'
    const mayOpenBlock = !inFlow && (startsLine || context === 'item')
    const first = text[at]
    const isDash = first === '-' && isBlank(at + 1)
    if (startsLine && own <= parent && !(own === parent && isDash && context === 'value')) {
      if (inFlow) throw DECLINED
      holder[slot] = null
    } else if (isDash && mayOpenBlock) {
      const list: unknown[] = []
      holder[slot] = list
      while (column === own && text[at] === '-' && isBlank(at + 1)) {
        at++
        readNode(list as unknown as Holder, list.length, own, 'item', depth + 1)
      }
    } else if (first === '[' || first === '{') {
      const closer = first === '[' ? ']' : '}'
      const inner = (first === '[' ? [] : {}) as Holder
      holder[slot] = inner
      for (at++, skipBlanks(); ; at++, skipBlanks()) {
        if (startsLine && column <= parent) throw DECLINED
        if (text[at] === closer) break
        readNode(inner, first === '[' ? (inner.length as number) : readKey(inner, true), parent, 'flow', depth + 1)
        if (startsLine && column <= parent) throw DECLINED
        if (text[at] === closer) break
        if (text[at] !== ',') throw DECLINED
      }
      at++
      skipBlanks()
    } else {
      const start = at
      const scalar = readScalar(inFlow)
      if (text[at] === ':' && mayOpenBlock) {
        const mapping: Holder = {}
        holder[slot] = mapping
        for (at = start; column === own; ) readNode(mapping, readKey(mapping, false), own, 'value', depth + 1)
      } else {
        const value = first === '"' || first === "'" ? scalar : resolvePlain(scalar)
        holder[slot] = value
        if (value !== null && String(value) !== scalar) {
          if (!spellings.has(holder)) spellings.set(holder, Object.create(null))
          ;(spellings.get(holder) as Holder)[slot] = scalar
        }
        skipBlanks()
      }
    }
    if (!inFlow && !startsLine) throw DECLINED
  }

  /** A key is always text, as written. */
  function readKey(mapping: Holder, inFlow: boolean): string {
    const key = readScalar(inFlow)
    if (text[at++] !== ':' || !isBlank(at) || key === '__proto__' || Object.hasOwn(mapping, key)) throw DECLINED
    return key
  }

  function readScalar(inFlow: boolean): string {
    const start = at
    const first = text.charAt(at)
    if (first === '"' || first === "'") {
      for (at++; text[at] !== first || (first === "'" && text[at + 1] === "'"); at++) {
        if (text[at] === (first === '"' ? '\\' : "'")) at++
        if (at >= text.length || text[at] === '\n') throw DECLINED
      }
      // JSON's escapes are a part of YAML's, and it throws for the others.
      return first === '"' ? JSON.parse(text.slice(start, ++at)) : text.slice(start + 1, at++).replaceAll("''", "'")
    }
    for (let next = at; next < text.length; next++) {
      const unit = text[next] as string
      if (unit === '\n' || (unit === ':' && isBlank(next + 1)) || (unit === '#' && text[next - 1] === ' ')) break
      if (inFlow && ',[]{}'.includes(unit)) break
      if (unit === '\t' || (unit > '~' && (unit === '\u200B' || unit.trim() === ''))) throw DECLINED
      if (unit !== ' ') at = next + 1
    }
    const plain = text.slice(start, at)
    const isMarker = plain.startsWith('---') || plain.startsWith('...') || plain === '-' || plain.startsWith('- ')
    if (plain === '' || isMarker || plain.endsWith(':') || '?:,[]{}#&*!|>%@`<'.includes(first)) throw DECLINED
    return plain
  }

  /** Moves past spaces, line ends and comments. */
  function skipBlanks(): void {
    if (at > lineStart + column) startsLine = false
    for (; at < text.length; at++) {
      if (text[at] === '#' && (at === 0 || isBlank(at - 1))) at = text.indexOf('\n', at) >>> 0
      if (text[at] === '\n') {
        lineStart = at + 1
        startsLine = true
      } else if (text[at] !== ' ') break
    }
    column = at < text.length ? at - lineStart : -1
    if (column === -1) {
      at = text.length
      lineStart = at + 1
      startsLine = true
    }
  }

  function isBlank(offset: number): boolean {
    return offset >= text.length || text[offset] === ' ' || text[offset] === '\n'
  }
}

/** The value of an unquoted scalar, by YAML 1.2's core schema. Of numbers, only decimals are taken. */
function resolvePlain(plain: string): unknown {
  if (Object.hasOwn(WORDS, plain)) return WORDS[plain]
  if (plain === 'null' || plain === '~' || plain === 'Null' || plain === 'NULL') return null
  const number = Number(plain)
  if (Number.isNaN(number)) {
    if (plain.length <= 5 && ['.inf', '.nan'].includes(plain.slice(-4).toLowerCase())) throw DECLINED
    return plain
  }
  const isDecimal = String(number) === plain || /^-?(0|[1-9]\d*)\.\d+$/.test(plain)
  if (!isDecimal || Math.abs(number) > Number.MAX_SAFE_INTEGER) throw DECLINED
  return number
}
