import { isRequired } from '../schema/defaults.js'
import { describeField } from '../schema/describe.js'
import { type Field, fieldsAlong, leafFields, namesIn } from '../schema/field.js'
import { flagsFor, variableFor } from '../sources/names/spell.js'
import { formatPath, type Segment } from '../tree/path.js'
import type { Default, Subject } from './subject.js'
import { linesOf } from './text.js'

/** One key, as the reference and `.env.example` describe it. */
export interface Setting {
  path: readonly Segment[]
  /** The path for people: `replicas[].host`, `limits.*.burst`. */
  key: string
  field: Field
  /** What it takes, in words. */
  takes: string
  doc: string[]
  default: Default | undefined
  isRequired: boolean
  isSecret: boolean
  /** Whatever else a person should know, each a sentence. */
  notes: string[]
  variables: string[]
  flags: string[]
}

/** Every declared key that is no group, in the schema's order, each followed by the keys of its items. */
export function settingsOf(subject: Subject): Setting[] {
  const collect = (group: Field, at: readonly Segment[], prefix: string, outer: readonly unknown[]): Setting[] =>
    leafFields(group).flatMap(({ path, field }) => {
      const setting = describe(subject, [...at, ...path], field, at.length)
      setting.key = [prefix, formatPath(path)].filter(Boolean).join('.')
      const { item } = field
      if (!item?.fields || outer.includes(item.fields)) return setting
      const [segment, step] = field.kind === 'map' ? ['*', '.*'] : [0, '[]']
      return [setting, ...collect(item, [...setting.path, segment], setting.key + step, [...outer, item.fields])]
    })
  return collect(subject.root, [], '', [subject.root.fields])
}

/** `itemDepth` is the length of the path to the list item or map value that the key is in, or 0. */
function describe(subject: Subject, path: readonly Segment[], field: Field, itemDepth: number): Setting {
  const { root, prefixes } = subject
  const { options } = field
  const along = fieldsAlong(root, path)
  const fallback = subject.defaultOf(path, field)
  const optionalAt = along.findLastIndex((outer, depth) => depth > itemDepth && outer.options.optional)
  const isNeeded = !fallback && !options.optional
  const isSecret = subject.isSecret(path, field)
  const notes = [
    isNeeded && optionalAt > 0 && `Required once anything under ${formatPath(path.slice(0, optionalAt))} is set.`,
    isSecret && 'Secret.',
    along.some((outer) => outer.options.restart) && 'A change needs a restart.',
    along.some((outer) => outer.options.hidden)
      ? 'Not on the settings page.'
      : along.some((outer) => outer.options.readOnly) && 'Read-only on the settings page.',
    options.renamedFrom && `Formerly ${namesIn(options.renamedFrom).join(', ')}.`,
    options.placeholder && !fallback && !isSecret && `For example: ${options.placeholder}`,
  ]
  const declared = namesIn(options.env)
  return {
    path,
    key: '',
    field,
    takes: takenBy(field),
    doc: linesOf(options.doc ?? options.label),
    default: fallback,
    // An item is there only if a source gives it, so its keys are judged from the item down.
    isRequired: isNeeded && isRequired(along[itemDepth], path.slice(itemDepth)),
    isSecret,
    notes: notes.filter((note): note is string => Boolean(note)),
    variables:
      itemDepth > 0 ? [] : [...(declared.length > 0 ? declared : namesIn(variableFor(path, root, prefixes.variables)))],
    flags: itemDepth > 0 ? [] : flagsFor(path, root, prefixes.flags),
  }
}

function takenBy(field: Field): string {
  const { item, kind, options } = field
  const isSimple = item && !item.fields && !item.item && item.kind !== 'any' && !field.variants
  const each = isSimple ? `, each ${kind === 'map' ? 'value ' : ''}${describeField(item)}` : ''
  return describeField(field) + each + (options.nullable ? ', or null' : '')
}
