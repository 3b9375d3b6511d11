import type { Setup } from '../../internal.js'
import { isSecretKey, maskLeaves } from '../../internal.js'
import { defaultAt } from '../../schema/defaults.js'
import { ANY, type Field, fieldAt } from '../../schema/field.js'
import { readScalar, STRING_KINDS } from '../../schema/scalars.js'
import { canonicalPath } from '../../schema/spelling.js'
import { isEqual } from '../../tree/diff.js'
import { formatPath, type Segment, toSegments } from '../../tree/path.js'
import { own } from '../../tree/tree.js'
import type { Condition, Input, Widget } from '../protocol.js'
import { humanize, type Language } from './language.js'
import { isMixed, type Outline } from './outline.js'
import { toJson, typed } from './shown.js'

export interface Drawing {
  setup: Setup
  outline: Outline
  language: Language
}

const NUMBERS = ['int', 'number', 'port']

/** How a field is edited. `around` holds the lists, maps and groups of one setting that it lies in. */
export function inputOf(
  field: Field,
  path: readonly Segment[],
  drawing: Drawing,
  around: readonly Field[] = [],
): Input {
  const { kind, options } = field
  const isSecretAt = (at: readonly Segment[], value: unknown) => isSecretKey(drawing.setup, at, value)
  // A schema that refers to itself has no last form to draw.
  const isEndless = around.some((outer) => outer === field || (outer.fields && outer.fields === field.fields))
  const isText = STRING_KINDS.has(kind) || kind === 'custom'
  const widget = isEndless ? 'json' : widgetOf(field, isSecretAt(path, isText ? '' : 0))
  const inner = (child: Field, key: string) => inputOf(child, [...path, key], drawing, [...around, field])
  const given = around.length === 0 ? defaultAt(drawing.setup.schema?.root, path) : options.default
  const fallback = maskLeaves(given, path, (at, leaf) => leaf !== '' && isSecretAt(at, leaf))
  // A masked default inside a new item would be saved as that text.
  const hasDefault = fallback !== undefined && (around.length === 0 || isEqual(fallback, given))
  const labels = drawing.language.textsAt(path).choices ?? {}
  return {
    ...namesOf(field, path, drawing, around.at(-1)),
    widget,
    kind,
    optional: options.optional || options.nullable || undefined,
    default: hasDefault ? toJson(typed(field, fallback)) : undefined,
    ...((widget === 'number' || widget === 'slider') && rangeOf(field)),
    choices:
      widget === 'select' || widget === 'radio'
        ? (field.choices ?? [true, false]).map((value) => ({
            value: toJson(value),
            label: own(labels, String(value)) ?? choiceLabel(value, drawing.language),
          }))
        : undefined,
    item: widget === 'list' || widget === 'map' ? inner(field.item ?? ANY, '*') : undefined,
    members:
      widget === 'group'
        ? Object.entries(field.fields ?? {}).map(([key, member]) => ({ key, ...inner(member, key) }))
        : undefined,
  }
}

/** What settings and sections have alike. */
export function namesOf(
  { options }: Field,
  path: readonly Segment[],
  drawing: Drawing,
  parent?: Field,
): Pick<Input, 'label' | 'doc' | 'visibleIf'> {
  const { label = options.label, doc = options.doc } = drawing.language.textsAt(path)
  const key = String(path.at(-1))
  const visibleIf = Object.entries(options.visibleIf ?? {}).flatMap(
    ([other, value]) => conditionOf(other, value, path, drawing, parent) ?? [],
  )
  return {
    label: label ?? (key === '*' ? '' : humanize(key)),
    doc,
    visibleIf: visibleIf.length > 0 ? visibleIf : undefined,
  }
}

function widgetOf(field: Field, isSecret: boolean): Widget {
  const { kind, options } = field
  if (isMixed(field)) return 'json'
  if (kind === 'list' || kind === 'map') return kind
  if (kind === 'group') return Object.keys(field.fields ?? {}).length > 0 ? 'group' : 'json'
  if (kind === 'any' || (kind === 'custom' && typeof (options.default ?? '') === 'object')) return 'json'
  // A key in PEM form has line ends, which a password input would drop.
  if (options.widget === 'textarea') return 'textarea'
  if (isSecret && kind !== 'boolean' && kind !== 'enum') return 'password'
  if (kind === 'enum' || kind === 'boolean') {
    if (options.widget === 'radio') return 'radio'
    const mayBeUnset = options.nullable || (options.optional && options.default === undefined)
    return kind === 'enum' || mayBeUnset ? 'select' : 'switch'
  }
  if (!NUMBERS.includes(kind)) return 'text'
  const { min, max } = rangeOf(field)
  return options.widget === 'slider' && min !== undefined && max !== undefined ? 'slider' : 'number'
}

function rangeOf({ kind, options }: Field): Pick<Input, 'min' | 'max' | 'step'> {
  const ends = kind === 'port' ? [options.min ?? 0, options.max ?? 65_535] : [options.min, options.max]
  const [min, max] = ends.map((end) => readScalar({ kind: 'number' }, end) as number | undefined)
  // About a hundred steps, of a round size.
  const fine =
    min !== undefined && max !== undefined && max > min ? 10 ** Math.floor(Math.log10(max - min) - 2) : undefined
  return { min, max, step: kind === 'number' ? fine && Number(fine.toPrecision(1)) : 1 }
}

function choiceLabel(value: unknown, { words }: Language): string {
  return value === true ? words.on : value === false ? words.off : value === null ? words.notSet : String(value)
}

/** The key is a full path, or else a sibling's name. Within an item of a list or map, the sibling comes first. */
function conditionOf(
  other: string,
  wanted: unknown,
  path: readonly Segment[],
  { setup, outline }: Drawing,
  parent: Field | undefined,
): Condition | undefined {
  const root = setup.schema?.root
  const oneOf = (field: Field | undefined) =>
    (Array.isArray(wanted) && field?.kind !== 'list' ? wanted : [wanted]).map((value) => toJson(typed(field, value)))
  const sibling = parent?.fields && own(parent.fields, other)
  if (sibling) return { at: [other], oneOf: oneOf(sibling) }
  for (const start of [[], path.slice(0, -1)]) {
    const full = canonicalPath(root, [...start, ...toSegments(other)])
    const length = full.findIndex((_key, depth) => outline.settings.has(formatPath(full.slice(0, depth + 1)))) + 1
    // The browser cannot compare a secret, so a condition on one, like one on a missing key, hides nothing.
    if (length > 0 && !isSecretKey(setup, full, wanted))
      return { path: formatPath(full.slice(0, length)), at: full.slice(length), oneOf: oneOf(fieldAt(root, full)) }
  }
  return undefined
}
