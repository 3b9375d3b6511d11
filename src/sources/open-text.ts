import { type Field, fieldAt } from '../schema/field.js'
import { shapeText } from '../schema/text.js'
import { isEncrypted } from '../secrets/envelope.js'
import type { Segment } from '../tree/path.js'

/**
 * The list or tree that a text spells, where the schema has one at that key. The pipeline would do this too, but `save`
 * can check an edit to one item only in a layer that shows the items.
 */
export function openText(text: string, path: readonly Segment[], schema: Field | undefined): unknown {
  const field = fieldAt(schema, path)
  if (field?.kind !== 'list' && field?.kind !== 'map' && field?.kind !== 'group') return text
  // These have their shape only once they are decrypted or expanded.
  return isEncrypted(text) || text.includes('${') ? text : shapeText(text, field)
}
