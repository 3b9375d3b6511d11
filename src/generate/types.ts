import type { Field } from '../schema/field.js'
import { KINDS } from '../schema/kinds.js'
import type { Segment } from '../tree/path.js'
import { sharedParts } from './shared.js'
import type { Subject } from './subject.js'
import { linesOf, NOTICE } from './text.js'

const TYPES: Record<string, string> = { date: 'Date', regexp: 'RegExp', tree: 'unknown' }

export function typesOf(subject: Subject): string {
  const writer = new TypeWriter(subject)
  const settings = `${comment(linesOf(subject.root.options.doc), '')}export type Settings = ${writer.typeOf(subject.root, [], '')}`
  return `${[`// ${NOTICE}`, settings, ...writer.declarations.values()].join('\n\n')}\n`
}

class TypeWriter {
  readonly declarations = new Map<string, string>()
  private readonly names: Map<object, string>

  constructor(private readonly subject: Subject) {
    this.names = sharedParts(subject.root, ['Settings'])
  }

  typeOf(field: Field, path: readonly Segment[], indent: string): string {
    const types = (field.variants ?? [field]).flatMap((variant) => this.alternatives(variant, field, path, indent))
    if (field.options.meta?.largeIntegers) types.push('bigint')
    if (types.includes('unknown')) return 'unknown'
    return [...new Set([...types, ...(field.options.nullable ? ['null'] : [])])].join(' | ')
  }

  private alternatives({ kind, choices }: Field, field: Field, path: readonly Segment[], indent: string): string[] {
    const { item, fields } = field
    const itemType = (segment: Segment) =>
      item ? this.named(item, indent, (inner) => this.typeOf(item, [...path, segment], inner)) : 'unknown'
    // Where the key takes bigints, a choice beyond 2^53 is a rounded one of those.
    const isRounded = (choice: unknown) => field.options.meta?.largeIntegers && Math.abs(Number(choice)) >= 2 ** 53
    if (choices) return choices.filter((choice) => !isRounded(choice)).map(literal)
    if (kind === 'list') {
      const type = itemType(0)
      return [/^\w+$/.test(type) ? `readonly ${type}[]` : `ReadonlyArray<${type}>`]
    }
    if (kind === 'map') return [`{ readonly [key: string]: ${itemType('*')} }`]
    if (kind === 'group' && fields) return [this.named(fields, indent, (inner) => this.objectOf(field, path, inner))]
    const { type } = KINDS[kind]
    return [TYPES[type] ?? type]
  }

  private objectOf({ fields = {}, item }: Field, path: readonly Segment[], indent: string): string {
    const inner = `${indent}  `
    const members = Object.entries(fields).map(([key, field]) => {
      const { doc, label, optional } = field.options
      const fallback = field.kind === 'group' ? undefined : this.subject.defaultOf([...path, key], field)?.value
      const lines = [
        ...linesOf(doc ?? label),
        ...(fallback === undefined ? [] : linesOf(`@default ${JSON.stringify(fallback)}`)),
      ]
      const name = /^[a-z_$][\w$]*$/i.test(key) ? key : literal(key)
      return `${comment(lines, inner)}${inner}readonly ${name}${optional ? '?' : ''}: ${this.typeOf(field, [...path, key], inner)}\n`
    })
    // Keys that a schema merely fails to forbid are left out, or no misspelt path would ever be caught.
    if (item) members.push(`${inner}readonly [key: string]: unknown\n`)
    return members.length > 0 ? `{\n${members.join('')}${indent}}` : '{ readonly [key: string]: unknown }'
  }

  private named(part: object, indent: string, write: (indent: string) => string): string {
    const name = this.names.get(part)
    if (name === undefined) return write(indent)
    if (!this.declarations.has(name)) {
      this.declarations.set(name, '')
      this.declarations.set(name, `export type ${name} = ${write('')}`)
    }
    return name
  }
}

function literal(value: unknown): string {
  return JSON.stringify(value).replace(/[\u2028\u2029]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16)}`)
}

function comment(lines: string[], indent: string): string {
  const safe = lines.map((line) => line.replaceAll('*/', '*\\/'))
  if (safe.length <= 1) return safe.length === 0 ? '' : `${indent}/** ${safe[0]} */\n`
  return `${indent}/**\n${safe.map((line) => `${`${indent} * ${line}`.trimEnd()}\n`).join('')}${indent} */\n`
}
