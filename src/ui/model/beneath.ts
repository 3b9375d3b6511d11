// What lies beneath a setting's value, and the two ways back to it.
import type { Snapshot } from '../../internal.js'
import { at, createResolution, explain, originIn, showHeld } from '../../internal.js'
import { MASK } from '../../report/masked.js'
import { formatOrigin } from '../../report/text.js'
import { isEqual } from '../../tree/diff.js'
import { isTree } from '../../tree/tree.js'
import type { Entry, Json } from '../protocol.js'
import type { Node } from './outline.js'
import { dropHidden } from './restricted.js'
import { heldAt, toJson, typed } from './shown.js'
import { heldBy, type Target } from './targets.js'

export function listShadowed(
  wanted: Snapshot,
  { path, field }: Node,
  isSecret: boolean,
): NonNullable<Entry['shadowed']> {
  const { source, entries } = at(wanted, path)
  const { shadowed, children } = explain(wanted, path)
  // `explain` goes through a map or a list of groups value by value, and the page shows it as one.
  const whole =
    children &&
    entries.slice(1).map(({ layer, value }) => ({
      value: showHeld(source, layer, path, value, false),
      origin: originIn(layer, path),
    }))
  return (whole ?? shadowed).map(({ value, origin }) => ({
    origin: formatOrigin(origin),
    value: isSecret ? MASK : dropHidden(field, toJson(value)),
  }))
}

/** What `unset: true` gives: the layers beneath the target. Nothing where the key would then be missing. */
export function findUnset(wanted: Snapshot, node: Node, target: Target, isSecret: boolean): Entry['unset'] {
  const { path, field, members } = node
  // A group around it that the target replaces goes on hiding them.
  const isCovered = at(wanted, path.slice(0, -1)).entries.some(({ isHidden }) => isHidden)
  const resolution = isCovered ? createResolution(wanted.setup, []) : target.beneath
  const setting = at(resolution, path)
  const origin = setting.origin && formatOrigin(setting.origin)
  if (members) return { value: isTree(setting.input === undefined ? setting.default : setting.input), origin }
  const value = setting.inputOrDefault
  if (value === undefined) return field.options.optional || node.isInferred ? { value: null } : undefined
  const shown = toJson(showHeld(resolution, setting.winner?.layer, path, value, isSecret && value !== ''))
  // An input takes `5s`, where `explain` gives 5000.
  const isWritten = shown !== MASK && typeof value === 'string' && ['duration', 'bytes', 'date'].includes(field.kind)
  return { value: isWritten ? value : dropHidden(field, shown), origin }
}

/** What `reset: true` gives: the schema's default, or where there is none, what lies beneath the saved value. */
export function findReset(
  wanted: Snapshot,
  { path, field }: Node,
  target: Target,
  shadowed: readonly { value: Json }[],
): Entry['reset'] {
  const setting = at(wanted, path)
  const fallback = setting.default
  if (fallback !== undefined) {
    if (isEqual(typed(field, fallback), typed(field, heldAt(wanted, path)))) return undefined
    return { value: dropHidden(field, toJson(setting.mask(fallback))) }
  }
  if (heldBy(target, path) === undefined) return undefined
  return shadowed[0] ? { value: shadowed[0].value } : field.options.optional ? { value: null } : undefined
}
