import { declaredNames } from '../../schema/spelling.js'
import type { Segment } from '../../tree/path.js'
import { isGroup, keyAt, type Match, matchName, VARIABLE } from '../names/match.js'
import type { KnownKeys } from '../source.js'
import { isSystemFile, isSystemVariable } from './system.js'

/** How a layer's variables are matched to keys. */
export interface VariableRules {
  /** `''` matches names with no prefix. `undefined` matches only those that are declared or mapped. */
  prefix: string | undefined
  /** Every variable is also a key under its own name. */
  all?: boolean
  /** Every variable with the prefix that matches no key is one under the rest of its name. */
  strip?: boolean
  /** As on Windows. */
  ignoresCase?: boolean
  /** Variables and their keys, from `custom-environment-variables`. */
  mapped?: ReadonlyMap<string, readonly MappedKey[]>
  /** These are the process's own variables, with the system's among them. */
  isEnvironment?: boolean
}

export interface MappedKey {
  path: readonly Segment[]
  /** Turns the text into a value, or throws. */
  parse?(text: string): unknown
}

/** A key that a variable sets. */
export interface Target extends Match, Pick<MappedKey, 'parse'> {
  /** Where several variables of one layer set a key, the lowest rank wins. */
  rank: number
  /** The variable names a file that holds the value. */
  viaFile?: boolean
  /** It was matched by spelling, so a second such target makes the name ambiguous. */
  isImplied?: boolean
}

const MAPPED = 1000
const IMPLIED = 1001
const RENAMED = 1002

/** The keys that a variable sets. A known key comes before the `_FILE` form, and that before a new key. */
export function targetsOf(name: string, rules: VariableRules, keys: KnownKeys): Target[] {
  const direct = directTargets(name, rules, keys)
  if (direct.some((target) => !target.isNew) || !name.endsWith('_FILE') || isSystemFile(name)) return direct
  const leaves = directTargets(name.slice(0, -'_FILE'.length), rules, keys).filter((target) => !isGroup(target))
  return leaves.length > 0 ? leaves.map((target) => ({ ...target, viaFile: true })) : direct
}

/** The key that a variable becomes under its own name, where the rules want that. */
export function ownNameTarget(name: string, isMatched: boolean, rules: VariableRules, keys: KnownKeys): Target[] {
  const isPlain = rules.prefix === undefined && !isMatched && (!rules.isEnvironment || keys.hasVariable(name))
  const { prefix = '', strip } = rules
  if (strip ? isMatched || !name.startsWith(prefix) || name === prefix : !rules.all && !isPlain) return []
  const key = keyAt([strip ? name.slice(prefix.length) : name], keys)
  return keys.schema && (isMatched || !(key.field || keys.allowsUnknown)) ? [] : [{ ...key, rank: IMPLIED }]
}

function directTargets(
  name: string,
  { prefix, mapped, isEnvironment, ignoresCase }: VariableRules,
  keys: KnownKeys,
): Target[] {
  const claims = declaredNames(keys.schema).variables.get(name)
  if (claims) return claims.map(({ path, rank }) => ({ ...keyAt(path, keys), rank }))
  const mappedKeys = mapped?.get(name)
  if (mappedKeys) return mappedKeys.map(({ path, parse }) => ({ ...keyAt(path, keys), parse, rank: MAPPED }))
  if (prefix === undefined || !name.startsWith(prefix)) return []
  const rest = name.slice(prefix.length)
  const mayAddAtTop = prefix !== '' && (rest.startsWith('_') || rest.includes('__'))
  const matches = matchName(prefix !== '' && rest.startsWith('_') ? rest.slice(1) : rest, VARIABLE, keys, mayAddAtTop)
  const isSystem = matches.length > 0 && prefix === '' && isEnvironment && isSystemVariable(name, ignoresCase)
  return matches
    .filter(({ path }) => !isSystem || path[0] === name)
    .map((match) => ({ ...match, rank: match.renamed ? RENAMED : IMPLIED, isImplied: true }))
}
