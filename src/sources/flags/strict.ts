import type { Issue } from '../../report/issue.js'
import { fold } from '../../schema/spelling.js'
import { isTree, type Tree } from '../../tree/tree.js'
import { unknownNames } from '../names/complaints.js'
import { isGroup } from '../names/match.js'
import { flagsFor, withDashes } from '../names/spell.js'
import type { KnownKeys } from '../source.js'
import type { FlagSource } from './options.js'
import { parserNames, spelling } from './parser-names.js'
import { matchFlag } from './scan.js'

/**
 * An issue for each of the program's flags that the parser was not told about, spelt as it was typed. Without `strict`
 * only those count that reach into a group of settings, as `--db.hots` does.
 */
export function unknownFlags(flags: Tree, argv: readonly string[], source: FlagSource, keys: KnownKeys): Issue[] {
  const told = new Set([...parserNames(source.parser)].map(spelling))
  const namesIn = (tree: Tree, above: string): string[] =>
    Object.entries(tree).flatMap(([key, value]) => {
      const name = above + key
      if (name === '--' || told.has(spelling(name))) return []
      return isTree(value) ? namesIn(value, `${name}.`) : name
    })
  const isMeant = (name: string) =>
    source.strict || (name.includes('.') && matchFlag(name.slice(0, name.indexOf('.')), source, keys).some(isGroup))
  const typed = argv.flatMap((argument) => /^--[^=]+/.exec(argument)?.[0] ?? [])
  const asTyped = (name: string) =>
    typed.find((flag) => fold(flag) === fold(name) || fold(flag) === fold(`no-${name}`)) ?? withDashes(name)
  const unknown = [...new Set(namesIn(flags, '').filter(isMeant).map(asTyped))].map((name) => ({
    name,
    origin: { source: source.name, flag: name },
  }))
  return unknown.length > 0 ? unknownNames(unknown, keys, (path) => flagsFor(path, keys.schema, source.prefix)) : []
}
