import { ConfigError } from '../../report/error.js'
import type { Tree } from '../../tree/tree.js'
import type { Problem, Schema, SchemaContext } from '../schema.js'
import * as auditing from './audit.js'
import { branchesOf } from './branch.js'
import * as diagnosis from './diagnose.js'
import { rootField } from './fields.js'
import type { JsonSchemaOptions } from './index.js'
import { Inspection } from './inspect.js'
import { Library } from './library.js'
import { type Preparation, prepare } from './prepare.js'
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
  const how: Preparation = { dialect: 'json', accepts: (value, schema) => validator.accepts(asJson(value), schema) }
  const problemsOf = (value: unknown): Problem[] => {
    const json = asJson(value)
    if (validator.accepts(json, library.root)) return []
    return diagnosis.diagnose(json, library.root, validator)
  }
  return {
    root: rootField(branches, 'json'),
    problemsOf,
    validate(_converted, raw, written) {
      const values = prepare(raw, branches, { ...how, written }) as Tree
      // It is there for editors, as with any other kind of schema.
      if (!branches.some(({ members }) => members.has('$schema'))) delete values.$schema
      return { values, problems: problemsOf(values) }
    },
    audit() {
      return auditing.auditJsonSchema(validator, how)
    },
  }
}
