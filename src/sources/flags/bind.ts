import type { Issue } from '../../report/issue.js'
import * as texts from '../../schema/text.js'
import { formatPath, pathId } from '../../tree/path.js'
import * as complaints from '../names/complaints.js'
import { doubtText } from '../names/doubts.js'
import { FLAG, isList, outerFirst } from '../names/match.js'
import { flagsFor } from '../names/spell.js'
import type { Assignment, Binding, KnownKeys } from '../source.js'
import type { FlagSource } from './options.js'
import * as parsing from './parse.js'
import { type FlagMatch, matchFlag, scanArguments, takesBoolean } from './scan.js'

/** Matches each flag to the key that it sets, and keeps the others for the program. */
export function bindFlags(argv: readonly string[], source: FlagSource, keys: KnownKeys): Binding {
  const scanned = source.parser ? undefined : scanArguments(argv, (name) => matchFlag(name, source, keys), '--no-')
  const { settings, args, flags, issues, warnings } = scanned?.every((item) => typeof item !== 'string')
    ? { settings: scanned, args: [], flags: {}, issues: [] as Issue[], warnings: [] as Issue[] }
    : parsing.parseCommandLine(argv, source, keys)

  const nameOf = (path: Assignment['path']) => flagsFor(path, keys.schema, source.prefix).at(-1)
  const winners = new Map<string, Assignment & { isDeclared?: boolean }>()
  for (const { flag, matches, value: given } of settings) {
    const origin = { source: source.name, flag }
    const match = matches[0] as FlagMatch
    const { path, isDeclared } = match
    const fault = faultOf(flag, given, match)
    if (matches.length > 1) issues.push(complaints.ambiguousName(flag, matches, FLAG, origin))
    else if (fault) issues.push({ code: 'invalid', path: formatPath(path), origin, ...fault })
    else {
      if (match.renamed) warnings.push(complaints.renamedName(flag, match, origin, nameOf(path)))
      if (typeof given === 'string') warnings.push(...doubtText(given, match, () => origin, source.context))
      const earlier = winners.get(pathId(path))
      const value = combine(earlier?.value, given === '-' ? source.readInput() : given, match)
      if (isDeclared || !earlier?.isDeclared || isList(match))
        winners.set(pathId(path), { path, name: flag, value, origin, isDeclared })
    }
  }
  return {
    assignments: [...winners.values()].sort(outerFirst),
    issues,
    warnings,
    commandLine: { args, flags },
    advise: (path) => nameOf(path) && `pass ${nameOf(path)}`,
  }
}

function faultOf(flag: string, value: unknown, match: FlagMatch): Pick<Issue, 'message' | 'hint'> | undefined {
  if (value === undefined)
    return { message: 'is given no value', hint: `write ${flag} VALUE, or ${flag}=VALUE if it starts with a dash` }
  const isTyped = (match.field?.kind ?? 'any') !== 'any' || match.beneath !== undefined
  return value === false && isTyped && !takesBoolean(match)
    ? { message: 'is not a boolean, so --no- cannot turn it off' }
    : undefined
}

/** A repeated flag adds to a list, and else the last one counts. */
function combine(earlier: unknown, value: unknown, match: FlagMatch): unknown {
  if (!isList(match)) return Array.isArray(value) && match.field && match.field.kind !== 'any' ? value.at(-1) : value
  if (earlier === undefined && !Array.isArray(value)) return value
  return [earlier ?? []]
    .concat(value as never)
    .flatMap((part) => (typeof part === 'string' ? texts.shapeText(part, match.field, match.beneath) : part))
}
