import { ListPatch, Replace } from '../merge/markers.js'
import { isSecretName, maskUrls } from '../report/mask.js'
import { MOST_SUGGESTIONS, nearest } from '../report/suggest.js'
import { childField, type Field, fieldAt, forEachField } from '../schema/field.js'
import { declaredNames, findSpelling, fold, keyRenamedFrom } from '../schema/spelling.js'
import { formatPath, pathId, type Segment } from '../tree/path.js'
import { childOf, isContainer, isTree, put, type Tree } from '../tree/tree.js'
import type { Scan } from './layer.js'
import { originIn, spellingIn } from './places.js'

/** Deals with the keys of a tree that its group does not declare: other spellings, old names, and unknown keys. */
export function resolveKeys(scan: Scan, keys: readonly string[], copy: Tree, group: Field): Tree {
  const strays = keys.map((key) => ({
    key,
    value: copy[key],
    target: findSpelling(key, group),
  }))
  for (const key of keys) delete copy[key]
  const policy = group.unknown ?? scan.setup.unknown ?? 'warn'
  // Flat keys go last, into the groups that the others have made.
  for (const { key, value, target } of strays.sort(
    (one, other) => (one.target?.length ?? 0) - (other.target?.length ?? 0),
  )) {
    if (value === undefined) continue
    const from = [...scan.path, key]
    const renamed = keyRenamedFrom(group.fields ?? {}, key)
    if (target) respell(scan, copy, from, target, value)
    else if (renamed !== undefined) move(scan, from, [...scan.path, renamed], value)
    else if (followMoves(scan, from, value)) continue
    else if (policy === 'allow') put(copy, key, scan.visitChild(key, value, group.item))
    else if (!(key === '$schema' && from.length === 1)) reportUnknown(scan, from, group, policy === 'error')
  }
  return copy
}

function respell(scan: Scan, copy: Tree, from: Segment[], target: string[], value: unknown): void {
  const { layer } = scan
  const path = [...scan.path, ...target]
  if (place(copy, target, () => visitAs(scan, from, path, value))) return
  const names = `${formatPath(spellingIn(layer, path).slice(scan.path.length))} and ${from.at(-1)}`
  const origin = originIn(layer, from, 'key')
  layer.issues.push({
    code: 'ambiguous',
    path: formatPath(path),
    message: `is given twice, as ${names}`,
    origin,
    hint: 'keep one of them',
  })
}

/** Whether a key is, or holds, one that has moved to another group. */
function followMoves(scan: Scan, from: Segment[], value: unknown): boolean {
  const name = fold(from.join(''))
  const { moves } = declaredNames(scan.setup.schema?.root)
  const moved = moves.find((candidate) => fold(candidate.from.join('')) === name)
  if (moved) move(scan, from, moved.to, value)
  const holdsOne = moves.some((candidate) => fold(candidate.from.slice(0, from.length).join('')) === name)
  if (moved || !holdsOne || !isTree(value)) return moved !== undefined
  for (const [key, child] of Object.entries(value)) {
    if (!followMoves(scan, [...from, key], child))
      reportUnknown(scan, [...from, key], undefined, scan.setup.unknown === 'error')
  }
  return true
}

function move(scan: Scan, from: Segment[], to: readonly Segment[], value: unknown): void {
  scan.lastSteps.push((tree) => {
    const origin = originIn(scan.layer, from, 'key')
    const isUsed = place(tree, to, () => visitAs(scan, from, to, value))
    const message = isUsed
      ? `is set by its old name ${formatPath(from)}`
      : `is set, so its old name ${formatPath(from)} is ignored`
    scan.layer.warnings.push({
      code: 'renamed',
      path: formatPath(to),
      message,
      origin,
      hint: isUsed ? 'Rename it' : 'Remove it',
    })
  })
}

