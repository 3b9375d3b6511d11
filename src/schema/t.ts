import { ConfigError, failure } from '../report/error.js'
import { DEFAULT_LIMITS, limitIssue } from '../report/limits.js'
import { excessOf } from '../tree/measure.js'
import { formatPath } from '../tree/path.js'
import { isTree, put } from '../tree/tree.js'
import type { Frozen } from './compile.js'
import { createField, type Field, type FieldKind, type FieldOptions, isField, OPTION_KINDS } from './field.js'
import { KINDS } from './kinds.js'
import type { ForeignSchema } from './schema.js'
import type { StandardSchema } from './standard/types.js'

/**
 * A field, a plain object of them (a group), a bare string, number or boolean (a field with that default), or another
 * library's schema.
 */
export type FieldSpec = Field | FieldSpecs | string | number | boolean | StandardSchema | ForeignSchema<unknown>

export interface FieldSpecs {
  readonly [key: string]: FieldSpec
}

/** The type that reading a field gives. */
export type ValueOf<Spec> = Spec extends string
  ? string
  : Spec extends number
    ? number
    : Spec extends boolean
      ? boolean
      : '~value' extends keyof Spec
        ? Spec extends Field<infer Value> | ForeignSchema<infer Value>
          ? Value
          : never
        : Spec extends StandardSchema<infer Output>
          ? Frozen<Output>
          : { readonly [Key in keyof Spec]: ValueOf<Spec[Key]> }

/** A field's options, with the two that change its type. */
export interface TypedOptions<Value, Input, Optional, Nullable> extends Omit<FieldOptions<Value>, Typed> {
  /** Used when no source has the key. A field with no default is required. */
  default?: Input | (Nullable extends true ? null : never)
  /** The key may be absent. */
  optional?: Optional
  /** The value may be `null`. */
  nullable?: Nullable
}

type Typed = 'default' | 'optional' | 'nullable'
type Extra<Optional, Nullable> = (Optional extends true ? undefined : never) | (Nullable extends true ? null : never)

type Scalar<Value, Input = Value> = <Optional extends boolean = false, Nullable extends boolean = false>(
  options?: TypedOptions<Value, Input, Optional, Nullable>,
) => Field<Value | Extra<Optional, Nullable>>

/** The fields of a schema. */
export interface Fields {
  string: Scalar<string>
  /** An absolute URL, kept as the text that was given. */
  url: Scalar<string>
  email: Scalar<string>
  /** An IPv4 or IPv6 address. */
  ip: Scalar<string>
  /** Made absolute, from the folder of the file that set it. */
  path: Scalar<string>
  int: Scalar<number>
  number: Scalar<number>
  /** An integer from 0 to 65535. */
  port: Scalar<number>
  /** Milliseconds, given as a number or as `'500ms'`, `'5s'`, `'1h30m'`. */
  duration: Scalar<number, number | string>
  /** Bytes, given as a number or as `'64kB'`, `'2MiB'`. */
  bytes: Scalar<number, number | string>
  boolean: Scalar<boolean>
  bigint: Scalar<bigint, bigint | number | string>
  /** Given in ISO 8601. A time with no zone is UTC. */
  date: Scalar<Date, Date | string>
  /** Given as its source, or as `/source/flags`. */
  regexp: Scalar<RegExp, RegExp | string>
  any: Scalar<unknown>
  enum<
    const Choice extends string | number | boolean,
    Optional extends boolean = false,
    Nullable extends boolean = false,
  >(
    choices: readonly Choice[],
    options?: TypedOptions<NoInfer<Choice>, NoInfer<Choice>, Optional, Nullable>,
  ): Field<Choice | Extra<Optional, Nullable>>
  list<Item extends FieldSpec, Optional extends boolean = false, Nullable extends boolean = false>(
    item: Item,
    options?: TypedOptions<readonly ValueOf<Item>[], readonly unknown[], Optional, Nullable>,
  ): Field<readonly ValueOf<Item>[] | Extra<Optional, Nullable>>
  /** Any keys, kept as written, each with a value of one kind. */
  map<Item extends FieldSpec, Optional extends boolean = false, Nullable extends boolean = false>(
    value: Item,
    options?: TypedOptions<Readonly<Record<string, ValueOf<Item>>>, object, Optional, Nullable>,
  ): Field<Readonly<Record<string, ValueOf<Item>>> | Extra<Optional, Nullable>>
  /** A plain object is a group too; this form takes options. */
  group<Specs extends FieldSpecs, Optional extends boolean = false, Nullable extends boolean = false>(
    fields: Specs,
    options?: TypedOptions<ValueOf<Specs>, object, Optional, Nullable>,
  ): Field<ValueOf<Specs> | Extra<Optional, Nullable>>
  /** `parse` gets what the source holds, or the default, and throws to refuse it. */
  custom<Value, Input = unknown, Optional extends boolean = false, Nullable extends boolean = false>(
    parse: (input: Input) => Value,
    options?: TypedOptions<NoInfer<Value>, NoInfer<Input>, Optional, Nullable>,
  ): Field<Value | Extra<Optional, Nullable>>
}

