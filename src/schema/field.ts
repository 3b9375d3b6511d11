import type { Segment } from '../tree/path.js'
import { own, toIndex } from '../tree/tree.js'

export type FieldKind =
  | 'string'
  | 'url'
  | 'email'
  | 'ip'
  | 'path'
  | 'int'
  | 'number'
  | 'port'
  | 'duration'
  | 'bytes'
  | 'boolean'
  | 'bigint'
  | 'date'
  | 'regexp'
  | 'any'
  | 'enum'
  | 'list'
  | 'map'
  | 'group'
  | 'custom'

/** What every field may say about itself. `Input` is what a file would hold for it. */
export interface FieldOptions<Value = unknown, Input = unknown> {
  /** Used when no source has the key. A field with no default is required. */
  default?: Input | null
  /** The key may be absent. */
  optional?: boolean
  /** The value may be `null`. */
  nullable?: boolean
  /** An empty variable counts as a value, not as unset. */
  allowEmpty?: boolean
  /** Further variables for this key, by their full names, or `false` for none at all. */
  env?: string | readonly string[] | false
  /** Further flags for this key, such as `-p`, or `false` for none at all. */
  flag?: string | readonly string[] | false
  /** Shown in help, generated documents and the settings page. */
  doc?: string
  /** Whether to mask the value. Without this, its name decides. */
  secret?: boolean
  /** The least value, or the least length of a string, list or map. Durations, sizes and dates also take text. */
  min?: number | bigint | string | Date
  /** The greatest value or length. */
  max?: number | bigint | string | Date
  /** What a string must match. */
  pattern?: RegExp | string
  /** A rule of your own. Return `false` or a message, or throw, to refuse the value. */
  check?(value: Value): unknown
  /** Replaces the message for an invalid value. */
  message?: string
  /** Old names, each a sibling key or a full path. They still work, with a warning. */
  renamedFrom?: string | readonly string[]
  /** The key keeps its first value until the process restarts. */
  restart?: boolean
  /** Anything that a custom source wants to know. */
  meta?: Readonly<Record<string, unknown>>
  /** The name on the settings page. */
  label?: string
  /** The heading that it stands under on the settings page, or the path of another group to show it in. */
  section?: string
  /** The settings page neither shows nor saves it. */
  hidden?: boolean
  /** The settings page shows it, and does not save it. */
  readOnly?: boolean
  /** What its empty input shows on the settings page. */
  placeholder?: string
  widget?: 'slider' | 'radio' | 'textarea'
  /** Shows the field on the settings page only while other keys have these values. */
  visibleIf?: Readonly<Record<string, unknown>>
}

/** What a field is made of, besides its kind and options. */
export interface FieldParts {
  /** A group's members. */
  readonly fields?: Readonly<Record<string, Field>>
  /** A list's items, a map's values, or the undeclared keys of a group that allows them. */
  readonly item?: Field
  readonly choices?: readonly unknown[]
  /** For a union in another library's schema, each sort of value that it takes. They have no members or items. */
  readonly variants?: readonly Field[]
  /** For a union of objects, the members whose value picks the branch. @internal */
  readonly tags?: readonly string[]
  readonly parse?: (input: never) => unknown
  /** What a group does with undeclared keys, where its schema decides that and not the `unknown` option. */
  readonly unknown?: 'warn' | 'error' | 'allow'
  /** A group's keys are matched as written, with no other spellings. */
  readonly exact?: boolean
  /** For a union of objects, each branch as a group of its own. @internal */
  readonly branches?: () => readonly Field[]
  /** Another library's schema that stands here: as it was given, and once compiled. @internal */
  readonly spec?: object
  /** @internal */
  readonly part?: { readonly root: Field }
  /**
   * Whether it or anything in it declares a name, waits for a restart, or has an option or a part that needs a closer
   * look. A large schema mostly does not, and is then passed over. Only `t` fields know. @internal
   */
  readonly hasNames?: boolean
  /** @internal */
  readonly hasRestart?: boolean
  /** @internal */
  readonly needsReview?: boolean
}