/** Visits a value as if the layer had it at `path`. */
function visitAs(scan: Scan, from: readonly Segment[], path: readonly Segment[], value: unknown): unknown {
  const { layer, path: outer } = scan
  layer.spellings.set(pathId(path), spellingIn(layer, from))
  scan.path = [...path]
  const visited = scan.visit(value, fieldAt(scan.setup.schema?.root, path))
  scan.path = outer
  return visited
}

/** Puts a value into a normalized tree, unless something is there already. */
function place(root: unknown, [key, ...rest]: readonly Segment[], make: () => unknown): boolean {
  if (root instanceof Replace) return place(root.value, [key as Segment, ...rest], make)
  const parent = root instanceof ListPatch ? root.items : root
  if (key === undefined || !isContainer(parent)) return false
  const existing = childOf(parent, key)
  if (existing !== undefined && rest.length === 0) return false
  if (existing !== undefined) {
    const inner = ownCopyOf(existing)
    put<unknown>(parent as Tree, key, inner)
    return place(inner, rest, make)
  }
  const value = rest.length > 0 ? {} : make()
  if (value !== undefined) put<unknown>(parent as Tree, key, value)
  return rest.length === 0 || place(value, rest, make)
}

const copies = new WeakSet<object>()

/** A part of a normalized tree may be the layer's own, which must not be changed. */
function ownCopyOf(part: unknown): unknown {
  if (part instanceof Replace) return new Replace(ownCopyOf(part.value), part.keepsDefault)
  if (part instanceof ListPatch) return new ListPatch(ownCopyOf(part.items) as Tree)
  if (!isTree(part) || copies.has(part)) return part
  const copy = { ...part }
  copies.add(copy)
  return copy
}

function reportUnknown(scan: Scan, path: Segment[], group: Field | undefined, isError: boolean): void {
  const { layer } = scan
  const list = isError || layer.loaded.isOverride ? layer.issues : layer.warnings
  const near = list.length < MOST_SUGGESTIONS ? suggest(path, group, scan.setup.schema?.root) : undefined
  const [parent, key] = [path.slice(0, -1), String(path.at(-1))]
  // With no space after its colon, YAML takes `password:plum` for a key.
  const name = /^[\w.-]+(?=[:=](?!\/\/).)/.exec(key)?.[0]
  const isRunOn = name !== undefined && (isSecretName([...parent, name]) || (group && findSpelling(name, group)))
  let hint = list === layer.issues ? 'remove it, or declare it in the schema' : undefined
  if (isRunOn) hint = `Write ${name}: and a space before its value`
  else if (near) hint = `Did you mean ${formatPath(near)}?`
  list.push({
    code: 'unknown',
    path: formatPath([...parent, isRunOn ? name : maskUrls(key)]),
    message: isRunOn ? 'has its value run into its key, so it is not set' : 'matches no setting',
    origin: originIn(layer, path, 'key'),
    ...(hint && { hint }),
  })
}

/** A sibling that is spelt nearly so; else the nearest key of this very name, since it may be indented wrongly. */
function suggest(path: Segment[], group: Field | undefined, root: Field | undefined): readonly Segment[] | undefined {
  const name = String(path.at(-1))
  const parent = path.slice(0, -1)
  const sibling = nearest(name, Object.keys(group?.fields ?? {}))
  if (sibling !== undefined) return [...parent, sibling]
  const dot = name.indexOf('.')
  const inner = dot > 0 ? childField(group, name.slice(0, dot)) : undefined
  if (inner?.fields) return suggest([...parent, name.slice(0, dot), name.slice(dot + 1)], inner, root)
  let best: { path: readonly Segment[]; shared: number } | undefined
  const folded = fold(name)
  forEachField(root, (_field, candidate) => {
    if (fold(candidate.at(-1) as string) !== folded) return
    const shared = candidate.findIndex((key, depth) => key !== parent[depth])
    if (!best || shared > best.shared) best = { path: [...candidate], shared }
  })
  return best?.path
}
