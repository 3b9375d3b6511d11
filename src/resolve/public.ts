// The values that may be sent to anyone.
import type { Setup } from '../definition/setup.js'
import { at } from '../inspect/at.js'
import { isListedPublic } from '../inspect/secrecy.js'
import type { Resolution, Snapshot } from '../layers/resolution.js'
import { failure } from '../report/error.js'
import { maskUrls } from '../report/mask.js'
import { nearest } from '../report/suggest.js'
import { fieldAt, forEachField } from '../schema/field.js'
import type { Problem } from '../schema/schema.js'
import { frozenCopy } from '../tree/freeze.js'
import { formatPath, overlaps, type Segment, toSegments } from '../tree/path.js'
import { childOf, forEachLeaf, isContainer, put, type Tree, valueAt } from '../tree/tree.js'
import { UNRESOLVED } from './references/answers.js'

const picked = new WeakMap<object, Tree>()

/** The values at the paths that `public` lists, and no others. */
export function pickPublic({ setup, values }: Snapshot): Tree {
  const tree = picked.get(values) ?? (frozenCopy(pick(values, (setup.public ?? []).map(toSegments))) as Tree)
  picked.set(values, tree)
  return tree
}

/** A group that is there stays there, even where the key that is listed in it is absent. */
function pick(value: unknown, paths: readonly (readonly Segment[])[]): unknown {
  if (paths.some((path) => path.length === 0)) return value
  if (!isContainer(value)) return undefined
  const tree: Tree = {}
  for (const key of new Set(paths.map((path) => String(path[0])))) {
    const below = paths.filter((path) => String(path[0]) === key).map((path) => path.slice(1))
    put(tree, key, pick(childOf(value, key), below))
  }
  return tree
}

/** The setup for `loadPublic`, which needs none of the server's other keys, secrets or rules. */
export function onlyPublic(setup: Setup): Setup {
  if (!setup.public)
    throw failure({ code: 'schema', message: 'the definition lists no public values', hint: "add public: ['apiUrl']" })
  if (!setup.schema || (setup.schema.isForeign && setup.schema.transforms)) {
    const hint = 'another library validates all keys or none; use loadConfig and its publicValues'
    throw failure({ code: 'schema', message: 'loadPublic needs a schema of t fields or a JSON Schema', hint })
  }
  return { ...setup, onlyPublic: true, offline: true, check: undefined, derive: undefined, watch: false }
}

/** A load's problems, with those of its public values. `loadPublic` has no use for those of the server's other keys. */
export function review(snapshot: Snapshot, problems: readonly Problem[]): Problem[] {
  const { setup } = snapshot
  const paths = (setup.public ?? []).map(toSegments)
  const kept = setup.onlyPublic
    ? problems
        .filter(({ path }) => concernsPublic(snapshot, path))
        .map((problem) => (problem.hint === UNRESOLVED ? describeSecret(problem.path, 'source') : problem))
    : problems
  const found = paths.flatMap((path) => findUndeclared(snapshot, path) ?? findSecrets(snapshot, path))
  // A key is met twice where its group is listed too, or its reference was left unresolved.
  return [
    ...new Map(
      [...kept, ...found].map((each) => [each.isFinal ? `${formatPath(each.path)} ${each.message}` : each, each]),
    ).values(),
  ]
}

export function concernsPublic({ setup }: Resolution, path: readonly Segment[]): boolean {
  return (setup.public ?? []).some((listed) => overlaps(toSegments(listed), path))
}

function findUndeclared({ setup, values }: Snapshot, path: readonly Segment[]): Problem | undefined {
  const root = setup.schema?.root
  if (path.includes('*')) {
    const hint = 'list the group, which makes all of it public, or each key by itself'
    return { code: 'schema', path, message: 'is listed in public, which takes no *', hint, isFinal: true }
  }
  if (path.length > 0 && (!root || fieldAt(root, path) || valueAt(values, path) !== undefined)) return undefined
  const known: string[] = []
  forEachField(root, (_field, key) => known.push(formatPath(key)))
  const near = nearest(formatPath(path), known)
  // What `derive` adds may be absent, so beside it only another spelling of a key is surely a mistake.
  const isRespelt = near !== undefined && lettersOf(near) === lettersOf(formatPath(path))
  if (path.length > 0 && setup.derive && !isRespelt) return undefined
  const hint = near ? `Did you mean ${near}?` : setup.onlyPublic ? 'loadPublic runs no derive' : undefined
  return { code: 'schema', path, message: 'is listed in public, but matches no setting', hint, isFinal: true }
}

const lettersOf = (text: string) => text.toLowerCase().replace(/[-_]/g, '')

function findSecrets(snapshot: Snapshot, listed: readonly Segment[]): Problem[] {
  const problems: Problem[] = []
  const visit = (value: unknown, path: Segment[]) => {
    const reason = isContainer(value) ? undefined : findReason(snapshot, path, value)
    if (reason) problems.push(describeSecret(path, reason))
  }
  forEachLeaf(valueAt(snapshot.values, listed), visit, listed)
  return problems
}

function findReason(snapshot: Snapshot, path: readonly Segment[], value: unknown): Reason | undefined {
  const setting = at(snapshot, path)
  const secrecy = setting.secrecy(value)
  if (secrecy && secrecy !== 'name') return secrecy
  const text = value instanceof URL ? value.href : typeof value === 'string' ? value : ''
  // Listing a path overrides guesses, and this is none.
  if (/:\/\/[^\s/?#@:]*:[^\s/?#]+@/.test(text)) return 'password'
  const mayHoldOne = maskUrls(text) !== text && !isListedPublic(snapshot.setup, path)
  return secrecy || setting.isMasked(value) || mayHoldOne ? 'name' : undefined
}

function describeSecret(path: readonly Segment[], reason: Reason): Problem {
  const hint =
    reason === 'name'
      ? `if it is none, list ${formatPath(path)} itself in public`
      : 'take it out of public, or give it a value that is no secret'
  return { code: 'invalid', path, message: `is public, but ${REASONS[reason]}`, hint, isFinal: true }
}

type Reason = keyof typeof REASONS

const REASONS = {
  declared: 'is declared to be a secret',
  computed: 'takes in a secret',
  source: 'comes from a source of secrets',
  password: 'holds a URL with a password',
  name: 'looks like a secret',
}
