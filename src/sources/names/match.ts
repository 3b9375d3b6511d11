import { defaultFor } from '../../schema/defaults.js'
import { childField, type Field } from '../../schema/field.js'
import { declaredNames, fold, keyRenamedFrom, keysSpeltLike } from '../../schema/spelling.js'
import type { Segment } from '../../tree/path.js'
import { childOf, isTree, toIndex } from '../../tree/tree.js'
import type { KnownKeys } from '../source.js'

/** How one kind of flat name is put together. */
export interface NameStyle {
  /** The field option that declares such names, or forbids them with `false`. */
  option: 'env' | 'flag'
  /** What always parts two keys. */
  divider: string
  /** What may part two keys, or two words of one key. */
  joiners: string
}

export const VARIABLE: NameStyle = { option: 'env', divider: '__', joiners: '_' }
export const FLAG: NameStyle = { option: 'flag', divider: '.', joiners: '-_' }

/** A key that a name may mean. */
export interface Match {
  path: readonly Segment[]
  field: Field | undefined
  /** What the layers beneath, or the default, hold there, where the field leaves its keys or its type open. */
  beneath: unknown
  /** The name is one that the key used to have. */
  renamed?: boolean
  /** No schema or layer has this key yet. */
  isNew?: boolean
}

/**
 * The keys that a flat name fits. The name is walked down the known keys, so the cost does not grow with their number.
 * With `mayAddAtTop`, a top-level key may be one that is not known yet.
 */
export function matchName(name: string, style: NameStyle, keys: KnownKeys, mayAddAtTop = false): Match[] {
  const matches: Match[] = []
  const walk = (at: Match, start: number, mayAdd: boolean): void => {
    const before = matches.length
    const step = (next: Match, end: number) => {
      if (next.field?.options[style.option] === false) return
      if (end === name.length) matches.push(next)
      else if (name.startsWith(style.divider, end)) walk(next, end + style.divider.length, true)
      else walk(next, end + 1, false)
    }
    const divider = name.indexOf(style.divider, start)
    const wordsEnd = divider < 0 ? name.length : divider
    for (let end = start + 1; end <= name.length; end++) {
      if (end < name.length && end !== wordsEnd && !(style.joiners + style.divider).includes(name.charAt(end))) continue
      if (end === wordsEnd + 1 || style.joiners.includes(name.charAt(end - 1))) continue
      for (const next of known(at, name.slice(start, end), keys, end > wordsEnd)) step(next, end)
    }
    const key = name.slice(start, wordsEnd)
    if (matches.length > before || !mayAdd || key === '' || !takesNewKeys(at, keys)) return
    // A variable's capitals are only custom, except in a map, whose keys are data.
    const isShouted = style === VARIABLE && at.field?.kind !== 'map' && key === key.toUpperCase()
    if (known(at, key, keys, false).length === 0)
      step({ ...down(at, isShouted ? key.toLowerCase() : key, keys), isNew: true }, wordsEnd)
  }
  if (name.length <= LONGEST_NAME) walk(keyAt([], keys), 0, mayAddAtTop)
  const existing = matches.filter((match) => !match.isNew)
  if (existing.length > 0) return existing
  const moved = declaredNames(keys.schema).moves.filter(({ from }) => fold(from.join('')) === fold(name))
  return moved.length > 0 ? moved.map(({ to }) => ({ ...keyAt(to, keys), renamed: true })) : matches
}

// Trying each place to part a name takes time in the square of its length.
const LONGEST_NAME = 1000

/** What is known of the key at a path. */
export function keyAt(path: readonly Segment[], keys: KnownKeys): Match {
  const { schema } = keys
  let match: Match = {
    path: [],
    field: schema,
    beneath: isOpen(schema, keys) ? defaultFor(schema, keys.beneath) : undefined,
  }
  for (const segment of path) match = down(match, segment, keys)
  return match
}

/** Whether a key holds other keys, which makes a name for it a name for JSON. */
export function isGroup({ field, beneath }: Match): boolean {
  return field && field.kind !== 'any' ? field.kind === 'group' || field.kind === 'map' : isTree(beneath)
}

export function isList({ field, beneath }: Pick<Match, 'field' | 'beneath'>): boolean {
  return field && field.kind !== 'any' ? field.kind === 'list' : Array.isArray(beneath)
}

/** Orders names so that one for a key refines one for its whole group, and the items of a list come in turn. */
export function outerFirst({ path: one }: Pick<Match, 'path'>, { path: other }: Pick<Match, 'path'>): number {
  const indexesIn = (path: Match['path']) => path.filter((segment) => typeof segment === 'number')
  const ones = indexesIn(one)
  const others = indexesIn(other)
  for (let at = 0; at < ones.length || at < others.length; at++) {
    if (ones[at] !== others[at]) return (ones[at] ?? -1) - (others[at] ?? -1)
  }
  return one.length - other.length
}

function known(at: Match, word: string, keys: KnownKeys, onlyExact: boolean): Match[] {
  if (isList(at)) {
    const index = toIndex(word)
    return index === undefined ? [] : [down(at, index, keys)]
  }
  const fields = at.field?.fields
  const holders = [fields, isGroup(at) && isTree(at.beneath) ? at.beneath : undefined]
  if (holders.some((holder) => holder && Object.hasOwn(holder, word))) return [down(at, word, keys)]
  if (onlyExact) return []
  for (const holder of holders) {
    const spelt = holder ? keysSpeltLike(holder, word) : []
    if (spelt.length > 0) return spelt.map((key) => down(at, key, keys))
  }
  const renamed = fields && keyRenamedFrom(fields, word)
  return renamed === undefined ? [] : [{ ...down(at, renamed, keys), renamed: true }]
}

function down(at: Match, segment: Segment, keys: KnownKeys): Match {
  const field = childField(at.field, segment)
  const path = [...at.path, segment]
  if (!isOpen(field, keys)) return { ...at, path, field, beneath: undefined }
  const given = isOpen(at.field, keys) ? childOf(at.beneath, segment) : keys.beneathAt?.(path)
  return { ...at, path, field, beneath: defaultFor(field, given ?? undefined) }
}

/** Whether the layers beneath can tell more of a key than its field does. Only then are they merged. */
function isOpen(field: Field | undefined, { allowsUnknown }: KnownKeys): boolean {
  if (field?.kind === 'group') return Boolean(field.item) || (field.unknown ? field.unknown === 'allow' : allowsUnknown)
  return !field || field.kind === 'any' || field.kind === 'map' || field.kind === 'list'
}

function takesNewKeys(at: Match, keys: KnownKeys): boolean {
  const { field } = at
  if (!field || field.kind === 'any') return at.beneath === undefined || at.beneath === null || isTree(at.beneath)
  if (field.kind !== 'group') return field.kind === 'map'
  return field.unknown ? field.unknown === 'allow' : keys.allowsUnknown
}
