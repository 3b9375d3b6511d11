import { at } from '../inspect/at.js'
import type { Pin, Snapshot } from '../layers/resolution.js'
import { ConfigError, failure } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import { nearest } from '../report/suggest.js'
import { childField, type Field, fieldAt, fieldsAlong } from '../schema/field.js'
import { canonicalPath } from '../schema/spelling.js'
import { isEqual, isSame } from '../tree/diff.js'
import { formatPath, overlaps, type Segment, startsWith } from '../tree/path.js'
import { childOf, isContainer, isTree, type Tree, valueAt, withValue } from '../tree/tree.js'
import type { Outcome } from './inputs.js'

/** A pin for what a key is now. It keeps nothing of other pins, or each would hold on to an older snapshot for good. */
export function createPin(snapshot: Snapshot, path: readonly Segment[]): Pin {
  const { input } = at(snapshot, path)
  const earlier = snapshot.pins.find((pin) => startsWith(path, pin.path))
  if (earlier) return { path, snapshot: earlier.snapshot, input }
  const pins = snapshot.pins.filter((pin) => startsWith(pin.path, path))
  const values = withValue({}, path, valueAt(snapshot.values, path)) as Tree
  return { path, snapshot: { ...snapshot, pins, values }, input }
}

/** The pin that seals a key. An item has no identity but its place, so a key inside a list seals that list. */
export function createSeal(snapshot: Snapshot, given: readonly Segment[]): Pin {
  const root = snapshot.setup.schema?.root
  const path = canonicalPath(root, given)
  refuseUnknown(snapshot, path, 'it cannot be sealed')
  const isList = (key: readonly Segment[]) =>
    Array.isArray(valueAt(snapshot.values, key)) || fieldAt(root, key)?.kind === 'list'
  const depth = path.findIndex((_key, length) => isList(path.slice(0, length)))
  return createPin(snapshot, depth < 0 ? path : path.slice(0, depth))
}

/** A seal on a misspelt key would protect nothing. Only a group of `t` fields is sure to gain no such key later. */
export function refuseUnknown(
  { setup: { schema, unknown }, values }: Snapshot,
  path: readonly Segment[],
  consequence: string,
): void {
  if (!schema || schema.validate || unknown === 'allow' || valueAt(values, path) !== undefined) return
  const along = fieldsAlong(schema.root, path)
  const [group, depth] = [along.at(-1), along.length - 1]
  if (depth === path.length || group?.kind !== 'group') return
  const near = nearest(String(path[depth]), Object.keys(group.fields ?? {}))
  const hint = near && `Did you mean ${formatPath([...path.slice(0, depth), near])}?`
  throw failure({
    code: 'unknown',
    path: formatPath(path),
    message: `matches no setting, so ${consequence}`,
    hint,
  })
}

/** Throws if any of these paths is sealed, or holds a key that is. */
export function refuseSealed(seals: readonly Pin[], edits: readonly { path: readonly Segment[] }[]): void {
  const issues = edits.flatMap(({ path }): Issue[] => {
    const seal = seals.find((candidate) => overlaps(candidate.path, path))
    if (!seal) return []
    const key = formatPath(seal.path.length > path.length ? seal.path : path)
    return [{ code: 'sealed', path: key, message: 'is sealed, and cannot be changed while the program runs' }]
  })
  if (issues.length > 0) throw new ConfigError(issues, { name: seals[0]?.snapshot.setup.name })
}

/** What a running process takes of a new snapshot: all but the `restart` keys, which `evaluateWith` pins. */
export function holdRestartKeys(
  current: Snapshot,
  wanted: Snapshot,
  evaluateWith: (pins: readonly Pin[]) => Snapshot,
): Outcome {
  const pending = findRestartPins(current, wanted)
  try {
    return { snapshot: pending.length > 0 ? evaluateWith(pending) : wanted, wanted, pending }
  } catch (error) {
    throw error instanceof ConfigError ? keptValuesError(error, pending) : error
  }
}

/** A pin for each `restart` field or group that differs between two snapshots. */
function findRestartPins(current: Snapshot, wanted: Snapshot): Pin[] {
  const { root, transforms } = current.setup.schema ?? {}
  const paths = restartPaths(root, current.values, wanted.values, [])
  // A key that a transform renames or takes in shows only before it.
  const isGone = (path: Segment[]) => [current, wanted].every(({ values }) => valueAt(values, path) === undefined)
  if (transforms) paths.push(...restartPaths(root, current.converted, wanted.converted, []).filter(isGone))
  return paths.map((path) => createPin(current, path))
}

/** Whether a restart would change a pinned key. An instance that is made anew from the same input is no change. */
export function isWaiting({ path, snapshot }: Pin, wanted: Snapshot): boolean {
  const differs = (part: 'converted' | 'values') => !isEqual(valueAt(snapshot[part], path), valueAt(wanted[part], path))
  return differs('converted') || differs('values')
}

/** The error for values that are valid, but not beside those that wait for a restart. */
function keptValuesError({ issues, warnings }: ConfigError, pending: readonly Pin[]): ConfigError {
  const keys = pending.map(({ path }) => formatPath(path)).join(', ')
  const hint = `the change is valid, but not while ${keys} must stay as at start-up; make it in the source and restart`
  const name = pending[0]?.snapshot.setup.name
  return new ConfigError(
    issues.map((issue) => ({ ...issue, hint })),
    { name, warnings },
  )
}

function restartPaths(field: Field | undefined, before: unknown, after: unknown, path: Segment[]): Segment[][] {
  if (field?.options.restart) return isSame(before, after) ? [] : [path]
  if (field?.hasRestart === false || (!field?.fields && !field?.item)) return []
  const inner = keysOfBoth(before, after).flatMap((key) => {
    const [one, other] = [childOf(before, key), childOf(after, key)]
    return one === other ? [] : restartPaths(childField(field, key), one, other, [...path, key])
  })
  // A list waits as a whole. So does a group that comes or goes, since half of it would not be valid.
  return inner.length === 0 || (isTree(before) && isTree(after)) ? inner : [path]
}

/** The keys or indexes that either value has. */
export function keysOfBoth(one: unknown, other: unknown): string[] {
  const keysOf = (value: unknown) => (isContainer(value) ? Object.keys(value) : [])
  return [...keysOf(one), ...keysOf(other).filter((key) => childOf(one, key) === undefined)]
}
