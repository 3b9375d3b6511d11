import { nodeAt } from '../positions.js'
import type { Dialect, Input, Outline } from '../syntax.js'
import { type Brackets, insertEntry, removeEntry } from '../write/brackets.js'
import { indentAt, insertAt } from '../write/lines.js'
import type { Editor, Writer } from '../write/writer.js'
import * as read from './parse.js'
import { jsonText, pair } from './write.js'

const COMMENT = String.raw`//[^\n]*|/\*[\s\S]*?\*/`

export const jsonWriter = writerOf('json')
export const json5Writer = writerOf('json5')

function writerOf(dialect: Dialect): Writer {
  return {
    name: dialect.toUpperCase(),
    store(value, { refuse }) {
      if (dialect === 'json' && typeof value === 'number' && !Number.isFinite(value)) refuse('NaN or Infinity')
      return value instanceof Date ? value.toISOString() : value
    },
    stringify: (values) => `${jsonText(values, { indent: '' })}\n`,
    open: (input) => openJson(input, dialect),
  }
}

function openJson(input: Input, dialect: Dialect): Editor {
  const { text } = input
  const root = read.outlineJson(input, dialect)
  const first = root.children?.values().next().value
  const isOneLine = first !== undefined && !text.slice(root.start, root.end).includes('\n')
  const unit = isOneLine
    ? undefined
    : (first && indentAt(text, first.head).slice(indentAt(text, root.start).length)) || '  '
  const bareKeys = first !== undefined && !/["']/.test(text.charAt(first.head))
  const isLoose = dialect === 'json5' || (first !== undefined && text[first.head] !== '"')
  const singleQuotes = isLoose && /[:[]\s*(["'])/.exec(text.slice(root.start))?.[1] === "'"
  const style = { unit, bareKeys, singleQuotes }
  return {
    replace({ path, value }) {
      const { start, end } = nodeAt(root, path) as Outline
      const parent = nodeAt(root, path.slice(0, -1)) as Outline
      const spreads = typeof value === 'object' && text.slice(parent.start, parent.end).includes('\n')
      const quotes = /["']/.test(text.charAt(start)) && { singleQuotes: text[start] === "'" }
      return [
        [start, end, jsonText(value, { ...style, ...quotes, indent: spreads ? indentAt(text, start) : undefined })],
      ]
    },
    insert({ path, value, after }) {
      if (!root.children) return [insertAt(text.length, `${jsonText(after, { indent: '' })}\n`)]
      const brackets = bracketsOf(text, nodeAt(root, path.slice(0, -1)) as Outline)
      const key = path.at(-1) as string | number
      if (typeof key === 'number')
        return insertEntry(brackets, key, (indent) => jsonText(value, { ...style, indent }), unit)
      const isSpaced = text[(first?.start ?? 0) - 1] !== ':'
      return insertEntry(
        brackets,
        brackets.entries.length,
        (indent) => pair(key, value, { ...style, indent }, isSpaced),
        unit,
      )
    },
    remove({ path }) {
      const node = nodeAt(root, path)
      const brackets = bracketsOf(text, nodeAt(root, path.slice(0, -1)) as Outline)
      return node ? removeEntry(brackets, brackets.entries.indexOf(node)) : []
    },
  }
}

function bracketsOf(text: string, { start, end, children }: Outline): Brackets {
  const entries: Outline[] = []
  for (const child of children?.values() ?? []) {
    for (let entry: Outline | undefined = child; entry; entry = entry.hides) entries.push(entry)
  }
  return { text, start, end, entries: entries.sort((one, other) => one.head - other.head), comment: COMMENT }
}
