import { createStack } from '../merge/stack.js'
import type { Issue } from '../report/issue.js'
import { type Field, forEachField } from '../schema/field.js'
import { findMistakes } from '../schema/review.js'
import type { Problem } from '../schema/schema.js'
import { formatPath } from '../tree/path.js'
import { walk } from './walk.js'

/** Misspelt options, and defaults that do not fit their own fields, including those that a source happens to cover. */
export function auditFields(root: Field): Issue[] {
  const problems: Problem[] = []
  forEachField(root, (field, path) => {
    if (field.options.default === undefined) return
    walk(createStack(field, []), { lenient: false, problems, path: [...path], resolvePath: (text) => text })
  })
  const unfit = problems
    .filter(({ code }) => code !== 'required')
    .map(
      ({ path, expected }): Issue => ({
        code: 'schema',
        path: formatPath(path),
        message: `has a default that does not fit${expected ? `: expected ${expected}` : ''}`,
        origin: { source: 'default' },
      }),
    )
  return [...findMistakes(root).filter(({ message }) => message.startsWith('has the unknown')), ...unfit]
}
