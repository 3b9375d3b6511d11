import type { DetailedArguments, Options } from 'yargs-parser'
import type { Issue } from '../../report/issue.js'
import { maskUrls } from '../../report/mask.js'
import { MASK } from '../../report/masked.js'
import { declaredNames } from '../../schema/spelling.js'
import { pathId, type Segment } from '../../tree/path.js'
import { isTree, mapLeaves, put, type Tree } from '../../tree/tree.js'
import { withDashes } from '../names/spell.js'
import type { KnownKeys } from '../source.js'
import type { FlagSource } from './options.js'
import { aliasesOf, parserNames, reshapedNames, spelling } from './parser-names.js'
import { type FlagMatch, isSwitch, matchFlag, type Setting, scanArguments } from './scan.js'
import { unknownFlags } from './strict.js'
import { parseArguments } from './yargs.js'

interface CommandLine {
  settings: Setting[]
  args: string[]
  flags: Tree
  issues: Issue[]
  warnings: Issue[]
}

type Parsed = DetailedArguments & { defaulted?: Tree }

/** Reads a command line that needs yargs-parser: for the program's own flags, groups of short ones, or positionals. */
export function parseCommandLine(argv: readonly string[], source: FlagSource, keys: KnownKeys): CommandLine {
  const { parsed, standIns } = parseAround(scanForSettings(argv, source, keys), source, keys)
  const { _: args, ...named } = parsed.argv as Tree & { _: string[] }
  const told = new Set([...parserNames(source.parser)].map(spelling))
  const settings: Setting[] = []
  const seen = new Set<string>()

  // Moves the settings out of what the parser found, and gives the rest.
  const sift = (tree: Tree, above: string): Tree => {
    const rest: Tree = {}
    for (const [key, value] of Object.entries(tree)) {
      const name = above + key
      const standIn = standIns.get(name)
      // The parser makes `--a.b` a tree, but it is `a.b` that has to match, and not `a`.
      const isDotted = isTree(value) && !told.has(spelling(name))
      const matches = standIn || isDotted || !isGiven(name, value, parsed, source) ? [] : matchAlias(name, source, keys)
      const left = isDotted ? sift(value, `${name}.`) : value
      if (standIn) settings.push(standIn)
      else if (!matches[0]) {
        if (!isDotted || Object.keys(left as Tree).length > 0) put(rest, key, left)
      } else if (!seen.has(pathId(matches[0].path))) {
        // The parser repeats a value under each alias, and lists last what it took from `config` or `envPrefix`.
        seen.add(pathId(matches[0].path))
        const isTyped = name.length === 1 || isReshaped(name, source)
        settings[isTyped ? 'push' : 'unshift']({ flag: withDashes(name), matches, value, taken: [] })
      }
    }
    return rest
  }

  const flags = sift(named, '')
  const unknown = unknownFlags(flags, argv, source, keys)
  const issues = source.strict ? unknown : []
  // A program may have such flags of its own, so only one that is near a setting's is a warning.
  const warnings = source.strict ? [] : unknown.filter(({ hint }) => hint)
  if (parsed.error) {
    const message = `the command line is not valid: ${parsed.error.message}`
    issues.push({ code: 'invalid', path: '', message, origin: { source: source.name } })
  }
  return { settings, args, flags: printable(flags, source), issues, warnings }
}

/** The flags hold the real values, but print with their secrets masked, as `values` does. */
function printable(flags: Tree, { context }: FlagSource): Tree {
  const masked = (value: unknown, path: readonly Segment[]) =>
    context.isSecret(path, value) ? MASK : typeof value === 'string' ? maskUrls(value) : value
  const print = () => mapLeaves({ ...flags }, masked)
  return Object.defineProperty(flags, Symbol.for('nodejs.util.inspect.custom'), { value: print })
}

function scanForSettings(argv: readonly string[], source: FlagSource, keys: KnownKeys): (Setting | string)[] {
  const find = (name: string) => (isReshaped(name, source) ? [] : matchAlias(name, source, keys))
  const { 'boolean-negation': negates = true, 'negation-prefix': prefix = 'no-' } = source.parser?.configuration ?? {}
  return scanArguments(argv, find, negates ? `--${prefix}` : false)
}

/** Parses with a stand-in in each setting's place, so that the flag before it does not take what follows it. */
function parseAround(
  scanned: readonly (Setting | string)[],
  source: FlagSource,
  keys: KnownKeys,
): { parsed: Parsed; standIns: Map<string, Setting> } {
  const standIns = new Map<string, Setting>()
  const argv = scanned.map((item, index) => {
    if (typeof item === 'string') return item
    standIns.set(`varve${index}`, item)
    return `--varve${index}=`
  })
  const parsed: Parsed = parseArguments(argv, parserOptions([...standIns.keys()], source, keys), source.context)
  // One that was read as a value or a positional, as under `halt-at-non-option`, was no setting after all.
  const isLost = (item: Setting | string, index: number): item is Setting =>
    typeof item !== 'string' && !Object.hasOwn(parsed.argv, `varve${index}`)
  if (!scanned.some(isLost)) return { parsed, standIns }
  const restored = scanned.flatMap<Setting | string>((item, index) => (isLost(item, index) ? item.taken : item))
  return parseAround(restored, source, keys)
}

function parserOptions(standIns: string[], source: FlagSource, keys: KnownKeys): Options {
  const { parser = {} } = source
  // A short flag for a setting may stand in a group, where the parser must know whether it takes a value.
  const letters = [...declaredNames(keys.schema).flags.keys(), ...parserNames(parser)].filter(
    (name) => name.length === 1 && !isReshaped(name, source) && matchAlias(name, source, keys).length > 0,
  )
  const switches = letters.filter((letter) => matchAlias(letter, source, keys).some(isSwitch))
  return {
    ...parser,
    boolean: [parser.boolean ?? [], switches].flat(),
    string: [parser.string ?? [], standIns, letters.filter((letter) => !switches.includes(letter))].flat(),
    // `1.10` would become 1.1.
    configuration: { 'parse-numbers': false, 'parse-positional-numbers': false, ...parser.configuration },
  } as Options
}

/** What the parser fills in for an absent flag must not cover the sources beneath. */
function isGiven(name: string, value: unknown, { aliases, defaulted = {} }: Parsed, { parser }: FlagSource): boolean {
  const names = [name, ...(Object.hasOwn(aliases, name) ? (aliases[name] ?? []) : [])]
  const isFilled = (alias: string) => Object.hasOwn(defaulted, alias) || (value === 0 && parser?.count?.includes(alias))
  return name !== '--' && value !== undefined && !names.some(isFilled)
}

function matchAlias(name: string, source: FlagSource, keys: KnownKeys): FlagMatch[] {
  const byAlias = aliasesOf(name, source.parser).map((alias) => matchFlag(alias, source, keys))
  return byAlias.find((matches) => matches.length > 0) ?? []
}

function isReshaped(name: string, { parser = {} }: FlagSource): boolean {
  const reshaped = reshapedNames(parser).map(spelling)
  return aliasesOf(name, parser).some((alias) => reshaped.includes(spelling(alias)))
}
