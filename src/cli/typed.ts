import { childField, type Field } from '../schema/field.js'
import { isTextKind, readScalar } from '../schema/kinds.js'
import { shapeText } from '../schema/text.js'
import { isTree, put, type Tree } from '../tree/tree.js'

const PLAIN_KINDS = ['int', 'number', 'port', 'boolean', 'bigint', 'enum']

/**
 * Text from the command line as a file would hold it: `20` as a number in an integer field, but `5s` as it was typed.
 * With no field it takes the type of `like`, its present value. What does not fit stays text, for validation to refuse.
 */
export function typedValue(text: string, field: Field | undefined, like: unknown): unknown {
  if (text === 'null' && field?.options.nullable && !isTextKind(field.kind)) return null
  return typeLeaves(shapeText(text, field, like), field)
}

function typeLeaves(value: unknown, field: Field | undefined): unknown {
  if (!field) return value
  if (Array.isArray(value)) return value.map((item, index) => typeLeaves(item, childField(field, index)))
  if (isTree(value)) {
    const tree: Tree = {}
    for (const [key, member] of Object.entries(value)) put(tree, key, typeLeaves(member, childField(field, key)))
    return tree
  }
  if (typeof value !== 'string') return value
  if (field.variants) {
    // Where a union takes the text as it is, another reading would be a guess.
    const readings = field.variants
      .filter(({ kind }) => isTextKind(kind) || PLAIN_KINDS.includes(kind))
      .map((variant) => readScalar(variant, value))
    return readings.includes(value) ? value : (readings.find((reading) => reading !== undefined) ?? value)
  }
  const isCount = (field.kind === 'duration' || field.kind === 'bytes') && /^\d+$/.test(value)
  return isCount || PLAIN_KINDS.includes(field.kind) ? (readScalar(field, value) ?? value) : value
}
