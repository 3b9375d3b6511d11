import type { Segment } from '../../tree/path.js'
import { isTree, valueAt } from '../../tree/tree.js'
import { nodeAt } from '../positions.js'
import type { Input } from '../syntax.js'
import { bracketsOf, insertEntry, removeEntry } from '../write/brackets.js'
import {
  aboveComments,
  indentAt,
  insertAboveSections,
  insertAt,
  insertSection,
  nextLine,
  removeLines,
  removeSection,
} from '../write/lines.js'
import type { Change, Editor, Splice, Writer } from '../write/writer.js'
import type { TomlNode } from './outline.js'
import * as outline from './outline.js'
import { needsHeader, pairText, tablesText, valueText } from './write.js'

export const tomlWriter: Writer = {
  name: 'TOML',
  store(value, { path, refuse }) {
    if (value === null) refuse('null', 'remove the key instead, or use another format')
    if ([value, path.at(-1)].some((text) => typeof text === 'string' && /\p{Cs}/u.test(text))) {
      refuse('half of a surrogate pair', 'give it well-formed text')
    }
    return value
  },
  stringify: (values) => tablesText(values, []),
  open: openToml,
}

function openToml(input: Input): Editor {
  const { text } = input
  const root = outline.outlineToml(input)
  const at = (path: readonly Segment[]) => nodeAt(root, path) as TomlNode
  return { replace, insert, remove }

  function replace(change: Change): Splice[] {
    const { path, value } = change
    const node = at(path)
    if (node.kind === 'value') return [[node.start, node.end, valueText(value, text.slice(node.start, node.end))]]
    const parent = at(path.slice(0, -1))
    if (parent.kind === 'tables' || at(ownerOf(path)).kind === 'value') return rewriteParent(change)
    return [...erase(node), ...insert(change)]
  }

  function insert(change: Change): Splice[] {
    const { path, value } = change
    const [parentPath, key, ownerPath] = [path.slice(0, -1), path.at(-1) as Segment, ownerOf(path)]
    const [parent, owner] = [at(parentPath), at(ownerPath)]
    const pair = () => pairText(path.slice(ownerPath.length), value)
    if (owner.kind === 'value') {
      if (typeof key === 'string') return insertEntry(bracketsOf(text, owner), owner.entries.length, pair)
      const { start = 0, end = 0 } = owner.entries[0] ?? {}
      return insertEntry(bracketsOf(text, owner), key, () =>
        valueText(value, text.slice(start, end).match(/^'(?!'')/)?.[0]),
      )
    }
    if (parent.kind === 'tables') {
      if (!isTree(value)) return rewriteParent(change)
      if (key === 0) return [insertAt(aboveComments(text, parent.head), `${tablesText(value, path)}\n`)]
      return [insertSection(text, endOf(at([...parentPath, (key as number) - 1])), tablesText(value, path))]
    }
    if (parent.kind === 'implied') return [insertSection(text, endOf(parent), tablesText({ [key]: value }, parentPath))]
    if (parent.kind === 'table' && needsHeader(value)) {
      return [insertSection(text, parent === root ? text.length : endOf(parent), tablesText(value, path))]
    }
    const related = new Set(parent.kind === 'dotted' ? pairsOf(parent) : owner.entries)
    const last = owner.entries.findLast((entry) => related.has(entry)) ?? (owner === root ? undefined : owner)
    if (!last) return [insertAboveSections(text, `${pair()}\n`)]
    return [insertAt(nextLine(text, last.end), `${indentAt(text, last.head)}${pair()}\n`)]
  }

  function remove(change: Change): Splice[] {
    const { path } = change
    const [node, parentPath] = [nodeAt(root, path), path.slice(0, -1)]
    if (!node) return []
    const [parent, owner] = [at(parentPath), at(ownerOf(path))]
    // A table or list that is written only through what it holds would go with the last of that.
    const wouldVanish = parent.kind !== 'table' && parent.kind !== 'value' && parent.children?.size === 1
    if (wouldVanish && parent.kind === 'implied') {
      return [...erase(node), insertSection(text, endOf(node), tablesText({}, parentPath))]
    }
    if (wouldVanish || (owner.kind === 'value' && node.kind !== 'value')) return rewriteParent(change)
    return owner.kind === 'value' ? removeEntry(bracketsOf(text, owner), owner.entries.indexOf(node)) : erase(node)
  }

  function rewriteParent(change: Change): Splice[] {
    const path = change.path.slice(0, -1)
    return replace({ ...change, path, value: valueAt(change.after, path) })
  }

  /** The path of the table or brackets in which a key is written, past the dotted part of its name. */
  function ownerOf(path: readonly Segment[]): readonly Segment[] {
    const parentPath = path.slice(0, -1)
    return at(parentPath).kind === 'dotted' ? ownerOf(parentPath) : parentPath
  }

  /** The pairs and headed tables that a node is written in. A table's own pairs count as part of it. */
  function partsOf(node: TomlNode): TomlNode[] {
    if (node.kind === 'value') return [node]
    const inner = [...(node.children?.values() ?? [])].flatMap(partsOf)
    return node.kind === 'table' ? [node, ...inner.filter((part) => part.kind === 'table')] : inner
  }

  function pairsOf(node: TomlNode): TomlNode[] {
    return partsOf(node).filter((part) => part.kind === 'value')
  }

  function lastOffset(part: TomlNode): number {
    return (part.kind === 'table' ? (part.entries.at(-1) ?? part) : part).end
  }

  function endOf(node: TomlNode): number {
    return nextLine(
      text,
      partsOf(node).reduce((most, part) => Math.max(most, lastOffset(part)), 0),
    )
  }

  function erase(node: TomlNode): Splice[] {
    return partsOf(node).map((part) =>
      (part.kind === 'table' ? removeSection : removeLines)(text, part.head, lastOffset(part)),
    )
  }
}
