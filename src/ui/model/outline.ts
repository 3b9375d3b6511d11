import type { Snapshot } from '../../internal.js'
import { at } from '../../internal.js'
import { createField, type Field } from '../../schema/field.js'
import { isDate, isRegExp } from '../../schema/scalars.js'
import { formatPath } from '../../tree/path.js'
import { childOf, isTree, own, put, type Tree } from '../../tree/tree.js'

/** A setting, or with `members` a group of them. */
export interface Node {
  path: readonly string[]
  /** The path as text. */
  id: string
  field: Field
  members?: Node[]
  /** It, or a group around it, waits for a restart when it changes. */
  restart: boolean
  /** No schema knows it, so its field is made from its value. */
  isInferred: boolean
}

export interface Outline {
  root: Node
  /** All that are no groups, by `id`. */
  settings: Map<string, Node>
}

/** The settings that there are: those of the schema, then those that only the values have. */
export function outlineOf(snapshot: Snapshot): Outline {
  const settings = new Map<string, Node>()
  const entered = new Set<Field['fields']>()

  function visit(path: string[], declared: Field | undefined, value: unknown, inRestart: boolean): Node {
    const field = declared ?? infer([value])
    const restart = inRestart || Boolean(field.options.restart)
    const node: Node = { path, id: formatPath(path), field, restart, isInferred: !declared }
    if ((field.kind !== 'group' || isMixed(field)) && path.length > 0) {
      settings.set(node.id, node)
      return node
    }
    const fields = declared?.fields ?? {}
    // A schema that refers to itself goes only as deep as the values.
    const isRepeat = entered.has(fields)
    if (isRepeat && value === undefined) return { ...node, members: [] }
    const others = Object.keys(isTree(value) ? value : {}).filter(
      (key) => !own(fields, key) && isSetting([...path, key]),
    )
    const item = declared?.item?.kind === 'any' ? undefined : declared?.item
    entered.add(fields)
    node.members = [...Object.keys(fields), ...others].map((key) =>
      visit([...path, key], own(fields, key) ?? item, childOf(value, key), restart),
    )
    if (!isRepeat) entered.delete(fields)
    return node
  }

  // What another library's transform added is no key that a source could set.
  const isSetting = (path: string[]) => at(snapshot, path).input !== undefined || at(snapshot, path).isDerived
  return { root: visit([], snapshot.setup.schema?.root, snapshot.values, false), settings }
}

/** A union such as `false | { ... }`, for which no one form will do. */
export function isMixed({ variants }: Field): boolean {
  return variants?.some(({ kind }) => kind !== 'group' && kind !== 'map') ?? false
}

/** The field that all these values would fit. */
function infer(given: readonly unknown[]): Field {
  const values = given.filter((value) => value !== undefined && value !== null)
  const [kind = 'any', another] = new Set(values.map(kindOf))
  if (another) return createField('any', { optional: true })
  if (kind === 'list') {
    const items = (values as unknown[][]).flat()
    return createField('list', {}, { item: items.length > 0 ? infer(items) : createField('string') })
  }
  if (kind !== 'group') return createField(kind, { optional: kind === 'any' || values.length < given.length })
  const fields: Record<string, Field> = {}
  for (const key of new Set(values.flatMap((value) => Object.keys(value as Tree))))
    put(fields, key, infer(values.map((value) => childOf(value, key))))
  return Object.keys(fields).length > 0 ? createField('group', {}, { fields }) : createField('any')
}

function kindOf(value: unknown): Field['kind'] {
  const type = typeof value
  if (type === 'string' || type === 'number' || type === 'boolean' || type === 'bigint') return type
  if (Array.isArray(value)) return 'list'
  if (isTree(value)) return 'group'
  return isDate(value) ? 'date' : isRegExp(value) ? 'regexp' : 'any'
}
