// A Standard Schema or a JSON Schema that stands inside a group of `t` fields, as a library's own part of it.
import { formatPath, type Segment } from '../tree/path.js'
import { childOf, entriesOf, put, type Tree, withValue } from '../tree/tree.js'
import { auditFields } from './audit.js'
import { createField, type Field } from './field.js'
import type { Problem, Schema } from './schema.js'

/** The schema with each part compiled, or nothing if it has none. */
export function compileParts(given: Field, compile: (spec: object) => Schema): Schema | undefined {
  const parts: { path: Segment[]; schema: Schema }[] = []
  const rebuild = (field: Field, path: Segment[]): Field => {
    if (!field.needsReview) return field
    if (field.spec) {
      const schema = compile(field.spec)
      parts.push({ path, schema })
      return Object.create(schema.root, { part: { value: schema }, needsReview: { value: true } })
    }
    const fields: Record<string, Field> | undefined = field.fields && {}
    for (const [key, member] of Object.entries(field.fields ?? {}))
      put(fields as Record<string, Field>, key, rebuild(member, [...path, key]))
    const item = field.item && rebuild(field.item, [...path, '*'])
    const { choices, parse } = field
    return createField(field.kind, field.options, { fields, item, choices, parse, needsReview: true, hasNames: true })
  }
  const root = rebuild(given, [])
  if (parts.length === 0) return undefined
  return {
    root,
    transforms: parts.some(({ schema }) => schema.transforms),
    validate: (converted, raw, written) => validateParts(root, converted, raw, written),
    audit: () => [
      ...auditFields(given),
      ...parts.flatMap(({ path, schema }) =>
        (schema.audit?.() ?? []).map((issue) => ({
          ...issue,
          path: [formatPath(path), issue.path].filter(Boolean).join('.'),
        })),
      ),
    ],
  }
}

function validateParts(root: Field, ...[converted, raw, written]: Parameters<NonNullable<Schema['validate']>>) {
  let values: unknown = converted
  const problems: Problem[] = []
  const warnings: Problem[] = []
  const visit = (field: Field, path: Segment[], value: unknown, input: unknown): void => {
    if (!field.needsReview) return
    const part = field.part as Schema | undefined
    if (part?.validate) {
      // A group that nobody mentions is still there, so that its own defaults and required keys count.
      const isThere = field.kind === 'group' && !field.options.optional && field.options.default === undefined
      const given = input === undefined && isThere ? {} : input
      const verdict = part.validate(value as Tree, given as Tree, (inner) => written([...path, ...inner]))
      const place = (problem: Problem) => ({ ...problem, path: [...path, ...problem.path] })
      problems.push(...verdict.problems.map(place))
      warnings.push(...(verdict.warnings ?? []).map(place))
      values = withValue(values, path, verdict.values)
    } else if (typeof value === 'object' && value !== null) {
      const inputs = input ?? field.options.default
      const members = field.fields
        ? Object.entries(field.fields)
        : entriesOf(value).map(([key]) => [key, field.item] as const)
      for (const [key, member] of members)
        if (member) visit(member, [...path, key], childOf(value, key), childOf(inputs, key))
    }
  }
  visit(root, [], converted, raw)
  return { values: values as Tree, problems, warnings }
}
