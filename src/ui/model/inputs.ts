import { isMaskedKey, isSecretKey, maskLeaves } from '../../internal.js'
import { defaultAt } from '../../schema/defaults.js'
import { ANY, type Field } from '../../schema/field.js'
import { isTextKind, readScalar } from '../../schema/kinds.js'
import { isEqual } from '../../tree/diff.js'
import type { Segment } from '../../tree/path.js'
import { own } from '../../tree/tree.js'
import type { Input, Widget } from '../protocol.js'
import { type Drawing, drawConditions } from './conditions.js'
import { humanize, type Language } from './language.js'
import { isMixed, listMembers } from './members.js'
import { dropHidden } from './restricted.js'
import { toJson, typed } from './shown.js'

const NUMBERS = ['int', 'number', 'port']

/** How a field is edited. `around` holds the lists, maps and groups of one setting that it lies in. */
export function drawInput(
  field: Field,
  path: readonly Segment[],
  drawing: Drawing,
  around: readonly Field[] = [],
): Input {
  const { kind, options } = field
  const { setup } = drawing.snapshot
  // The inputs of an action are not in the schema, so their own option has to be looked at.
  const isMarked = path[0] === '$actions' ? options.secret : undefined
  // A schema that refers to itself has no last form to draw.
  const isEndless = around.some((outer) => outer === field || (outer.fields && outer.fields === field.fields))
  const isText = isTextKind(kind) || kind === 'custom'
  const widget = isEndless ? 'json' : chooseWidget(field, isMarked ?? isSecretKey(setup, path, isText ? '' : 0))
  const given = around.length === 0 ? defaultAt(setup.schema?.root, path) : options.default
  const fallback = maskLeaves(given, path, (at, leaf) => leaf !== '' && (isMarked ?? isMaskedKey(setup, at, leaf)))
  // A masked default inside a new item would be saved as that text.
  const hasDefault = fallback !== undefined && (around.length === 0 || isEqual(fallback, given))
  const { choices: labels = {}, placeholder = options.placeholder } = drawing.language.textsAt(path)
  return {
    ...drawNames(field, path, drawing, around.at(-1)),
    widget,
    kind,
    optional: options.optional || options.nullable || undefined,
    readOnly: options.readOnly || undefined,
    placeholder,
    default: hasDefault ? dropHidden(field, toJson(typed(field, fallback))) : undefined,
    ...((widget === 'number' || widget === 'slider') && findRange(field)),
    choices:
      widget === 'select' || widget === 'radio'
        ? (field.choices ?? [true, false]).map((value) => ({
            value: toJson(value),
            label: own(labels, String(value)) ?? choiceLabel(value, drawing.language),
          }))
        : undefined,
    item:
      widget === 'list' || widget === 'map'
        ? drawInput(field.item ?? ANY, [...path, '*'], drawing, [...around, field])
        : undefined,
    members: widget === 'group' ? drawMembers(field, path, drawing, around) : undefined,
  }
}

/** The inputs of a group that lies in a list or map, or that an action asks for. */
export function drawMembers(
  group: Field,
  path: readonly Segment[],
  drawing: Drawing,
  around: readonly Field[] = [],
): Input['members'] {
  return listMembers(group).flatMap(({ key, field, when }) => {
    if (field.options.hidden) return []
    const input = drawInput(field, [...path, key], drawing, [...around, group])
    const visibleIf = [
      ...(input.visibleIf ?? []),
      ...when.map(([tag, values]) => ({ at: [tag], oneOf: values.map(toJson) })),
    ]
    return { key, ...input, visibleIf: visibleIf.length > 0 ? visibleIf : undefined }
  })
}

/** What settings and sections have alike. */
export function drawNames(
  { options }: Field,
  path: readonly Segment[],
  drawing: Drawing,
  parent?: Field,
): Pick<Input, 'label' | 'doc' | 'visibleIf'> {
  const { label = options.label, doc = options.doc } = drawing.language.textsAt(path)
  const key = String(path.at(-1))
  const visibleIf = drawConditions(options.visibleIf, path, drawing, parent)
  return {
    label: label ?? (key === '*' ? '' : humanize(key)),
    doc,
    visibleIf: visibleIf.length > 0 ? visibleIf : undefined,
  }
}

function chooseWidget(field: Field, isSecret: boolean): Widget {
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
  const { min, max } = findRange(field)
  return options.widget === 'slider' && min !== undefined && max !== undefined ? 'slider' : 'number'
}

function findRange({ kind, options }: Field): Pick<Input, 'min' | 'max' | 'step'> {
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
