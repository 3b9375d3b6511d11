import type { Setup } from '../definition/setup.js'
import * as inspecting from '../inspect/index.js'
import type { LoadedLayer, NormalizedLayer } from '../layers/layer.js'
import { normalize } from '../layers/normalize.js'
import { createResolution, type Pin, type Resolution, type Snapshot } from '../layers/resolution.js'
import type { Stack } from '../merge/stack.js'
import type { Problem } from '../schema/schema.js'
import { resolvePath } from '../sources/files/paths.js'
import type { Decorate } from '../tree/freeze.js'
import type { Segment } from '../tree/path.js'
import type { Tree } from '../tree/tree.js'
import * as doubts from './doubts.js'
import type { Findings } from './issues.js'
import * as reporting from './issues.js'
import * as pinning from './pins.js'
import * as publicKeys from './public.js'
import type { Answers } from './references/answers.js'
import * as references from './references/index.js'
import * as rules from './rules.js'
import { walk } from './walk.js'
import type { Earlier } from './walk-state.js'

export interface ResolveOptions {
  pins?: readonly Pin[]
  /** What the resolvers have said. */
  answers?: Answers
}

export interface EvaluateOptions extends ResolveOptions, Omit<Findings, 'problems'> {
  /** The last snapshot, whose unchanged parts are reused. */
  previous?: Snapshot
  /** Stands in for the definition's own. */
  check?: Setup['check']
  decorate?: Decorate
}

/**
 * Turns layers into a snapshot. It is the one way there, for a load, a reload, `set` and `save` alike: synchronous, and
 * with no effect on anything. Throws a `ConfigError` with every issue that it finds.
 */
export function evaluate(setup: Setup, loaded: readonly LoadedLayer[], options: EvaluateOptions = {}): Snapshot {
  const { previous, unread, decorate } = options
  let problems: Problem[] = []
  const resolution = resolveLayers(setup, loaded, options, problems)
  const earlier = previous && { stack: previous.stack, value: previous.converted }
  const converted = convert(resolution, resolution.stack, problems, decorate, earlier) as Tree
  let values = converted
  if (setup.schema?.validate || setup.check || setup.derive) {
    const again = (stack: Stack, found: Problem[]) =>
      convert(resolution, stack, found, decorate, { stack: resolution.stack, value: converted }) as Tree
    values = rules.applyRules(resolution, converted, problems, { ...options, convert: again })
  }
  const snapshot = Object.assign(resolution, { converted, values })
  if (setup.public) problems = publicKeys.review(snapshot, problems)

  const warnings = [
    ...(setup.schema?.warnings ?? []),
    ...setup.warnings,
    ...(setup.profileWarnings ?? []),
    ...(options.warnings ?? []),
    ...resolution.warnings,
  ]
  let hasIssues = problems.length > 0 || Boolean(unread?.issues.length)
  for (const layer of resolution.layers) {
    if (layer.warnings.length > 0) warnings.push(...doubts.warningsOfLayer(layer, resolution))
    if (layer.loaded.layer.doubt) warnings.push(...doubts.doubtNumbers(resolution, layer))
    if (layer.unexpanded) warnings.push(...doubts.doubtUnexpanded(resolution, layer))
    hasIssues ||= layer.issues.length > 0 && reporting.issuesOfLayer(layer, resolution).length > 0
  }
  if (hasIssues) throw reporting.reportFindings(resolution, { ...options, problems, warnings })
  snapshot.warnings = warnings
  return snapshot
}

/** The first half of that: normalizes the layers, stacks them, and works out their references. */
export function resolveLayers(
  setup: Setup,
  loaded: readonly LoadedLayer[],
  { pins = [], answers }: ResolveOptions = {},
  problems: Problem[] = [],
): Resolution {
  const layers: NormalizedLayer[] = []
  let hasDeferred = false
  for (const each of loaded) {
    const layer = normalize(each, layers, setup)
    hasDeferred ||= layer.deferred.length > 0
    layers.push(layer)
  }
  const resolution = createResolution(setup, layers)
  if (hasDeferred) return references.resolveReferences(resolution, pins, answers, problems)
  return pins.length > 0 ? pinning.applyPins(resolution, pins) : resolution
}

/** A resolution's values, converted as far as they can be and not validated. */
export function convertLeniently(resolution: Resolution): Tree {
  return convert(resolution, resolution.stack, undefined) as Tree
}

function convert(
  resolution: Resolution,
  stack: Stack,
  problems: Problem[] | undefined,
  decorate?: Decorate,
  earlier?: Earlier,
): unknown {
  const { schema, unknown } = resolution.setup
  const run = {
    lenient: !problems || schema?.isForeign === true,
    allowsUnknown: unknown === 'allow',
    problems: problems ?? [],
    path: [],
    volatile: earlier && stack.resolved && references.findVolatile(resolution),
    decorate,
    resolvePath: (text: string, path: readonly Segment[], { values, lowest }: Stack) => {
      // Where a file of values wins, its folder is known without asking.
      const winner = values.length > 0 ? resolution.layers[lowest] : undefined
      const folder = !winner?.binding && resolution.pins.length === 0 && winner?.loaded.layer.folder
      return resolvePath(folder || inspecting.at(resolution, path).folder, text)
    },
  }
  return walk(stack, run, earlier)
}
