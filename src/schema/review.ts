// What a schema of `t` fields needs beyond the usual. Its builders flag the groups that hold anything of the kind.
import type { Issue } from '../report/issue.js'
import { nearest } from '../report/suggest.js'
import { formatPath, type Segment, toSegments } from '../tree/path.js'
import { type Field, fieldAt, forEachField, OPTION_KINDS } from './field.js'
import { canonicalPath } from './spelling.js'

/** A warning for each misspelt option, and each `visibleIf` that names no key. */
export function findMistakes(root: Field): Issue[] {
  const warnings: Issue[] = []
  const warn = (path: readonly Segment[], message: string, near: string | undefined) =>
    warnings.push({ code: 'schema', path: formatPath(path), message, ...(near && { hint: `Did you mean ${near}?` }) })
  const visit = (field: Field, path: readonly Segment[], parent?: Field): void => {
    if (!field.needsReview || field.part) return
    for (const option of Object.keys(field.options).filter((name) => !Object.hasOwn(OPTION_KINDS, name)))
      warn(path, `has the unknown option ${option}`, nearest(option, Object.keys(OPTION_KINDS)))
    for (const other of Object.keys(field.options.visibleIf ?? {})) {
      if ([root, parent].some((start) => fieldAt(start, canonicalPath(start, toSegments(other))))) continue
      const known = Object.keys(parent?.fields ?? {})
      forEachField(root, (_field, key) => known.push(formatPath(key)))
      warn(path, `has a visibleIf on ${other}, which matches no setting`, nearest(other, known))
    }
    for (const [key, member] of Object.entries(field.fields ?? {})) visit(member, [...path, key], field)
    if (field.item) visit(field.item, [...path, '*'])
  }
  visit(root, [])
  return warnings
}
