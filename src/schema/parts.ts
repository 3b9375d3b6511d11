// A Standard Schema or a JSON Schema that stands among `t` fields, as a library's own part of the configuration.
import type { Issue } from '../report/issue.js'
import { frozenCopy } from '../tree/freeze.js'
import { formatPath, type Segment } from '../tree/path.js'
import { childOf, isContainer, put, type Tree } from '../tree/tree.js'
import { askCheck } from './check.js'
import { createField, type Field } from './field.js'
import type { AuditFields, Problem, Schema, Written } from './schema.js'

/** The schema with each part compiled, or nothing if it has none. */
export function compileParts(given: Field, compile: (spec: object) => Schema): Schema | undefined {
  const parts: { path: Segment[]; schema: Schema }[] = []
  /** The groups, lists and maps around a part, each with the field that it was made from. */
  const holders = new Map<Field, Field>()
  const rebuild = (field: Field, path: Segment[]): Field => {
    if (!field.needsReview) return field
    if (field.spec) {
      const schema = compile(field.spec)
      parts.push({ path, schema })
      return Object.create(schema.root, { part: { value: schema }, needsReview: { value: true } })
    }
    const before = parts.length
    const fields: Record<string, Field> | undefined = field.fields && {}
    for (const [key, member] of Object.entries(field.fields ?? {}))
      put(fields as Record<string, Field>, key, rebuild(member, [...path, key]))
    const item = field.item && rebuild(field.item, [...path, '*'])
    if (parts.length === before) return field
    // Its check must wait for what the parts make of their values.
    const options = { ...field.options, check: undefined }
    const holder = createField(field.kind, options, { fields, item, needsReview: true, hasNames: true })
    holders.set(holder, field)
    return holder
  }
  const root = rebuild(given, [])
  if (parts.length === 0) return undefined
  const gather = (issuesOf: (schema: Schema) => readonly Issue[] | undefined) =>
    parts.flatMap(({ path, schema }) =>
      (issuesOf(schema) ?? []).map((issue) => ({
        ...issue,
        path: [formatPath(path), issue.path].filter(Boolean).join('.'),
      })),
    )
  return {
    root,
    transforms: parts.some(({ schema }) => schema.transforms),
    warnings: gather((schema) => schema.warnings),
    validate(converted, raw, written, auditFields) {
      const run: Run = { holders, written, auditFields, problems: [], warnings: [] }
      const values = validate(root, converted, raw, [], run) as Tree
      return { values, problems: run.problems, warnings: run.warnings }
    },
    audit: (auditFields) => [...auditFields(given), ...gather((schema) => schema.audit?.(auditFields))],
  }
}

interface Run {
  holders: ReadonlyMap<Field, Field>
  written: Written
  auditFields: AuditFields
  problems: Problem[]
  warnings: Problem[]
}

/** A converted value, with what each part in it makes of its own input. */
function validate(field: Field, value: unknown, raw: unknown, path: Segment[], run: Run): unknown {
  const written: Written = (inner) => run.written([...path, ...inner])
  const verdict = (field.part as Schema | undefined)?.validate?.(value as Tree, raw as Tree, written, run.auditFields)
  if (verdict) {
    const place = ({ decidedBy, ...problem }: Problem): Problem => ({
      ...problem,
      path: [...path, ...problem.path],
      ...(decidedBy && { decidedBy: [...path, ...decidedBy] }),
    })
    run.problems.push(...verdict.problems.map(place))
    run.warnings.push(...(verdict.warnings ?? []).map(place))
    return verdict.values
  }
  const original = run.holders.get(field)
  if (!original || !isContainer(value)) return value
  const before = run.problems.length
  const input = raw ?? field.options.default
  const step = (member: Field | undefined, key: Segment) =>
    validate(member as Field, childOf(value, key), childOf(input, key), [...path, key], run)
  const result = Array.isArray(value) ? value.map((_item, index) => step(field.item, index)) : ({} as Tree)
  for (const key of Array.isArray(value) ? [] : Object.keys({ ...field.fields, ...value })) {
    const member = field.fields && Object.hasOwn(field.fields, key) ? field.fields[key] : field.item
    const child = member ? step(member, key) : childOf(value, key)
    if (child !== undefined) put<unknown>(result as Tree, key, child)
  }
  const isAsked = original.options.check && run.problems.length === before && isComplete(field, result)
  const complaint = isAsked && askCheck(original, frozenCopy(result))
  if (complaint) run.problems.push({ ...complaint, path })
  return result
}

/** A `t` field that was refused has left a gap, which a check is not written for. */
function isComplete({ fields = {}, item, options, part }: Field, value: unknown): boolean {
  if (part || value === null) return true
  if (value === undefined) return Boolean(options.optional)
  if (item) return Object.values(value as object).every((child) => isComplete(item, child))
  return Object.entries(fields).every(([key, member]) => isComplete(member, childOf(value, key)))
}
