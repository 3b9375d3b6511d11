import type { Origin } from '../../report/issue.js'
import { applyEdits, type Edit } from '../../tree/edit.js'
import type { Tree } from '../../tree/tree.js'
import { storable } from './storable.js'
import type { Writer } from './writer.js'

/** What a document with these values would read as, once the edits are written to it. */
export function afterEdits(values: Tree, edits: readonly Edit[], writer: Writer, origin: Origin): Tree {
  return storable(applyEdits(values, edits), writer, { stored: values, origin }) as Tree
}
