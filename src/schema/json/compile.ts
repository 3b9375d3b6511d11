import { ConfigError } from '../../report/error.js'
import { findStrayOptions } from '../../report/options.js'
import { pathId } from '../../tree/path.js'
import { isTree, type Tree } from '../../tree/tree.js'
import type { Problem, Schema, SchemaContext } from '../schema.js'
import { startsEmpty } from './absence.js'
import * as auditing from './audit.js'
import { branchesOf } from './branch.js'
import * as diagnosis from './diagnose.js'
import { type Dialect, fieldsOf } from './fields.js'
import type { JsonSchemaOptions } from './index.js'
import { Inspection } from './inspect.js'
import { noteLargeIntegers } from './large-integers.js'
import { Library } from './library.js'
import { preparationFor } from './preparation.js'
import { prepare } from './prepare.js'
import { asJson, Validator } from './validator.js'

interface CompiledJsonSchema extends Schema {
  /** What is wrong with any value as it stands, with no defaults or conversion. */
  problemsOf(value: unknown): Problem[]
}

/** Turns a JSON Schema into the internal shape. Throws a `ConfigError` for a fault in a part that is in use. */
export function compileJsonSchema(
  given: object | boolean | string,
  options: JsonSchemaOptions,
  context: SchemaContext,
): CompiledJsonSchema {
  const library = new Library(given, options.refs, context)
  const inspection = new Inspection(library)
  inspection.inspect(library.root)
  if (inspection.faults.length > 0) throw new ConfigError(inspection.faults)

  const validator = new Validator(library, options.formats)
  const branches = branchesOf([library.root], library.resolve)
  const problemsOf = (value: unknown): Problem[] => {
    const json = asJson(value)
    if (validator.accepts(json, library.root)) return []
    return diagnosis.diagnose(json, library.root, validator)
  }
  const { root, warnings = [] } = fieldsOf(branches, DIALECT, context)
  return {
    root,
    warnings: [...findStrayOptions('jsonSchema', options, ['formats', 'refs']), ...warnings],
    problemsOf,
    validate(_converted, raw, written) {
      const start = [raw, root.options.default, root.kind === 'group' ? {} : undefined].find((one) => one !== undefined)
      if (start === undefined) return { values: raw, problems: [{ code: 'required', path: [] }] }
      const exact: Problem[] = []
      const values = prepare(start, branches, preparationFor(validator, exact, written)) as Tree
      // It is there for editors, as with any other kind of schema.
      if (isTree(values) && !branches.some(({ members }) => members.has('$schema'))) delete values.$schema
      const problems = problemsOf(values)
      if (exact.length === 0) return { values, problems }
      // The validator saw a rounded integer, so at such a key the exact verdict stands.
      return { values, problems: [...new Map([...problems, ...exact].map((one) => [pathId(one.path), one])).values()] }
    },
    audit: () => auditing.auditJsonSchema(validator, preparationFor(validator)),
  }
}

// Keys are matched as written, and the schema's own keywords decide about undeclared ones.
const DIALECT: Dialect = { exact: true, unknown: 'allow', startsEmpty, complete: noteLargeIntegers }
