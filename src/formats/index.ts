import type { Edit } from '../tree/edit.js'
import type { Tree } from '../tree/tree.js'
import type { DocumentOptions, Parsers } from './format.js'
import * as writeEditor from './write/edit.js'
import * as printing from './write/stringify.js'

export { parseJson } from '../tree/json.js'
export { formatOfName, knownExtensions } from './names.js'
export { decode, parseValue, readDocument } from './read.js'

/**
 * The bytes after the edits, with all others as they were. `undefined` starts a new document. The result is parsed
 * again and compared with the intended tree; where they differ this throws a `ConfigError` that says why.
 */
export function editDocument(
  content: Uint8Array | undefined,
  edits: readonly Edit[],
  options: DocumentOptions,
): Uint8Array {
  return writeEditor.edit(content ?? new Uint8Array(), edits, options)
}

/**
 * A new document that holds these values, ending in a line break. For `env` the keys are the names of variables, and
 * the values are templates, as in `Document`.
 */
export function stringifyTree(values: Tree, format: string, parsers?: Parsers): string {
  return printing.stringify(values, format, parsers)
}
