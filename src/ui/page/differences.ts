import { childOf } from '../../tree/tree.js'
import { type Input, isHidden, type Json } from '../protocol.js'
import { fill } from '../words/fill.js'
import { DOTS, describe, hasParts, isSame, memberAt, words } from './text.js'

/** What a change does, a line for each part of a list or map that it touches. */
export function listDifferences(before: Json | undefined, after: Json | undefined, input?: Input): string[] {
  if (!hasParts(before) || !hasParts(after) || Array.isArray(before) !== Array.isArray(after)) {
    // What is typed over a secret is a secret too.
    const isSecret = isHidden(before) && before.text === undefined && after
    return [`${describe(before, input)} → ${isSecret ? DOTS : describe(after, input)}`]
  }
  if (Array.isArray(before)) return compareLists(before, after as Json[], input?.item)
  return [...new Set([...Object.keys(before), ...Object.keys(after)])].flatMap((key) => {
    const [was, is] = [before, after].map((tree) => childOf(tree, key) as Json | undefined)
    const member = memberAt(input, key)
    if (isSame(was, is)) return []
    if (!member && is === undefined) return fill(words.removed, key)
    if (!member && was === undefined) return fill(words.added, `${key}: ${describe(is, input?.item)}`)
    return listDifferences(was, is, member ?? input?.item).map((line) => `${member?.label ?? key}: ${line}`)
  })
}

function compareLists(before: Json[], after: Json[], item: Input | undefined): string[] {
  const unmatched = new Set(before.keys())
  const sources = after.map((value) => {
    const at = [...unmatched].find((index) => isSame(before[index], value))
    unmatched.delete(at as number)
    return at
  })
  const kept = sources.filter((at) => at !== undefined)
  const lines = after.flatMap((value, at) => {
    if (sources[at] !== undefined) return []
    // An item that took the place of another was edited.
    if (!unmatched.delete(at)) return fill(words.added, describe(value, item))
    return listDifferences(before[at], value, item).map((line) => `${at + 1}. ${line}`)
  })
  const isReordered = kept.some((at, index) => at < (kept[index - 1] ?? 0))
  const removals = [...unmatched].map((at) => fill(words.removed, describe(before[at], item)))
  return [...lines, ...removals, ...(isReordered ? [words.reordered] : [])]
}
