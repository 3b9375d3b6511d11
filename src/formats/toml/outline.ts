import { parseDocument } from '@decimalturn/toml-patch'
import { checkCapacity } from '../capacity.js'
import { lineStarts } from '../positions.js'
import { syntaxError } from '../problems.js'
import type { Input, Outline } from '../syntax.js'

export interface TomlNode extends Outline {
  /**
   * A `value` follows an `=` or is inside brackets. A `table` has a header, or is the root. An `implied` table is only
   * part of longer headers, and a `dotted` one part of longer keys. `tables` is a list of `[[headers]]`.
   */
  kind: 'value' | 'table' | 'implied' | 'dotted' | 'tables'
  /** The pairs written directly in a table, or the entries between a value's brackets. */
  entries: TomlNode[]
}

/** The parts of the library's syntax tree that are used here. It exports no types for them. */
interface Syntax {
  type: string
  loc: Record<'start' | 'end', { line: number; column: number }>
  key: Syntax
  item: Syntax
  items?: Syntax[]
  value: Syntax & string[]
}

export function outlineToml(input: Input): TomlNode {
  checkCapacity(input, 2000)
  const starts = lineStarts(input.text)
  const offset = ({ line, column }: Syntax['loc']['start']) => (starts[line - 1] ?? 0) + column
  const nodeOf = (kind: TomlNode['kind'], { loc }: Syntax, head = offset(loc.start)): TomlNode => {
    const children = kind === 'value' ? undefined : new Map()
    return { kind, head, start: offset(loc.start), end: offset(loc.end), entries: [], children }
  }
  const root: TomlNode = { kind: 'table', head: 0, start: 0, end: 0, entries: [], children: new Map() }
  for (const block of syntaxOf(input, offset)) {
    if (block.type === 'KeyValue') addPair(root, block)
    else if (block.type !== 'Comment') addTable(block)
  }
  return root

  function addTable({ type, key, items }: Syntax): void {
    const names = key.item.value
    const [parent, name] = [descend(root, names.slice(0, -1), 'implied', key), names.at(-1) as string]
    const table = nodeOf('table', key)
    const known = parent.children?.get(name)
    if (type === 'TableArray') {
      const list = known ?? nodeOf('tables', key)
      list.children?.set(String(list.children.size), table)
      parent.children?.set(name, list)
    } else parent.children?.set(name, Object.assign(table, known && { children: known.children }))
    for (const item of items ?? []) if (item.type === 'KeyValue') addPair(table, item)
  }

  function addPair(table: TomlNode, { key, value }: Syntax): void {
    const node = outlineValue(value, offset(key.loc.start))
    descend(table, key.value.slice(0, -1), 'dotted', key).children?.set(key.value.at(-1) as string, node)
    table.entries.push(node)
  }

  function outlineValue(value: Syntax, head?: number): TomlNode {
    const node = nodeOf('value', value, head)
    if (value.items) node.children = new Map()
    for (const { item } of value.items ?? []) {
      if (value.type === 'InlineTable') addPair(node, item)
      else
        node.children?.set(
          String(node.entries.length),
          node.entries[node.entries.push(outlineValue(item)) - 1] as TomlNode,
        )
    }
    return node
  }

  function descend(from: TomlNode, names: string[], kind: TomlNode['kind'], key: Syntax): TomlNode {
    return names.reduce((parent, name) => {
      const child = parent.children?.get(name) ?? nodeOf(kind, key)
      parent.children?.set(name, child)
      return child.kind === 'tables' ? (child.children?.get(String(child.children.size - 1)) as TomlNode) : child
    }, from)
  }
}

function syntaxOf(input: Input, offset: (position: Syntax['loc']['start']) => number): Syntax[] {
  try {
    return parseDocument(input.text).cst as unknown as Syntax[]
  } catch (error) {
    // The text has passed the other parser, which is as strict in all but dates.
    const { line = 1, column = 0 } = error as { line?: number; column?: number }
    throw syntaxError(input, 'TOML', offset({ line, column }), ['this is no valid date or time'])
  }
}
