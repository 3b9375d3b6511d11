// The one place that decides what is secret.
import type { Setup } from '../definition/setup.js'
import { Deferred } from '../layers/layer.js'
import { assignmentAt, openedAt } from '../layers/places.js'
import type { Resolution } from '../layers/resolution.js'
import { descend, winnerOf } from '../merge/stack.js'
import { isSecretName, looksSecret, maskUrls } from '../report/mask.js'
import { type FindBeside, isLabelledSecret } from '../report/secrecy/labels.js'
import { fieldsAlong } from '../schema/field.js'
import { pathId, type Segment, toSegments } from '../tree/path.js'
import { valueAt } from '../tree/tree.js'
import { deferredIn, type Entry, traceEntries, unpin } from './trace.js'

/** The definition says so; its name does; it was made from a secret; its source keeps it as one. */
export type Secrecy = 'declared' | 'name' | 'computed' | 'source'

export function secrecyOf(current: Resolution, path: readonly Segment[], value: unknown): Secrecy | undefined {
  const resolution = unpin(current, path)
  const declared = declaredSecrecy(resolution.setup, path)
  // Whoever may write a reference could otherwise read its answer at any key that is declared to be no secret.
  if (declared !== undefined) return declared ? 'declared' : isAnswer(resolution, path) ? 'source' : undefined
  if (isTainted(resolution, path)) return 'computed'
  if (cameAsSecret(resolution, path)) return 'source'
  const isNamed = isNamedSecret(path, value) || isPartOfNamedSecret(resolution, path)
  return isNamed && !isListedPublic(resolution.setup, path) ? 'name' : undefined
}

export function isSecret(resolution: Resolution, path: readonly Segment[], value: unknown): boolean {
  return secrecyOf(resolution, path, value) !== undefined
}

/** Whether a value is kept from display. A guess from its shape decides only that, and never how it is saved. */
export function isMasked(resolution: Resolution, path: readonly Segment[], value: unknown): boolean {
  const findBeside = (other: readonly Segment[]) => [
    valueAt(resolution.values, other),
    ...traceEntries(resolution, other).map((entry) => entry.value),
  ]
  return isSecret(resolution, path, value) || isGuessed(resolution.setup, path, value, findBeside)
}

/** Whether the definition or the key's name makes a value secret, wherever it comes from. */
export function isSecretKey(setup: Setup, path: readonly Segment[], value: unknown): boolean {
  return declaredSecrecy(setup, path) ?? (isNamedSecret(path, value) && !isListedPublic(setup, path))
}

/** The same for display, as of a default in help. */
export function isMaskedKey(setup: Setup, path: readonly Segment[], value: unknown): boolean {
  return isSecretKey(setup, path, value) || isGuessed(setup, path, value, () => [])
}

/** Whether one layer gave its value as a secret: encrypted, by reference, or from a secret file or source. */
export function isSecretEntry(entry: Pick<Entry, 'layer' | 'path' | 'value'>): boolean {
  const { layer, path } = entry
  const kind = deferredIn(entry)?.kind
  if (kind === 'encrypted' || kind === 'reference') return true
  return Boolean(layer.loaded.layer.secret || openedAt(layer, path)?.secret || assignmentAt(layer, path)?.secret)
}

const patternLists = new WeakMap<object, { isSecret: boolean; path: readonly Segment[] }[]>()

/** What `secrets` and the schema say. `!path` comes first, and then the nearest field that says anything. */
function declaredSecrecy({ secrets, schema }: Setup, path: readonly Segment[]): boolean | undefined {
  if (secrets) {
    const patterns =
      patternLists.get(secrets) ??
      secrets.map((text) => ({
        isSecret: text[0] !== '!',
        path: toSegments(text.replace(/^!/, '').replaceAll('[*]', '.*')),
      }))
    patternLists.set(secrets, patterns)
    const matching = patterns.filter(
      (pattern) =>
        pattern.path.length <= path.length &&
        pattern.path.every((key, depth) => key === '*' || String(key) === String(path[depth])),
    )
    if (matching.length > 0) return matching.every((pattern) => pattern.isSecret)
  }
  return fieldsAlong(schema?.root, path).findLast(({ options }) => options.secret !== undefined)?.options.secret
}

function isGuessed(setup: Setup, path: readonly Segment[], value: unknown, findBeside: FindBeside): boolean {
  // Where a token stands in a URL, it is enough to hide that part.
  const rest = typeof value === 'string' ? maskUrls(value) : value
  const isLikely = looksSecret(path, rest) || isLabelledSecret(path, rest, findBeside)
  return isLikely && declaredSecrecy(setup, path) === undefined && !isListedPublic(setup, path)
}

/** A path that `public` lists exactly overrides the guesses, as `sentryDsn` needs. */
export function isListedPublic(setup: Setup, path: readonly Segment[]): boolean {
  return setup.public?.some((listed) => pathId(toSegments(listed)) === pathId(path)) ?? false
}

function isNamedSecret(path: readonly Segment[], value: unknown): boolean {
  return (typeof value === 'string' || value instanceof Deferred || ArrayBuffer.isView(value)) && isSecretName(path)
}

/** A custom field or a transform may take a secret text apart. */
function isPartOfNamedSecret({ stack: root, setup }: Resolution, path: readonly Segment[]): boolean {
  if (!setup.schema) return false
  let stack = root
  for (let depth = 1; depth < path.length; depth++) {
    stack = descend(stack, path[depth - 1] as Segment)
    if (isNamedSecret(path.slice(0, depth), winnerOf(stack))) return true
  }
  return false
}

function isAnswer(resolution: Resolution, path: readonly Segment[]): boolean {
  if (!resolution.setup.resolvers) return false
  const [winner] = traceEntries(resolution, path)
  return winner !== undefined && !winner.isHidden && deferredIn(winner)?.kind === 'reference'
}

function isTainted({ tainted }: Resolution, path: readonly Segment[]): boolean {
  return tainted.size > 0 && path.some((_key, depth) => tainted.has(pathId(path.slice(0, depth + 1))))
}

function cameAsSecret(resolution: Resolution, path: readonly Segment[]): boolean {
  if (!resolution.layers.some(({ loaded, assignments, opened }) => loaded.layer.secret || opened || assignments?.size))
    return false
  for (const entry of traceEntries(resolution, path)) {
    if (entry.isHidden) return false
    if (isSecretEntry(entry)) return true
    // Appended text holds the text beneath it.
    if (deferredIn(entry)?.kind !== 'appended') return false
  }
  return false
}
