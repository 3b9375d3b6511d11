import type { Segment } from '../../tree/path.js'
import { entriesOf, valueAt } from '../../tree/tree.js'
import { nodeAt } from '../positions.js'
import type { Input } from '../syntax.js'
import { bracketsOf, insertEntry, removeEntry } from '../write/brackets.js'
import { insertAt, lineStart, matchAt, nextLine, removeLines, startsLine } from '../write/lines.js'
import type { Change, Editor, Splice, Writer } from '../write/writer.js'
import type { YamlNode } from './outline.js'
import * as read from './parse.js'
import { refuseIfShared } from './sharing.js'
import { blockText, documentText, inlineText, type Layout, literalText } from './write.js'

export const yamlWriter: Writer = {
  name: 'YAML',
  store: (value) => (value instanceof Date ? value.toISOString() : value),
  // An empty mapping is written as no text, so that keys added later are in block style.
  stringify: (values) => (Object.keys(values).length > 0 ? documentText(values) : ''),
  open: openYaml,
}

function openYaml(input: Input): Editor {
  const { text } = input
  const root = read.outlineOf(input)
  const column = (offset: number) => offset - lineStart(text, offset)
  const layout = layoutOf(root, column)
  const at = (path: readonly Segment[]) => nodeAt(root, path) as YamlNode
  const isBlock = (node: YamlNode) => node.entries.length > 0 && !node.isFlow
  const isLonePair = (node: YamlNode) => node.isFlow && node.kind === 'mapping' && text[node.start] !== '{'
  return { replace, insert, remove }

  function replace(change: Change): Splice[] {
    const node = at(change.path)
    if (node.isMerged) return insert(change)
    refuseIfShared(input, root, change, 'replace')
    const { value } = change
    const parent = node.parent as YamlNode
    const { lead, start, end, tag } = node
    if (node.lacksColon && !parent.isFlow) {
      return [insertAt(nextLine(text, end), `${' '.repeat(column(node.head))}: ${inlineText(value)}\n`)]
    }
    // A tag would impose the old value's type.
    const untag: Splice[] = tag ? [[tag[0] - Number(text[tag[0] - 1] === ' '), tag[1], '']] : []
    const staysInline = parent.isFlow || (node.isFlow && node.entries.length > 0) || entriesOf(value).length === 0
    const [header, lines] = staysInline ? scalarParts(node, value) : blockParts(node, value)
    const spansLines = isBlock(node) || node.kind === 'block scalar' || (lines !== '' && start >= nextLine(text, lead))
    if (!spansLines && lines === '') {
      const colon = node.lacksColon ? (text[lead - 1] === '?' ? ' :' : ':') : ''
      return [...untag, [start, end, start < end ? header : `${colon} ${header}`]]
    }
    // What is on the line of the key changes by itself, so that a comment there stays.
    const belowLead = nextLine(text, lead)
    const headerEnd = node.kind === 'block scalar' ? start + (matchAt(/\S+/y, text, start)?.length ?? 0) : end
    const onLine = start < belowLead ? (isBlock(node) ? Math.min(end, belowLead - 1) : headerEnd) : lead
    const below = nextLine(text, onLine)
    return [...untag, [lead, onLine, header && ` ${header}`], [below, Math.max(below, nextLine(text, end)), lines]]
  }

  function scalarParts(node: YamlNode, value: unknown): [string, string] {
    const { start, end, indent = -1, parent } = node
    const literal =
      node.kind === 'block scalar' && typeof value === 'string' && indent > 0 && literalText(value, indent)
    return (
      literal || [inlineText(value, { inFlow: parent?.isFlow, old: text.slice(start, Math.min(end, start + 1)) }), '']
    )
  }

  function blockParts(node: YamlNode, value: unknown): [string, string] {
    const isItem = node.parent?.kind === 'sequence'
    const step = isItem ? 2 : Array.isArray(value) && layout.seqNoIndent ? 0 : (layout.indent ?? 2)
    const lines = blockText(value, column(node.head) + step, layout)
    if (!isItem || node.lead !== node.head + 1) return ['', lines]
    const firstEnd = lines.indexOf('\n')
    return [lines.slice(0, firstEnd).trimStart(), lines.slice(firstEnd + 1)]
  }

  function insert(change: Change): Splice[] {
    const [parent, key] = [at(change.path.slice(0, -1)), change.path.at(-1) as Segment]
    const entry = typeof key === 'number' ? [change.value] : { [key]: change.value }
    if (!root.children)
      return [insertAt(text.search(/^\.\.\.\s*$(?![\s\S]*^---)|$(?![\s\S])/m), blockText(entry, 0, layout))]
    refuseIfShared(input, root, change, 'insert')
    const { entries } = parent
    const index = typeof key === 'number' ? key : entries.length
    if (parent.isFlow) {
      const isEmptyLine = entries.length === 0 && parent !== root && !text.slice(parent.start, parent.end).includes('#')
      if (isLonePair(parent) || isEmptyLine) return rewriteParent(change)
      return insertEntry(bracketsOf(text, parent), index, () => inlineText(entry, { inFlow: true }).slice(1, -1))
    }
    const first = entries[0] as YamlNode
    const lines = blockText(entry, column(first.head), layout)
    if (index > 0) return [insertAt(nextLine(text, (entries[index - 1] as YamlNode).end), lines)]
    if (startsLine(text, first.head)) return [insertAt(lineStart(text, first.head), lines)]
    return [insertAt(first.head, lines.trimStart() + ' '.repeat(column(first.head)))]
  }

  function remove(change: Change): Splice[] {
    const node = nodeAt(root, change.path)
    if (!node) return []
    refuseIfShared(input, root, change, 'remove')
    const parent = node.parent as YamlNode
    const index = parent.entries.findIndex((entry) => entry.head === node.head)
    if (isLonePair(parent)) return rewriteParent(change)
    if (parent.isFlow) return removeEntry(bracketsOf(text, parent), index)
    const next = parent.entries[index + 1]
    // With nothing left beneath it, the parent would read as null.
    const placeholder = parent.entries.length === 1 && parent.parent ? (parent.kind === 'mapping' ? '{}' : '[]') : ''
    if (startsLine(text, node.head)) {
      return [
        removeLines(text, node.head, node.end),
        ...(placeholder ? [insertAt(parent.lead, ` ${placeholder}`)] : []),
      ]
    }
    const endOfLine = nextLine(text, node.end) - 1
    if (next && text.slice(endOfLine, next.head).trim() === '') return [[node.head, next.head, '']]
    return [[node.head - Number(!placeholder), endOfLine, placeholder]]
  }

  function rewriteParent(change: Change): Splice[] {
    const path = change.path.slice(0, -1)
    return replace({ ...change, path, value: valueAt(change.after, path) })
  }
}

/** The indentation of the first nested mapping, and whether the first nested list has any. */
function layoutOf(root: YamlNode, column: (offset: number) => number): Layout {
  const layout: Layout = {}
  const visit = (node: YamlNode) => {
    if (node.isFlow || node.entries.length === 0) return
    const step = column(node.start) - column(node.head)
    if (node.parent?.kind === 'mapping' && node.kind === 'sequence') layout.seqNoIndent ??= step === 0
    else if (node.parent?.kind === 'mapping') layout.indent ??= Math.max(step, 2)
    node.entries.forEach(visit)
  }
  visit(root)
  return layout
}
