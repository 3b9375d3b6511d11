// The single values of a layer that need work: text that spells a list, a template, ciphertext and their like.
import { mergeOrDefault } from '../merge/merge.js'
import { MASK } from '../report/masked.js'
import type { Field } from '../schema/field.js'
import { isTextKind } from '../schema/kinds.js'
import { isDate } from '../schema/readers.js'
import { shapeText } from '../schema/text.js'
import { foreignToolOf, isEncrypted } from '../secrets/envelope.js'
import { resolverFor } from '../secrets/reference.js'
import { spellsMarker } from '../tree/markers.js'
import { pathId } from '../tree/path.js'
import { isTree } from '../tree/tree.js'
import { Deferred, type Scan } from './layer.js'
import { assignmentAt, isTemplateIn, openedAt, ownPathIn } from './places.js'
import * as unexpanded from './unexpanded.js'

/** `undefined` leaves the key out. */
export function normalizeScalar(scan: Scan, value: unknown, field: Field | undefined): unknown {
  if (typeof value === 'string') return normalizeText(scan, value, field)
  if (value === null) return isEmptySection(scan, field) ? undefined : null
  if (!field || value === undefined || !wantsText(field, value)) return value
  return scan.layer.loaded.layer.written?.(ownPathIn(scan.layer, scan.path)) ?? value
}

export function defer(scan: Scan, kind: Deferred['kind'], text: string, beneath: unknown): Deferred {
  const deferred = new Deferred(kind, text, scan.layer, [...scan.path], beneath)
  scan.layer.deferred.push(deferred)
  return deferred
}

/** The value whose type text takes where none is declared. A deferred one has no type yet, so the next decides. */
export function typedBeneath(beneath: unknown): unknown {
  return beneath instanceof Deferred ? typedBeneath(beneath.beneath) : beneath
}

/** A template may expand to several items, so only JSON is opened before that. */
export function hidesItsShape(template: string): boolean {
  return !/^\s*[[{]/.test(template)
}

function normalizeText(scan: Scan, text: string, field: Field | undefined): unknown {
  const { layer, path } = scan
  const isText = layer.loaded.layer.text
  const opened = layer.opened?.get(pathId(path))
  if (opened) return scan.visit(opened.value, field)
  const beneath = isText ? mergeOrDefault(scan.beneath(field)) : field?.options.default
  if (isEncrypted(text)) return defer(scan, 'encrypted', text, beneath)
  const isTemplate = isTemplateIn(layer, path, text)
  if (!isTemplate && isReference(scan, text)) return defer(scan, 'reference', text, beneath)

  const marker = isText && spellsMarker(text) && !assignmentAt(layer, path)?.secret && shapeText(text, undefined, {})
  if (isTree(marker)) return scan.visit(marker, field)
  const mayShape = (field || isText) && !(isTemplate && hidesItsShape(text))
  const shaped = mayShape
    ? shapeText(text, field, isText ? (typedBeneath(beneath) ?? field?.options.default) : undefined)
    : text
  if (typeof shaped !== 'string') return scan.visit(shaped, field)
  if (isTemplate) return defer(scan, 'template', text, beneath)
  if (text.includes('${')) unexpanded.noteUnexpanded(scan, text)
  return text.includes(MASK) || foreignToolOf(text) ? defer(scan, 'suspect', text, beneath) : text
}

/** What came out of a template, ciphertext or resolver is data, whatever it looks like. */
function isReference({ layer, path, setup }: Scan, text: string): boolean {
  return !openedAt(layer, path) && resolverFor(text, setup) !== undefined
}

/** A group, map or list with every line commented out is `null` in YAML, and changes nothing. */
function isEmptySection({ path, setup }: Scan, field: Field | undefined): boolean {
  if (!field || field.options.optional || field.options.nullable || typeof path.at(-1) !== 'string') return false
  return (field.kind === 'group' || field.kind === 'map' || field.kind === 'list') && !setup.schema?.isForeign
}

/** Whether a field wants text where a file's format has already made a number, boolean or date of it. */
function wantsText({ kind, choices }: Field, value: unknown): boolean {
  if (typeof value === 'object' && !isDate(value)) return false
  return choices ? !choices.includes(value) : isTextKind(kind)
}
