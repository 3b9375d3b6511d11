import type { Issue } from '../report/issue.js'
import { nearest } from '../report/suggest.js'
import { formatPath } from '../tree/path.js'
import { convert } from './convert.js'
import { type Field, type FieldOptions, forEachField } from './field.js'
import type { Problem } from './schema.js'

const OPTIONS = Object.keys({
  ...{ default: 0, optional: 0, nullable: 0, allowEmpty: 0, env: 0, flag: 0, doc: 0, secret: 0, min: 0, max: 0 },
  ...{ pattern: 0, check: 0, message: 0, renamedFrom: 0, restart: 0, meta: 0, label: 0, widget: 0, visibleIf: 0 },
  ...{ section: 0, hidden: 0, readOnly: 0, placeholder: 0 },
} satisfies Record<keyof FieldOptions, 0>)

/** Misspelt options, and defaults that do not fit their own fields, including those that a source happens to cover. */
export function auditFields(root: Field): Issue[] {
  const problems: Problem[] = []
  const misspelt: Issue[] = []
  forEachField(root, (field, path) => {
    for (const option of Object.keys(field.options).filter((name) => !OPTIONS.includes(name))) {
      const near = nearest(option, OPTIONS)
      const hint = near && { hint: `Did you mean ${near}?` }
      misspelt.push({ code: 'schema', path: formatPath(path), message: `has the unknown option ${option}`, ...hint })
    }
    if (field.options.default === undefined) return
    convert(field, undefined, { lenient: false, problems, path: [...path], resolvePath: (text) => text })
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
  return [...misspelt, ...unfit]
}
