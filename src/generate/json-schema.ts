import { type Field, type FieldKind, namesIn } from '../schema/field.js'
import { isTextKind } from '../schema/kinds.js'
import type { Segment } from '../tree/path.js'
import { put, type Tree } from '../tree/tree.js'
import { sharedParts } from './shared.js'
import type { Subject } from './subject.js'
import { NOTICE, titleOf } from './text.js'

const INDIRECT = { $ref: '#/definitions/indirect' }
const DEFINITIONS = {
  indirect: {
    description: 'An encrypted value, a reference, or a marker for merging.',
    anyOf: [
      { type: 'string', pattern: '^enc:|\\$\\{' },
      {
        type: 'object',
        minProperties: 1,
        maxProperties: 1,
        propertyNames: { enum: ['$replace', '$append', '$unset'] },
      },
    ],
  },
}

// These are looser than the fields, which have the last word.
const AS_TEXT: Partial<Record<FieldKind, string>> = {
  duration: '^\\s*([\\d.]+ *[A-Za-z]* *)$|^\\s*([\\d.]+ *[A-Za-z]+ *)+$',
  bytes: '^\\s*[\\d.]+ *[A-Za-z]*\\s*$',
  bigint: '^\\s*[+-]?\\d+\\s*$',
}

/** Describes one file and not the merged values: no key is required, and a duration may be `5s`. */
export function jsonSchemaOf(subject: Subject): string {
  const writer = new SchemaWriter(subject)
  const root = writer.shapeOf(subject.root, subject.root, [], true)
  const schema = {
    $schema: 'http://json-schema.org/draft-07/schema#',
    $comment: NOTICE,
    title: titleOf(subject.name),
    ...root,
    properties: { $schema: { type: 'string' }, ...(root.properties as Tree) },
    definitions: writer.definitions,
  }
  return `${JSON.stringify(schema, null, 2)}\n`
}

class SchemaWriter {
  readonly definitions: Tree = { ...DEFINITIONS }
  private readonly names: Map<object, string>

  constructor(private readonly subject: Subject) {
    this.names = sharedParts(subject.root, [])
  }

  shapeOf(variant: Field, field: Field, path: readonly Segment[], isRoot = false): Tree {
    const { kind, choices, options } = variant
    const { item, fields } = field
    const itemSchema = (segment: Segment) => item && this.named(item, () => this.schemaOf(item, [...path, segment]))
    const bounds = (min: string, max: string) => ({ [min]: numberIn(options.min), [max]: numberIn(options.max) })
    if (choices) return { enum: choices }
    if (isTextKind(kind))
      return { type: 'string', ...bounds('minLength', 'maxLength'), pattern: patternOf(options.pattern) }
    switch (kind) {
      case 'group':
        return isRoot ? this.objectOf(field, path) : this.named(fields ?? {}, () => this.objectOf(field, path))
      case 'map':
        return { type: 'object', additionalProperties: itemSchema('*') }
      case 'list':
        return { type: 'array', items: itemSchema(0), ...bounds('minItems', 'maxItems') }
      case 'port':
        return { type: 'integer', minimum: numberIn(options.min) ?? 0, maximum: numberIn(options.max) ?? 65_535 }
      case 'int':
      case 'number':
        return { type: kind === 'int' ? 'integer' : 'number', ...bounds('minimum', 'maximum') }
      case 'duration':
      case 'bytes':
      case 'bigint':
        return {
          type: [kind === 'duration' ? 'number' : 'integer', 'string'],
          pattern: AS_TEXT[kind],
          ...bounds('minimum', 'maximum'),
        }
      case 'boolean':
        return { type: 'boolean' }
      default:
        return kind === 'date' || kind === 'regexp' ? { type: 'string' } : {}
    }
  }

  private schemaOf(field: Field, path: readonly Segment[]): Tree {
    const { doc, label, optional, nullable, section, hidden, readOnly, placeholder } = field.options
    const shapes = (field.variants ?? [field]).map((variant) => this.shapeOf(variant, field, path))
    // A group, list or map with every line commented out is null in YAML.
    if (nullable || optional || field.fields || field.item) shapes.push({ type: 'null' })
    return {
      title: label,
      description: doc,
      default: this.subject.defaultOf(path, field)?.value,
      'x-section': section,
      'x-hidden': hidden,
      'x-read-only': readOnly,
      'x-placeholder': placeholder,
      anyOf: [...shapes, INDIRECT],
    }
  }

  private objectOf({ fields = {}, item, unknown }: Field, path: readonly Segment[]): Tree {
    const properties: Tree = {}
    for (const [key, field] of Object.entries(fields)) {
      put<unknown>(properties, key, this.schemaOf(field, [...path, key]))
      for (const former of namesIn(field.options.renamedFrom)) {
        const notice = `Renamed to ${key}.`
        if (!former.includes('.') && !Object.hasOwn(fields, former))
          put<unknown>(properties, former, { description: notice, deprecationMessage: notice })
      }
    }
    const isOpen = unknown ? unknown === 'allow' : this.subject.allowsUnknown
    const others = item && this.named(item, () => this.schemaOf(item, [...path, '*']))
    return { type: 'object', properties, additionalProperties: isOpen ? others : false }
  }

  private named(part: object, write: () => Tree): Tree {
    const name = this.names.get(part)
    if (name === undefined) return write()
    if (!this.definitions[name]) {
      this.definitions[name] = {}
      this.definitions[name] = write()
    }
    return { $ref: `#/definitions/${name}` }
  }
}

function numberIn(bound: unknown): number | undefined {
  return Number.isFinite(bound) ? (bound as number) : undefined
}

/** Nothing for an expression that would mean something else without its flags, or is not valid with `u`. */
function patternOf(pattern: RegExp | string | undefined): string | undefined {
  if (pattern === undefined) return undefined
  const { source, flags } = new RegExp(pattern)
  try {
    return /[imsv]/.test(flags) ? undefined : new RegExp(source, 'u').source
  } catch {
    return undefined
  }
}
