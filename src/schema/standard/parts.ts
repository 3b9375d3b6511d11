// The schemas inside one of zod or valibot, which the standard does not show.
import type { Segment } from '../../tree/path.js'
import { own } from '../../tree/tree.js'
import type { Definition, Zod } from './types.js'

interface Arktype {
  props: { key: PropertyKey; value: Zod }[]
  get(index: number): { exclude(type: string): Zod }
}

/** The parts that hold the same value as their parent, and those that hold any of its items. */
export const ALONGSIDE = ['innerType', 'wrapped', 'in', 'out', 'left', 'right', 'options']
export const INSIDE = ['element', 'item', 'valueType', 'value', 'catchall', 'rest']

/** The schemas that may be asked about one key of a schema's value. */
export function partsAt(schema: Zod, key: Segment): Zod[] {
  // arktype's schemas are functions, and can tell this themselves.
  if (typeof schema === 'function') {
    const type = schema as Arktype
    try {
      return [
        typeof key === 'number'
          ? type.get(key).exclude('undefined')
          : type.props.find((prop) => prop.key === key)?.value,
      ].filter(isSchema)
    } catch {
      return []
    }
  }
  const def = schema._zod?.def ?? (schema as unknown as Definition)
  const named = own((def.shape ?? def.entries ?? def.items ?? {}) as Record<string, Zod>, key)
  const direct = named ?? INSIDE.map((part) => def[part]).find(isSchema)
  if (direct) return [direct]
  const others = [...ALONGSIDE.flatMap((part) => def[part]), def.getter?.()]
  return others.filter(isSchema).flatMap((other) => partsAt(other, key))
}

export function isSchema(part: unknown): part is Zod {
  return '~standard' in Object(part)
}
