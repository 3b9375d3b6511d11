// Templates, ciphertext and secret references are worked out after merging, and only where they win.
import { at } from '../../inspect/at.js'
import type { Deferred, NormalizedLayer, Opened } from '../../layers/layer.js'
import { normalize } from '../../layers/normalize.js'
import { createResolution, type Pin, type Resolution } from '../../layers/resolution.js'
import { escapeTemplate } from '../../layers/template.js'
import { ListPatch } from '../../merge/markers.js'
import { createStack, stackAt, winnerOf } from '../../merge/stack.js'
import { isConfigError } from '../../report/error.js'
import { fieldAt } from '../../schema/field.js'
import type { Problem } from '../../schema/schema.js'
import { excessOf } from '../../tree/measure.js'
import { pathId, type Segment, startsWith } from '../../tree/path.js'
import { isContainer, isTree, mapLeaves } from '../../tree/tree.js'
import * as pinning from '../pins.js'
import type { Answers } from './answers.js'
import { createResolver } from './deferred.js'

/** The resolution with each deferred value that wins worked out. */
export function resolveReferences(
  first: Resolution,
  pins: readonly Pin[],
  answers: Answers | undefined,
  problems: Problem[],
): Resolution {
  const { setup } = first
  const withPins = (resolution: Resolution) => (pins.length > 0 ? pinning.applyPins(resolution, pins) : resolution)
  let resolution = withPins(first)
  // A list or group that is given as one text has to merge as if it had been written out.
  for (const index of first.layers.keys()) {
    const closed = resolution.layers[index] as NormalizedLayer
    const opened = openTexts(closed, resolution, answers, problems)
    if (opened.size === 0) continue
    const layers = resolution.layers.slice(0, index)
    layers.push(Object.assign(normalize(closed.loaded, layers, setup, opened), { closed }))
    for (const { loaded } of resolution.layers.slice(index + 1)) layers.push(normalize(loaded, layers, setup))
    resolution = withPins(createResolution(setup, layers))
  }

  const resolve = createResolver(resolution, answers)
  const resolved = new Map<Deferred, unknown>()
  for (const deferred of resolution.layers.flatMap((layer) => layer.deferred)) {
    if (!isInUse(deferred, resolution)) continue
    resolved.set(
      deferred,
      collecting(problems, deferred.path, () => resolve(deferred, deferred.path).value),
    )
  }
  const { field, held, fallback } = resolution.stack
  resolution.stack = createStack(field, held, fallback, resolved)
  return resolution
}

/** The groups and lists that hold a deferred value, by `pathId`. */
export function findVolatile({ layers }: Resolution): Set<string> {
  const paths = layers.flatMap((layer) => layer.deferred.map(({ path }) => path))
  return new Set(paths.flatMap((path) => path.map((_key, depth) => pathId(path.slice(0, depth)))))
}

function isInUse(deferred: Deferred, { stack }: Resolution): boolean {
  return winnerOf(stackAt(stack, deferred.path)) === deferred
}

function openTexts(
  layer: NormalizedLayer,
  resolution: Resolution,
  answers: Answers | undefined,
  problems: Problem[],
): Map<string, Opened> {
  const opened = new Map<string, Opened>()
  const resolve = createResolver({ ...resolution, tainted: new Set() }, answers)
  for (const deferred of layer.deferred.filter((each) => mayHoldSeveral(each, resolution))) {
    const isRefined = isRefinedAbove(deferred, resolution)
    // A resolver is asked only for what is used.
    if (deferred.kind === 'reference' && !isRefined) continue
    const result = collecting(isRefined ? problems : [], deferred.path, () => resolve(deferred, deferred.path))
    if (!result || !isContainer(result.value) || excessOf(result.value, resolution.setup.limits)) continue
    // What came out of one expansion is not expanded again.
    const { interpolate } = layer.loaded.layer
    const literal = (leaf: unknown) => (interpolate && typeof leaf === 'string' ? escapeTemplate(leaf) : leaf)
    opened.set(pathId(deferred.path), {
      text: deferred,
      value: mapLeaves(result.value, literal),
      secret: result.secret,
    })
  }
  return opened
}

function mayHoldSeveral({ kind, path, beneath }: Deferred, { setup }: Resolution): boolean {
  if (kind === 'appended' || kind === 'suspect') return false
  const field = fieldAt(setup.schema?.root, path)
  return Boolean(field?.fields ?? field?.item ?? field?.variants) || isContainer(beneath)
}

/** Whether higher layers change only parts of it, or none, so that it is used even where it does not win. */
function isRefinedAbove(deferred: Deferred, resolution: Resolution): boolean {
  const { path, layer, kind } = deferred
  if (resolution.pins.some((pin) => startsWith(path, pin.path))) return false
  const { entries } = at(resolution, path)
  const own = entries.findIndex((entry) => entry.layer === layer)
  const areParts = entries.slice(0, own).every(({ value }) => isTree(value) || value instanceof ListPatch)
  return own >= (kind === 'reference' ? 0 : 1) && areParts && !entries[own]?.isHidden
}

/** Runs work that throws a `ConfigError` without a path, and gives its issues that path. */
function collecting<Result>(problems: Problem[], path: readonly Segment[], work: () => Result): Result | undefined {
  try {
    return work()
  } catch (error) {
    if (!isConfigError(error)) throw error
    for (const { code, message, hint } of error.issues) {
      const isKnown = problems.some((other) => other.path === path && other.message === message)
      if (!isKnown) problems.push({ code, path, message, hint, isFinal: true })
    }
    return undefined
  }
}
