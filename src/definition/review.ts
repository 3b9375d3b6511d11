import type { Issue } from '../report/issue.js'
import { nearest } from '../report/suggest.js'
import { type Field, fieldAt, forEachField } from '../schema/field.js'
import { resolverFor } from '../secrets/reference.js'
import { formatPath, toSegments } from '../tree/path.js'
import { forEachLeaf } from '../tree/tree.js'
import type { AnyDefinition } from './definition.js'

/** Warnings for what a definition's `secrets` and `resolvers` plainly mean to do, and cannot with this schema. */
export function reviewSecrets(definition: AnyDefinition, root: Field): Issue[] {
  const known: string[] = []
  const warnings: Issue[] = []
  forEachField(root, ({ options }, path) => {
    known.push(formatPath(path))
    const visit = (value: unknown) => {
      if (typeof value !== 'string' || !resolverFor(value, definition)) return
      const message = 'has a secret reference as its default, which stays text'
      warnings.push({
        code: 'schema',
        path: formatPath(path),
        message,
        hint: 'Put it in a source, such as config/default.yaml',
      })
    }
    forEachLeaf(options.default, visit)
  })
  for (const pattern of definition.secrets ?? []) {
    const path = pattern.replace(/^!/, '')
    // A path may be that of a flag or a computed value, so only one that is close to a key is surely a mistake.
    const near = path.includes('*') || fieldAt(root, toSegments(path)) ? undefined : nearest(path, known)
    const message = 'is listed in secrets, but matches no setting'
    if (near) warnings.push({ code: 'schema', path, message, hint: `Did you mean ${near}?` })
  }
  return warnings
}
