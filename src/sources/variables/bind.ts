import { isConfigError } from '../../report/error.js'
import type { Issue, Origin } from '../../report/issue.js'
import type { Limits } from '../../report/limits.js'
import { namesIn } from '../../schema/field.js'
import { formatPath, pathId, type Segment } from '../../tree/path.js'
import { isTree, type Tree } from '../../tree/tree.js'
import * as complaints from '../names/complaints.js'
import { doubtText } from '../names/doubts.js'
import { isGroup, keyAt, outerFirst, VARIABLE } from '../names/match.js'
import { variableFor } from '../names/spell.js'
import type { Assignment, Binding, KnownKeys } from '../source.js'
import * as faults from './complaints.js'
import * as letterCase from './letter-case.js'
import * as preload from './preload.js'
import { serviceLink } from './system.js'
import { ownNameTarget, type Target, targetsOf, type VariableRules } from './target.js'

/** What binding needs from the source that holds the variables. */
export interface VariableSource extends VariableRules {
  /** Varve's own variables, which are no settings unless the schema has such a key. */
  reserved: readonly string[]
  limits: Limits
  isSecret(path: readonly Segment[], value: unknown): boolean
  originOf(name: string): Origin
  /** The secret in the file that a `_FILE` variable names. Throws a `ConfigError`. */
  readSecret(path: string): { text: string; file: string }
}

interface Ranked extends Assignment {
  rank: number
}

/** Matches each variable to the keys that it sets. */
export function bindVariables(variables: Tree, source: VariableSource, keys: KnownKeys): Binding {
  const { prefix } = source
  const nameOf = (path: readonly Segment[]) => nameFor(path, source, keys)
  const winners = new Map<string, Ranked>()
  const empty = new Map<string, string>()
  const issues: Issue[] = []
  const warnings: Issue[] = []
  const unknown: { name: string; origin: Origin }[] = []

  for (const name of Object.keys(variables)) {
    const value = variables[name]
    const link = source.isEnvironment ? serviceLink(name, variables) : undefined
    if (value === undefined || link === 'certain') continue
    const spelt = source.ignoresCase ? letterCase.respell(name, source, keys) : name
    const isReserved = source.reserved.includes(source.ignoresCase ? name.toUpperCase() : name)
    const matched = targetsOf(spelt, source, keys).filter(({ field }) => field || !isReserved)
    const targets = isReserved ? matched : [...matched, ...ownNameTarget(spelt, matched.length > 0, source, keys)]
    if (targets.length === 0 && value !== '') {
      const isOurs = !isReserved && !link && prefix && spelt.startsWith(prefix)
      if (isReserved && !source.isEnvironment) warnings.push(faults.notReadHere(name, source.originOf(name)))
      else if (isOurs && name.split('__').length > source.limits.depth) issues.push(faults.tooDeep(name, source))
      else if (isOurs) unknown.push({ name, origin: source.originOf(name) })
      else if (prefix && !name.startsWith(prefix) && name.toUpperCase().startsWith(prefix))
        warnings.push(...letterCase.findWrongCase(name, source, keys, source.originOf(name)))
    } else if (matched[1]?.isImplied && value !== '') {
      issues.push(complaints.ambiguousName(name, matched, VARIABLE, source.originOf(name)))
      continue
    }
    for (const target of targets) {
      const assignment = assign(name, value, target, source, issues)
      if (value === '') empty.set(pathId(target.path), name)
      if (!assignment) continue
      if (typeof value === 'string') warnings.push(...doubtVariable(name, variables, target, source, keys))
      if (target.renamed)
        warnings.push(complaints.renamedName(name, target, source.originOf(name), nameOf(target.path)))
      const rival = winners.get(pathId(target.path))
      if (!rival || assignment.rank < rival.rank) winners.set(pathId(target.path), assignment)
      else if (assignment.rank === rival.rank && assignment.value !== rival.value)
        issues.push(faults.setTwice(rival, name, source))
    }
  }

  const namesOf = (path: readonly Segment[]) => [
    ...namesIn(nameOf(path)),
    (prefix ?? '') + variableFor(path, undefined, ''),
  ]
  return {
    assignments: [...winners.values()].sort(outerFirst),
    issues,
    warnings: unknown.length > 0 ? [...warnings, ...complaints.unknownNames(unknown, keys, namesOf)] : warnings,
    empty,
    nameOf,
    advise: (path) => {
      const name = nameOf(path)
      return name && `set ${name}`
    },
  }
}

function doubtVariable(
  name: string,
  variables: Tree,
  target: Target,
  source: VariableSource,
  keys: KnownKeys,
): Issue[] {
  const text = variables[name] as string
  const holders = []
  for (const layer of keys.variableLayers ?? []) if (layer.variables?.[name] !== undefined) holders.push(layer)
  const top = holders.at(-1)?.variables?.[name]
  const mayBeCopy =
    top === text
      ? text.includes('${')
      : top?.startsWith(`${text}#`) || holders.some(({ variables: own }) => own?.[name] === text)
  if (mayBeCopy && source.isEnvironment)
    return preload.findPreload(name, variables, holders, target, source.originOf(name))
  const isRaw = source.isEnvironment === true && !target.parse && !target.viaFile
  return doubtText(text, target, () => source.originOf(name), source, isRaw)
}

function assign(
  name: string,
  given: unknown,
  target: Target,
  source: VariableSource,
  issues: Issue[],
): Ranked | undefined {
  const { path, rank, field, parse } = target
  const isUnset = (value: unknown) => value === '' && !field?.options.allowEmpty
  if (isUnset(given)) return undefined
  // With no prefix, other programs' variables are in reach too, and only an object can be meant for a group.
  if (source.prefix === '' && target.isImplied && isGroup(target) && !isTree(given) && !/^\s*\{/.test(String(given)))
    return undefined
  try {
    if (!target.viaFile) return { path, name, rank, value: parse ? parse(String(given)) : given }
    const { text, file } = source.readSecret(String(given))
    const origin = { source: source.originOf(name).source, variable: name, file }
    return isUnset(text)
      ? undefined
      : { path, name, rank, value: parse ? parse(text) : text, origin, secret: true, literal: true }
  } catch (error) {
    if (!isConfigError(error)) throw error
    for (const issue of error.issues) issues.push({ ...issue, path: formatPath(path), origin: source.originOf(name) })
    return undefined
  }
}

function nameFor(path: readonly Segment[], { prefix, mapped }: VariableRules, keys: KnownKeys): string | undefined {
  for (const [name, mappedKeys] of mapped ?? []) {
    if (mappedKeys.some((key) => pathId(key.path) === pathId(path))) return name
  }
  if (prefix === undefined) return path.length === 1 ? String(path[0]) : undefined
  const { field, beneath } = keyAt(path, keys)
  if (keys.schema || field || beneath !== undefined) return variableFor(path, keys.schema, prefix)
  // Only dividers reach a key that nothing else knows.
  return `${prefix}${path.length === 1 ? '_' : ''}${path.join('__')}`
}
