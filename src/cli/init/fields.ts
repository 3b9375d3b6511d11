import { maskUrls } from '../../report/mask.js'
import { readScalar } from '../../schema/kinds.js'
import { isDate } from '../../schema/readers.js'
import { isContainer, isTree, type Tree } from '../../tree/tree.js'
import { isPlaceholder } from './guess.js'
import type { Key } from './key.js'
import { literal, property } from './literal.js'
import { isSafeToCopy, isSecret } from './secrets.js'

// A longer default is better left in its file.
const LONGEST_DEFAULT = 200

/** Writes the `t` fields for surveyed keys. No field changes a value that a file gives, or refuses one. */
export class FieldWriter {
  keys = 0
  secrets = 0

  members(group: Key, indent: string, isInList = false): string {
    return `{\n${this.lines(group, [...group.members.keys()], `${indent}  `, isInList)}${indent}}`
  }

  /** A line for each of these members. */
  lines(group: Key, names: readonly string[], indent: string, isInList = false): string {
    const trees = group.samples.filter(isTree)
    const lines = names.map((name) => {
      const key = group.member(name)
      const isSet = isInList ? trees.every((tree) => Object.hasOwn(tree, name)) : key.isAlwaysSet
      return `${indent}${property(name)}: ${this.field(key, isSet && !key.isEverUnset, indent, isInList)},\n`
    })
    return lines.join('')
  }

  private field(key: Key, isSet: boolean, indent: string, isInList: boolean): string {
    const kind = kindOf(key)
    const isLeaf = kind !== 'group' && kind !== 'list'
    const secret = (isLeaf || (kind === 'list' && (key.isOpen || key.item?.members.size === 0))) && holdsSecret(key)
    const fallback = kind === 'group' || secret ? undefined : defaultOf(key, kind)
    const [variable, another] = key.variables
    const doc = docOf(key)
    const options: Tree = {
      ...(fallback !== undefined && { default: fallback }),
      ...(fallback === undefined && !isSet && { optional: true }),
      ...(key.samples.includes(null) && (kind !== 'any' || !isSet) && { nullable: true }),
      ...(secret && !(isInList && typeof key.path.at(-1) === 'number') && { secret: true }),
      ...(variable !== undefined && { env: another === undefined ? variable : [...key.variables] }),
      ...(doc && { doc }),
    }
    if (kind !== 'group' && !isInList) {
      this.keys++
      if (secret) this.secrets++
    }
    const parts: string[] = []
    if (kind === 'group') parts.push(this.members(key, indent, isInList))
    if (kind === 'map') parts.push('t.any()')
    if (kind === 'list' && key.isVariable) parts.push(`t.${scalarKindOf(key.samples.flat(), key)}()`)
    else if (kind === 'list') parts.push(key.item && !key.isOpen ? this.field(key.item, true, indent, true) : 't.any()')
    if (Object.keys(options).length > 0) parts.push(literal(options) as string)
    return kind === 'group' && parts.length === 1 ? (parts[0] as string) : `t.${kind}(${parts.join(', ')})`
  }
}

function holdsSecret(key: Key): boolean {
  if (key.isVariable) return isSecret({ ...key, samples: key.samples.flat() } as Key)
  const holdsSeveral = key.members.size > 0 || key.item !== undefined || key.samples.some(isContainer)
  if (!holdsSeveral) return isSecret(key)
  return (
    (key.samples.some((sample) => typeof sample === 'string') && isSecret(key)) ||
    [...key.members.values(), ...(key.item ? [key.item] : [])].some(holdsSecret)
  )
}

/** A comment in one machine's own file may hold a secret that no rule would know, such as the last password. */
function docOf(key: Key): string | undefined {
  if (!key.doc || !isSafeToCopy(key.doc.text, [])) return undefined
  const { text, isShared } = key.doc
  if (!holdsSecret(key)) return text
  const quotesIt = key.samples.some((sample) => !isContainer(sample) && sample !== '' && text.includes(String(sample)))
  return isShared && !quotesIt ? text : undefined
}

function defaultOf({ fallback, path, isEverUnset, isVariable }: Key, kind: string): unknown {
  if (fallback === undefined || isPlaceholder(fallback)) return undefined
  const given = kind === 'list' && isVariable ? [fallback].flat() : fallback
  const value = kind === 'string' && given !== null ? String(given) : given
  const text = literal(value)
  return isEverUnset || text === undefined || text.length > LONGEST_DEFAULT || !isSafeToCopy(value, path)
    ? undefined
    : value
}

function kindOf(key: Key): string {
  const samples = key.samples.filter((sample) => sample !== null)
  const all = (holds: (sample: unknown) => boolean) => samples.every(holds)
  // A group would spell out its keys, and one may be a URL with a password.
  const isOpen = key.isOpen || [...key.members.keys()].some((name) => maskUrls(name) !== name)
  if (key.members.size > 0) return all(isTree) && !key.isOpaque ? (isOpen ? 'map' : 'group') : 'any'
  if (samples.length === 0) return key.samples.length > 0 ? 'any' : 'string'
  // A password of digits is still text.
  if (key.isVariable && holdsSecret(key)) return 'string'
  if (all(isTree)) return 'map'
  if (all(Array.isArray) || (key.isVariable && samples.some(Array.isArray))) return 'list'
  return scalarKindOf(samples, key)
}

function scalarKindOf(samples: unknown[], key: Key): string {
  const all = (holds: (sample: unknown) => boolean) => samples.every(holds)
  if (all((sample) => typeof sample === 'boolean')) return 'boolean'
  if (all((sample) => typeof sample === 'bigint')) return 'bigint'
  if (all(isDate)) return 'date'
  if (all(Number.isSafeInteger)) {
    const isPort = /(^|[^a-z])port$|Port$|(^|_)PORT$/.test(String(key.path.at(-1)))
    return isPort && all((sample) => readScalar({ kind: 'port' }, sample) !== undefined) ? 'port' : 'int'
  }
  if (all(Number.isFinite)) return 'number'
  if (all(isOneUrl)) return 'url'
  return key.isVariable || all((sample) => typeof sample === 'string') ? 'string' : 'any'
}

function isOneUrl(sample: unknown): boolean {
  const isSeveral = /[,;\s]\w+:\/\//.test(String(sample))
  return /^\w[\w+]*:\/\//.test(String(sample)) && !isSeveral && readScalar({ kind: 'url' }, sample) !== undefined
}
