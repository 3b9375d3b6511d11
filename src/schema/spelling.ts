import { formatPath, type Segment, toSegments } from '../tree/path.js'
import { childField, type Field, forEachField, namesIn } from './field.js'

/** A name without its letter case and separators: `pool_size`, `pool-size` and `PoolSize` fold alike. */
export function fold(name: string): string {
  return name.toLowerCase().replace(/[-_.:/ ]/g, '')
}

const keyIndexes = new WeakMap<object, Map<string, string[]>>()

/** The keys of an unchanging object that a name may be a spelling of. */
export function keysSpeltLike(object: object, name: string): readonly string[] {
  let index = keyIndexes.get(object)
  if (!index) {
    index = new Map()
    for (const key of Object.keys(object)) add(index, fold(key), key)
    keyIndexes.set(object, index)
  }
  return index.get(fold(name)) ?? []
}

/** A path with each key in the spelling that the schema declares. */
export function canonicalPath(root: Field | undefined, path: readonly Segment[]): readonly Segment[] {
  let field = root
  return path.map((segment) => {
    const fields = field?.exact ? undefined : field?.fields
    const [only, another] = fields && !Object.hasOwn(fields, segment) ? keysSpeltLike(fields, String(segment)) : []
    const key = another === undefined ? (only ?? segment) : segment
    field = childField(field, key)
    return key
  })
}

/** The declared path that a key of a group spells: `pool_size`, or a flat `db.poolSize`. */
export function findSpelling(key: string, group: Field): string[] | undefined {
  if (!group.fields) return group.kind === 'map' ? [key] : undefined
  if (Object.hasOwn(group.fields, key)) return [key]
  if (group.exact) return undefined
  for (let dot = key.indexOf('.'); dot > 0 && key.length < 1000; dot = key.indexOf('.', dot + 1)) {
    for (const head of keysSpeltLike(group.fields, key.slice(0, dot))) {
      const tail = findSpelling(key.slice(dot + 1), group.fields[head] as Field)
      if (tail) return [head, ...tail]
    }
  }
  const [only, another] = keysSpeltLike(group.fields, key)
  return only !== undefined && another === undefined ? [only] : undefined
}

const formerIndexes = new WeakMap<object, Map<string, string>>()

/** The member of a group that used to have this name. */
export function keyRenamedFrom(fields: Readonly<Record<string, Field>>, name: string): string | undefined {
  let index = formerIndexes.get(fields)
  if (!index) {
    index = new Map()
    for (const [key, { options }] of Object.entries(fields)) {
      for (const former of namesIn(options.renamedFrom)) if (!former.includes('.')) index.set(fold(former), key)
    }
    formerIndexes.set(fields, index)
  }
  return index.get(fold(name))
}

/** A key that claims a name. An earlier name in its list has a lower `rank`, and wins. */
interface Claim {
  path: readonly string[]
  rank: number
}

/** The names that a schema's fields declare. */
interface DeclaredNames {
  variables: Map<string, Claim[]>
  /** Without their dashes. */
  flags: Map<string, Claim[]>
  /** Keys that moved from another group. */
  moves: { from: readonly string[]; to: readonly string[] }[]
}

const declarations = new WeakMap<Field, DeclaredNames>()

export function declaredNames(root: Field | undefined): DeclaredNames {
  const known = root && declarations.get(root)
  if (known) return known
  const names: DeclaredNames = { variables: new Map(), flags: new Map(), moves: [] }
  forEachField(root, ({ hasNames, options: { env, flag, renamedFrom } }, at) => {
    if (!env && !flag && !renamedFrom) return hasNames
    const path = [...at]
    for (const [rank, name] of namesIn(env).entries()) add(names.variables, name, { path, rank })
    for (const [rank, name] of namesIn(flag).entries()) add(names.flags, name.replace(/^--?/, ''), { path, rank })
    for (const former of namesIn(renamedFrom)) names.moves.push({ from: toSegments(former).map(String), to: path })
    return true
  })
  if (root) declarations.set(root, names)
  return names
}

/** Each variable or flag that several keys claim, as a message about the second of them. */
export function contestedNames(root: Field): { path: string; message: string }[] {
  const { variables, flags } = declaredNames(root)
  const contested = (claims: Map<string, Claim[]>, spell: (name: string) => string) =>
    [...claims].flatMap(([name, [first, ...others]]) =>
      others.map(({ path }) => ({
        path: formatPath(path),
        message: `claims the ${spell(name)}, and so does ${formatPath(first?.path ?? [])}`,
      })),
    )
  return [
    ...contested(variables, (name) => `variable ${name}`),
    ...contested(flags, (name) => `flag ${name.length > 1 ? '--' : '-'}${name}`),
  ]
}

function add<Value>(index: Map<string, Value[]>, key: string, value: Value): void {
  const values = index.get(key)
  if (values) values.push(value)
  else index.set(key, [value])
}
