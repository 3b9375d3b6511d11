import { createField, type Field } from '../../schema/field.js'
import { isDate, isRegExp } from '../../schema/readers.js'
import { childOf, isTree, put, type Tree } from '../../tree/tree.js'

/** The field that all these values would fit. */
export function infer(given: readonly unknown[]): Field {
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
