import { isTree, own, put, type Tree } from '../../tree/tree.js'
import * as env from '../env/read.js'
import type { WrittenValue } from '../env/value.js'
import { type Cause, pastLimit, syntaxError } from '../problems.js'
import type { Input, Outline, Parsed } from '../syntax.js'

export interface IniNode extends Outline {
  /** A section's headers, each with the end of the last line beneath it. It has none if only longer names imply it. */
  blocks?: { start: number; end: number }[]
}

interface Section {
  values: Tree
  node: IniNode
}

// A # that begins the value, as in `color = #fff`, is text.
const COMMENT = /\s;|\s#(?!\S)|#(?<=\S\s+#)/
const QUOTED_NAME = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`
const HEADER = new RegExp(String.raw`^\[((?:${QUOTED_NAME}|[^\]"])*)\]\s*(?:[#;]|$)`, 's')
const HEADER_PART = new RegExp(`${QUOTED_NAME}|[^."]+`, 'gs')
const QUOTED_KEY = new RegExp(String.raw`^(${QUOTED_NAME})(\[\])?\s*[=:]`, 's')
const TAKEN: Cause = ['this name is used for two of a value, a list and a section', 'rename one of them']

export function readIni(input: Input): Parsed & { outline(): IniNode } {
  const { text } = input
  const refuse = (offset: number, cause: Cause) => syntaxError(input, 'INI', offset, cause)
  let block = { start: 0, end: 0 }
  const root: Section = { values: {}, node: { head: 0, start: 0, end: 0, children: new Map(), blocks: [block] } }
  let section = root
  let above: { indent: number; end: number; extend(more: WrittenValue): void } | undefined
  let count = 0
  for (let at = 0; at < text.length; at = env.lineEnd(text, at) + 1) {
    const whole = text.slice(at, env.lineEnd(text, at))
    const line = whole.trimStart()
    if (line === '' || line[0] === '#' || line[0] === ';') continue
    if (++count > input.limits.values) throw pastLimit('values', input)
    const indent = whole.length - line.length
    const head = at + indent
    if (line[0] === '[') openSection(line, head)
    else if (above?.end === at - 1 && indent > above.indent && !/[=]|:(\s|$)/.test(line)) {
      above.extend(env.readBare(text, head, COMMENT))
      above.end = block.end = env.lineEnd(text, head)
    } else at = readEntry(line, head, indent)
  }
  return { values: root.values, outline: () => root.node, hasLeadingZero: /[=:][ \t]*0\d\d/.test(text) }

  function openSection(line: string, head: number): void {
    const parts = HEADER.exec(line)?.[1]?.match(HEADER_PART) ?? []
    const names = parts.map((part) => part.trim()).filter((part) => part !== '')
    if (names.length === 0) throw refuse(head, ['a section header is malformed', 'write [name] on a line of its own'])
    if (names.length >= input.limits.depth) throw pastLimit('depth', input, head)
    section = names.map(unquote).reduce(({ values, node }, name) => {
      const [inner, known] = [own(values, name) ?? {}, node.children?.get(name)]
      if (!isTree(inner)) throw refuse(head, TAKEN)
      const child = known ?? { head, start: head, end: head, children: new Map(), blocks: [] }
      put<unknown>(values, name, inner)
      node.children?.set(name, child)
      return { values: inner, node: child }
    }, root)
    block = { start: head, end: env.lineEnd(text, head) }
    if (section.node.blocks?.push(block) === 1) section.node.head = head
    above = undefined
  }

  function readEntry(line: string, head: number, indent: number): number {
    const { key, isItem, length } = readKey(line, head)
    const written =
      length === undefined ? { ...env.readBare(text, head, COMMENT), value: 'true' } : valueAfter(head + length)
    const { values, node: parent } = section
    const [known, knownNode] = [own(values, key), parent.children?.get(key)]
    if (known !== undefined && (isTree(known) || Array.isArray(known) !== isItem)) throw refuse(head, TAKEN)
    const node: IniNode = { head, start: written.start, end: written.end }
    let [holder, slot]: [Tree, string] = [values, key]
    if (isItem) {
      const [items, list] = [(known ?? []) as string[], knownNode ?? { ...node, children: new Map() }]
      put<unknown>(values, key, items)
      parent.children?.set(key, list)
      ;[holder, slot] = [items as unknown as Tree, String(items.length)]
      list.children?.set(slot, node)
    } else parent.children?.set(key, Object.assign(node, { hides: knownNode }))
    put<unknown>(holder, slot, written.value)
    block.end = env.lineEnd(text, node.end)
    const extend = ({ value, end }: WrittenValue) => {
      put<unknown>(holder, slot, holder[slot] === '' ? value : `${holder[slot]}\n${value}`)
      node.end = end
    }
    above = length === undefined || written.quote ? undefined : { indent, end: block.end, extend }
    return node.end
  }

  /** `length` reaches past the separator. A lone word has none, and is a switch. */
  function readKey(line: string, head: number): { key: string; isItem: boolean; length?: number } {
    const quoted = QUOTED_KEY.exec(line)
    if (quoted) return { key: unquote(quoted[1] as string), isItem: quoted[2] !== undefined, length: quoted[0].length }
    const word = /^[\w.-]+(?=\s*$|\s+[#;])/.exec(line)
    if (word) return { key: word[0], isItem: false }
    const separator = line.search(/=|:(\s|$)/)
    if (separator < 1) {
      const hint = 'write key = value, [section] or ; comment'
      throw refuse(head, ['this line is no setting, section or comment', hint])
    }
    const key = line.slice(0, separator).trimEnd()
    const isItem = key.endsWith('[]')
    return { key: isItem ? key.slice(0, -2) : key, isItem, length: separator + 1 }
  }

  function valueAfter(from: number): WrittenValue {
    const written = env.readValue(text, from, COMMENT)
    if (written && (!written.quote || /^\s*([#;]|$)/.test(text.slice(written.end, env.lineEnd(text, written.end)))))
      return written
    const bare = env.readBare(text, from, COMMENT)
    // In `"Shop" <mail@example.com>` the quotes are part of the text.
    if (written && written.end <= env.lineEnd(text, from)) return bare
    throw refuse(bare.start, env.UNCLOSED)
  }
}

function unquote(name: string): string {
  return name.startsWith('"') ? (env.readValue(name, 0, COMMENT)?.value ?? name) : name
}
