import { ConfigError, failure } from '../report/error.js'
import type { Tree } from '../tree/tree.js'
import type { Field } from './field.js'
import * as parts from './parts.js'
import * as reviewing from './review.js'
import type { ForeignSchema, Schema, SchemaContext } from './schema.js'
import { contestedNames } from './spelling.js'
import * as standardCompiler from './standard/compile.js'
import type { StandardSchema } from './standard/types.js'
import { type FieldSpecs, toField, type ValueOf } from './t.js'

/** What a definition's `schema` may be. */
export type SchemaSpec = FieldSpecs | Field | ForeignSchema<unknown> | StandardSchema

/** The type of the values that a schema gives. */
export type ValuesOf<Spec> = [Spec] extends [undefined]
  ? Tree
  : Spec extends ForeignSchema<infer Values>
    ? Values
    : Spec extends StandardSchema<infer Output>
      ? Frozen<Output>
      : ValueOf<Spec>

/** Plain objects and lists are frozen. Anything with a method is an instance, which passes through whole. */
export type Frozen<Value> = Value extends readonly unknown[]
  ? { readonly [Index in keyof Value]: Frozen<Value[Index]> }
  : Value extends string | number | boolean | bigint | CallableFunction
    ? Value
    : Value extends object
      ? [Extract<Value[keyof Value], CallableFunction>] extends [never]
        ? { readonly [Key in keyof Value]: Frozen<Value[Key]> }
        : Value
      : Value

/** Turns any kind of schema into the internal shape. Throws a `ConfigError` for a fault that is cheap to see. */
export function compileSchema(spec: object, context: SchemaContext): Schema {
  const schema = fromAny(spec, context)
  if (schema.root.hasNames === false) return schema
  const contested = contestedNames(schema.root)
  if (contested.length === 0) return schema
  throw new ConfigError(contested.map((fault) => ({ code: 'schema', ...fault, hint: 'give each key its own name' })))
}

function fromAny(spec: object, context: SchemaContext): Schema {
  if (typeof spec === 'string')
    throw failure({
      code: 'schema',
      message: 'the schema is text',
      hint: 'for a JSON Schema file, write jsonSchema(path)',
    })
  return '~varve' in spec || '~standard' in spec
    ? { ...fromForeign(spec, context), isForeign: true }
    : fromFields(spec, context)
}

function fromForeign(spec: object, context: SchemaContext): Schema {
  if ('~varve' in spec) return (spec as ForeignSchema)['~varve'](context)
  return standardCompiler.compileStandardSchema(spec as StandardSchema, context.isNested)
}

function fromFields(spec: object, context: SchemaContext): Schema {
  const { type, properties, $schema } = spec as Tree
  if (typeof $schema === 'string' || (type === 'object' && properties !== undefined))
    throw failure({
      code: 'schema',
      message: 'the schema looks like a JSON Schema',
      hint: 'wrap it in jsonSchema(...)',
    })
  const root = toField(spec)
  if (root.kind !== 'group' && root.kind !== 'map')
    throw failure({
      code: 'schema',
      message: 'the schema must be a group of fields',
      hint: 'write { key: t.string() }',
    })
  if (!root.needsReview) return { root }
  const schema: Schema = parts.compileParts(root, (part) => fromForeign(part, { ...context, isNested: true })) ?? {
    root,
  }
  return { ...schema, warnings: [...(schema.warnings ?? []), ...reviewing.findMistakes(schema.root)] }
}