/** One setting, or a group of them. Every kind of schema is turned into these. */
export interface Field<Value = unknown> extends FieldParts {
  readonly kind: FieldKind
  readonly options: FieldOptions
  /** Carries the type of the value, and is never set. */
  readonly '~value'?: { readonly type: Value }
}

/** Every option of a field, with the flag that it raises on the groups around it. */
export const OPTION_KINDS: Readonly<Record<keyof FieldOptions, 'hasNames' | 'hasRestart' | 'needsReview' | ''>> = {
  ...{ default: '', optional: '', nullable: '', allowEmpty: '', doc: '', secret: '', min: '', max: '', pattern: '' },
  ...{
    check: '',
    message: '',
    meta: '',
    label: '',
    widget: '',
    section: '',
    hidden: '',
    readOnly: '',
    placeholder: '',
  },
  ...{ env: 'hasNames', flag: 'hasNames', renamedFrom: 'hasNames', restart: 'hasRestart', visibleIf: 'needsReview' },
}

const BRAND = Symbol.for('varve.field')

// A class, so that the many fields of a large schema share one layout and cannot be taken for a plain group.
class BrandedField {
  declare kind: FieldKind
  declare options: FieldOptions

  constructor(kind: FieldKind, options: FieldOptions) {
    this.kind = kind
    this.options = options
  }

  get [BRAND](): true {
    return true
  }
}

const NO_OPTIONS: FieldOptions = Object.freeze({})

/** Makes a field. Getters among the parts stay getters, which is how a schema refers to itself. */
export function createField(kind: FieldKind, options: FieldOptions = NO_OPTIONS, parts?: FieldParts): Field<never> {
  const field = new BrandedField(kind, options)
  return parts ? Object.defineProperties(field, Object.getOwnPropertyDescriptors(parts)) : field
}

/** The field of a value that no schema describes. */
export const ANY: Field = createField('any')

export function isField(value: unknown): value is Field {
  return typeof value === 'object' && value !== null && (value as BrandedField)[BRAND] === true
}

/** The field for one key or index of a group, map or list. */
export function childField(parent: Field | undefined, segment: Segment): Field | undefined {
  if (parent?.kind === 'list' && toIndex(segment) === undefined) return undefined
  return (parent?.fields && own(parent.fields, segment)) ?? parent?.item
}

export function fieldAt(root: Field | undefined, path: readonly Segment[]): Field | undefined {
  return path.reduce(childField, root)
}

/** The fields on the way down a path, the root's first, for as long as the schema knows it. */
export function fieldsAlong(root: Field | undefined, path: readonly Segment[]): Field[] {
  const along: Field[] = []
  for (let field = root; field; ) {
    const segment = path[along.push(field) - 1]
    field = segment === undefined ? undefined : childField(field, segment)
  }
  return along
}

/** A declared key. */
export interface DeclaredField {
  path: readonly string[]
  field: Field
}

/** Visits every declared key, a group before its members. Lists and maps are not entered, nor a group for which `visit` gives `false`. `path` is reused. */
export function forEachField(root: Field | undefined, visit: (field: Field, path: readonly string[]) => unknown): void {
  const path: string[] = []
  const entered = new Set<Field['fields']>()
  const enter = (fields: Field['fields']): void => {
    // A schema that refers to itself has no last key.
    if (!fields || entered.has(fields)) return
    entered.add(fields)
    for (const key of Object.keys(fields)) {
      const field = fields[key] as Field
      path.push(key)
      if (visit(field, path) !== false && field.kind === 'group') enter(field.fields)
      path.pop()
    }
    entered.delete(fields)
  }
  enter(root?.fields)
}

/** The declared keys that are not groups, in the schema's order. */
export function leafFields(root: Field | undefined): DeclaredField[] {
  const found: DeclaredField[] = []
  forEachField(root, (field, path) => {
    if (field.kind !== 'group') found.push({ path: [...path], field })
  })
  return found
}

/** An option that takes a name, several, or `false`, as a list. */
export function namesIn(option: string | readonly string[] | false | undefined): readonly string[] {
  return typeof option === 'string' ? [option] : option || []
}
