import type { Definition } from '../index.js'
import type { SchemaSpec } from '../schema/compile.js'
import { envOf } from './env.js'
import { jsonSchemaOf } from './json-schema.js'
import { markdownOf } from './markdown.js'
import { subjectOf } from './subject.js'
import { typesOf } from './types.js'

/** Makes the text of a document from a definition's schema. It reads no source, and writes no secret. */
type Generator = <Spec extends SchemaSpec | undefined, Derived extends object>(
  definition: Definition<Spec, Derived>,
) => string

/** A reference in Markdown: each setting with its type, default, variables, flags and description. */
export const generateMarkdown: Generator = (definition) => markdownOf(subjectOf(definition))

/** A commented `.env.example`. Required variables are left empty, and the others are commented out. */
export const generateEnv: Generator = (definition) => envOf(subjectOf(definition))

/** A JSON Schema (draft 7) for the configuration files, so that editors complete and check them. */
export const generateJsonSchema: Generator = (definition) => jsonSchemaOf(subjectOf(definition))

/** A TypeScript module that exports `Settings`, the type of the values, to give to `jsonSchema<Settings>(...)`. */
export const generateTypes: Generator = (definition) => typesOf(subjectOf(definition))
