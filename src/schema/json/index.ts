import type { Tree } from '../../tree/tree.js'
import type { ForeignSchema } from '../schema.js'
import * as compile from './compile.js'

export interface JsonSchemaOptions {
  /** Checks for `format`, by name. They come before the built-in ones. */
  formats?: Readonly<Record<string, RegExp | ((text: string) => boolean)>>
  /** The documents that `$ref` may name, by URI: each a schema, or the path of a file. Nothing is ever fetched. */
  refs?: Readonly<Record<string, object | boolean | string>>
}

/**
 * A JSON Schema (draft 7 or 2020-12) as a definition's `schema`: the document, or the path of a file in any format.
 * Nothing is read until a load. `varve generate types` writes the type to give as `Values`.
 */
export function jsonSchema<Values = Tree>(
  documentOrPath: object | boolean | string,
  options: JsonSchemaOptions = {},
): ForeignSchema<Values> {
  return {
    '~varve': (context) => {
      return compile.compileJsonSchema(documentOrPath, options, context)
    },
  }
}
