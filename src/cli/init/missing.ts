import type { Field } from '../../schema/field.js'
import { leafFields } from '../../schema/field.js'
import { declaredNames, fold, keyRenamedFrom, keysSpeltLike } from '../../schema/spelling.js'
import { targetsOf } from '../../sources/variables/target.js'
import { formatPath, startsWith } from '../../tree/path.js'
import type { Key } from './key.js'

/** The keys that one group of a schema lacks. */
export interface Gap {
  /** The group, in the schema's spelling. */
  path: string[]
  group: Key
  names: string[]
}

/** What the project's files have and its schema lacks. `advice` is for the variables that only need a name on a key. */
export function findGaps(surveyed: Key, root: Field, prefix: string): { gaps: Gap[]; advice: string[] } {
  const keys = { schema: root, beneath: undefined, allowsUnknown: false, hasVariable: () => false }
  const isBound = (name: string) => targetsOf(name, { prefix }, keys).length > 0
  const leaves = new Map(leafFields(root).map(({ path }) => [fold(path.join('')), path]))
  const moved = declaredNames(root).moves.map(({ from }) => from)
  const gaps: Gap[] = []
  const advice: string[] = []
  const isCovered = (key: Key, path: readonly string[] | undefined) => {
    const unbound = [...key.variables].filter((name) => !isBound(name))
    for (const name of path && !key.isMapped ? unbound : [])
      advice.push(`${name}: it looks like ${formatPath(path ?? [])}; to bind it, give that field env: '${name}'`)
    return path !== undefined || (key.isVariable && unbound.length === 0)
  }
  const release = (key: Key): void => {
    for (const name of key.variables) if (isBound(name)) key.variables.delete(name)
    for (const member of key.members.values()) release(member)
  }
  const visit = (group: Key, { fields, item }: Field, path: string[]): void => {
    if (!fields || item) return
    const names: string[] = []
    for (const [name, key] of group.members) {
      const known = Object.hasOwn(fields, name)
        ? name
        : (keysSpeltLike(fields, name)[0] ?? keyRenamedFrom(fields, name))
      const like = known === undefined ? (key.isVariable ? leaves.get(fold(name)) : undefined) : [...path, known]
      if (isCovered(key, like)) {
        if (known !== undefined) visit(key, fields[known] as Field, [...path, known])
      } else if (!moved.some((from) => startsWith(from, key.path))) {
        // Two keys may not claim one variable.
        release(key)
        names.push(name)
      }
    }
    if (names.length > 0) gaps.push({ path, group, names })
  }
  visit(surveyed, root, [])
  return { gaps, advice }
}