/** The fields of a schema. */
export const t = {
  any: (options?: FieldOptions) => container('any', options),
  enum: (choices: readonly unknown[], options?: FieldOptions) => Object.assign(create('enum', options), { choices }),
  list: (item: unknown, options?: FieldOptions) => container('list', options, toField(item), 'item'),
  map: (item: unknown, options?: FieldOptions) => container('map', options, toField(item), 'item'),
  group: (fields: object, options?: FieldOptions) => container('group', options, toField(fields), 'fields'),
  custom: (parse: (input: never) => unknown, options?: FieldOptions) =>
    Object.assign(container('custom', options), { parse }),
} as unknown as Fields satisfies Record<FieldKind, unknown>

// Every other kind is a scalar, which its row describes in full.
for (const kind of Object.keys(KINDS) as FieldKind[])
  t[kind] ??= ((options?: FieldOptions) => create(kind, options)) as never

type Unfinished = { -readonly [Key in keyof Field]: Field[Key] }

function create(kind: FieldKind, options?: FieldOptions): Unfinished {
  const field: Unfinished = createField(kind, options)
  field.hasNames = field.hasRestart = field.needsReview = false
  for (const option in options) {
    const flag = OPTION_KINDS[option as keyof FieldOptions]
    if (flag !== '') field[typeof flag === 'string' ? flag : 'needsReview'] = true
  }
  return field
}

/** A field whose default may be a tree or a list. */
function container(kind: FieldKind, options: FieldOptions | undefined, inner?: Field, part?: 'item' | 'fields'): Field {
  const excess = typeof options?.default === 'object' && excessOf(options.default, DEFAULT_LIMITS)
  if (excess)
    throw new ConfigError([limitIssue(excess, DEFAULT_LIMITS, { source: 'default' }, 'a default is circular, or')])
  const field = create(kind, options)
  if (inner) inheritFlags(field, inner)
  if (part === 'item') field.item = inner
  else if (part) field.fields = inner?.fields
  return field
}

/** The field that a plain object, a bare value or another library's schema stands for. */
export function toField(spec: unknown, path: readonly string[] = []): Field {
  if (isField(spec)) return spec
  const kind = typeof spec
  if (kind === 'string' || kind === 'number' || kind === 'boolean') return create(kind, { default: spec })
  if ('~standard' in Object(spec) || '~varve' in Object(spec))
    return Object.assign(create('any'), { spec: spec as object, needsReview: true })
  if (!isTree(spec)) throw notAField(spec, path)
  const group = create('group')
  // A large schema is mostly groups of plain fields, which serve as they are.
  let fields = spec
  for (const key of Object.keys(spec)) {
    let member = spec[key]
    if (!isField(member)) {
      if (fields === spec) fields = { ...spec }
      member = toField(member, [...path, key])
      put(fields, key, member)
    }
    inheritFlags(group, member as Field)
  }
  group.fields = fields as Record<string, Field>
  return group
}

function inheritFlags(outer: Unfinished, { hasNames = true, hasRestart = true, needsReview = false }: Field): void {
  outer.hasNames ||= hasNames
  outer.hasRestart ||= hasRestart
  outer.needsReview ||= needsReview
}

function notAField(spec: unknown, path: readonly string[]): Error {
  let hint = 'use a t field, a plain object of them, or a string, number or boolean'
  if (Array.isArray(spec)) hint = 'for a list, write t.list(t.string(), { default: [...] })'
  else if (typeof spec === 'function') hint = 'call it, as in t.string()'
  const message = path.length > 0 ? 'is not a field in the schema' : 'the schema holds something that is not a field'
  return failure({ code: 'schema', path: formatPath(path), message, hint })
}
