import type { Pin, Snapshot } from '../../internal.js'
import { at, findCover, originIn } from '../../internal.js'
import { formatOrigin } from '../../report/text.js'
import { isDate, isRegExp } from '../../schema/readers.js'
import { isEqual } from '../../tree/diff.js'
import { overlaps, startsWith, toSegments } from '../../tree/path.js'
import { entriesOf, isContainer, isTree, valueAt } from '../../tree/tree.js'
import { type Entry, isHidden } from '../protocol.js'
import { findReset, findUnset, listShadowed } from './beneath.js'
import type { Node } from './outline.js'
import { listRestricted } from './restricted.js'
import { hasSecretKey, heldAt, shownAt } from './shown.js'
import { findTarget, isSavedIn, type Target } from './targets.js'

/** A configuration at one moment. */
export interface Scene {
  running: Snapshot
  /** As it would be after a restart. This is what the page edits. */
  wanted: Snapshot
  seals: readonly Pin[]
  targets: readonly Target[]
}

/** All that the page says of one setting, or of the switch of a group, but for its stamp. */
export function describeSetting(node: Node, scene: Scene): Omit<Entry, 'stamp'> {
  const { running, wanted, targets } = scene
  const { path, members } = node
  const setting = at(wanted, path)
  const show = (snapshot: Snapshot) => (members ? isTree(valueAt(snapshot.values, path)) : shownAt(snapshot, path))
  const value = show(wanted)
  const target = findTarget(targets, wanted, path)
  const locked = findLock(node, scene, target)
  const origin = value === null && !setting.input && !setting.winner ? undefined : setting.origin
  const isSecret = isHidden(value) && value.text === undefined
  const shadowed = members ? [] : listShadowed(wanted, node, isSecret)
  const isSaved = target && (node.isStray || isSavedIn(target, path))
  const isPending =
    running !== wanted && (members ? show(running) !== value : !isEqual(valueAt(running.values, path), setting.value))
  const refuses = ({ path: key }: { path: string }) => key !== '' && !members && startsWith(toSegments(key), path)
  return {
    value,
    origin: origin && formatOrigin(origin),
    shadowed: shadowed.length > 0 ? shadowed : undefined,
    reset: target && !locked && !members ? findReset(wanted, node, target, shadowed) : undefined,
    isSaved: isSaved || undefined,
    unset: isSaved && !locked ? findUnset(wanted, node, target, isSecret) : undefined,
    locked,
    isRefused: target?.state.error?.issues.some(refuses) || undefined,
    running: isPending ? { value: show(running) } : undefined,
  }
}

function findLock(node: Node, { wanted, seals }: Scene, target: Target | undefined): Entry['locked'] {
  const { path, field, members } = node
  if (seals.some((seal) => overlaps(seal.path, path))) return { by: 'seal' }
  const setting = at(wanted, path)
  // Switching a group off would take its hidden and read-only keys along.
  const isFixed = members
    ? listRestricted(field, setting.input, path).length > 0
    : setting.isDerived || !isEditable(heldAt(wanted, path))
  if (node.isReadOnly || isFixed) return { by: 'application' }
  if (!target) return { by: 'storage' }
  const cover = findCover(target.runtime, wanted, target.state, path)
  if (!cover) return undefined
  if (cover.loaded.isOverride) return { by: 'application' }
  const mount = cover.loaded.layer.at ?? []
  const inside = cover.binding?.assignments.find((assignment) => overlaps([...mount, ...assignment.path], path))
  return { by: 'source', origin: formatOrigin(originIn(cover, inside ? [...mount, ...inside.path] : path)) }
}

/** No file could hold a function or a class instance, and a key that is masked could not be given back. */
function isEditable(value: unknown): boolean {
  const isData = (part: unknown): boolean => {
    if (isContainer(part)) return entriesOf(part).every(([, child]) => isData(child))
    return part === null || !['object', 'function'].includes(typeof part) || isDate(part) || isRegExp(part)
  }
  return isData(value) && !hasSecretKey(value)
}
