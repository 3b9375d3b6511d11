import type { Snapshot } from '../../internal.js'
import { isSecretKey } from '../../internal.js'
import { type Field, fieldAt } from '../../schema/field.js'
import { readScalar } from '../../schema/kinds.js'
import { canonicalPath } from '../../schema/spelling.js'
import { isEqual } from '../../tree/diff.js'
import { type Segment, toSegments } from '../../tree/path.js'
import { own, valueAt } from '../../tree/tree.js'
import type { Condition } from '../protocol.js'
import type { Language } from './language.js'
import { findSetting, type Outline } from './outline.js'
import { isHiddenAt } from './restricted.js'
import { toJson, typed } from './shown.js'

/** What a layout is made from. */
export interface Drawing {
  snapshot: Snapshot
  outline: Outline
  language: Language
  /** Gathers the keys whose values have decided a condition, and so are part of the layout. */
  consulted: (readonly Segment[])[]
}

type Wanted = Readonly<Record<string, unknown>> | undefined

export const NEVER: Condition = { at: [], oneOf: [] }

/** A field's `visibleIf`. A key is a full path, or else a sibling's name. Within an item, the sibling comes first. */
export function drawConditions(
  visibleIf: Wanted,
  path: readonly Segment[],
  drawing: Drawing,
  item?: Field,
): Condition[] {
  const { setup } = drawing.snapshot
  return Object.entries(visibleIf ?? {}).flatMap(([other, wanted]) => {
    const sibling = item?.fields && own(item.fields, other)
    if (sibling) return sibling.options.hidden ? [] : { at: [other], oneOf: listWanted(sibling, wanted).map(toJson) }
    for (const start of [[], path.slice(0, -1)]) {
      const full = canonicalPath(setup.schema?.root, [...start, ...toSegments(other)])
      if (isHiddenAt(setup.schema?.root, full)) return decide(full, wanted, drawing)
      // The browser cannot compare a secret, so a condition on one, like one on a missing key, hides nothing.
      const condition = !isSecretKey(setup, full, wanted) && toCondition(full, wanted, drawing)
      if (condition) return condition
    }
    return []
  })
}

/** An action's `visibleIf`. Nothing is typed into an action's conditions, so the server can decide a secret too. */
export function drawActionConditions(visibleIf: Wanted, drawing: Drawing): Condition[] {
  const { setup } = drawing.snapshot
  return Object.entries(visibleIf ?? {}).flatMap(([other, wanted]) => {
    const full = canonicalPath(setup.schema?.root, toSegments(other))
    const isUnsent = isHiddenAt(setup.schema?.root, full) || isSecretKey(setup, full, '')
    return (!isUnsent && toCondition(full, wanted, drawing)) || decide(full, wanted, drawing)
  })
}

/** For the browser to decide, if the key is in a control. */
export function toCondition(
  path: readonly Segment[],
  wanted: unknown,
  { snapshot, outline }: Drawing,
): Condition | undefined {
  const setting = findSetting(outline, path)
  const oneOf = listWanted(fieldAt(snapshot.setup.schema?.root, path), wanted).map(toJson)
  return setting && { path: setting.id, at: path.slice(setting.path.length), oneOf }
}

function decide(path: readonly Segment[], wanted: unknown, { snapshot, consulted }: Drawing): Condition[] {
  const field = fieldAt(snapshot.setup.schema?.root, path)
  const actual = valueAt(snapshot.values, path) ?? null
  const isActual = (value: unknown) => isEqual((field && readScalar(field, value)) ?? value ?? null, actual)
  consulted.push(path)
  return listWanted(field, wanted).some(isActual) ? [] : [NEVER]
}

function listWanted(field: Field | undefined, wanted: unknown): unknown[] {
  return (Array.isArray(wanted) && field?.kind !== 'list' ? wanted : [wanted]).map((value) => typed(field, value))
}
