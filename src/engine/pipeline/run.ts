import type { Issue } from '../../report/issue.js'
import { convert, type Earlier } from '../../schema/convert.js'
import { ANY } from '../../schema/field.js'
import type { Problem } from '../../schema/schema.js'
import { resolvePath } from '../../sources/files/paths.js'
import { freezeOrReuse, frozenCopy } from '../../tree/freeze.js'
import type { Segment } from '../../tree/path.js'
import type { Tree } from '../../tree/tree.js'
import * as inspecting from '../explain/index.js'
import type { Setup } from '../setup.js'
import { bindLayer } from './bind.js'
import * as reporting from './issues.js'
import * as open from './open.js'
import * as pinning from './pins.js'
import * as reusing from './reuse.js'
import * as rules from './rules.js'
import type { Bound, Draft, Pin, Reading, Snapshot } from './snapshot.js'
import * as taint from './taint.js'

export interface RunOptions {
  /** The last snapshot, whose unchanged parts are reused. */
  previous?: Snapshot
  pins?: readonly Pin[]
  /** What the sources had to say. */
  warnings?: readonly Issue[]
  /** The issues of sources that could not be read, and how many layers lie beneath the highest of those. */
  unread?: { issues: readonly Issue[]; above: number }
  /** The file to which people should add a missing key. */
  fileToEdit?(): string | undefined
}

const EMPTY: Tree = Object.freeze({})

/**
 * The one pipeline: bind, merge, expand and decrypt, convert, validate, derive. It is synchronous and changes nothing.
 * Throws a `ConfigError` with every issue that it finds.
 */
export function runPipeline(setup: Setup, readings: readonly Reading[], options: RunOptions = {}): Snapshot {
  const { previous, unread } = options
  const problems: Problem[] = []
  const draft = assemble(setup, readings, options.pins, problems)
  const earlier = previous && { raw: previous.raw, value: previous.converted }
  const converted = convertDraft(draft, draft.raw, problems, earlier)
  let values = validate(draft, draft.raw, converted, problems)

  const issues = [
    ...(unread?.issues ?? []),
    ...draft.layers.flatMap((bound) => (bound.issues.length > 0 ? reporting.issuesOfLayer(bound, draft) : [])),
  ]
  if (problems.length === 0 && !unread && (setup.check || setup.derive)) {
    values = rules.applyRules(draft, values, problems, (raw, found) =>
      validate(draft, raw, convertDraft(draft, raw, found, { raw: draft.raw, value: converted }), found),
    )
  }
  // A transform or a default may give something new each time, whatever its input.
  if (draft.pins.length > 0 && values !== converted) values = pinning.withPinnedValues(values, draft.pins)
  const warnings = [...(options.warnings ?? []), ...draft.layers.flatMap((bound) => bound.warnings)]
  if (problems.length > 0 || issues.length > 0)
    throw reporting.errorOf(draft, { ...options, issues, problems, warnings })
  // Not a spread: Node 20 gives each extended copy a hidden class of its own, which slows all that reads it.
  return seal(Object.assign(draft, { converted, values, warnings }), previous)
}

/** The first half of the pipeline: bind, merge, expand and decrypt. */
export function assemble(
  setup: Setup,
  readings: readonly Reading[],
  pins: readonly Pin[] = [],
  problems: Problem[] = [],
): Draft {
  const layers: Bound[] = []
  for (const reading of readings) layers.push(bindLayer(reading, layers, setup))
  const draftOf = (bounds: readonly Bound[]): Draft => {
    const merged = bounds.at(-1)?.merged ?? EMPTY
    const raw = pins.length > 0 ? pinning.applyPins(merged, pins, setup.schema?.root) : merged
    return { setup, layers: bounds, pins, merged, raw, tainted: new Set() }
  }
  if (layers.every(({ deferred }) => deferred.length === 0)) return draftOf(layers)
  return open.resolveAll(draftOf(layers), draftOf, problems)
}

/** A draft's values, converted as far as they can be and not validated. */
export function roughValues(draft: Draft): Tree {
  return convertDraft(draft, draft.raw, undefined) as Tree
}

function convertDraft(draft: Draft, raw: unknown, problems: Problem[] | undefined, earlier?: Earlier): unknown {
  const { schema } = draft.setup
  const conversion = {
    lenient: !problems || schema?.validate !== undefined,
    problems: problems ?? [],
    path: [],
    resolvePath: (text: string, path: readonly Segment[]) => resolvePath(inspecting.folderOf(draft, path), text),
  }
  return convert(schema?.root ?? ANY, raw, conversion, earlier)
}

function validate(draft: Draft, raw: unknown, converted: unknown, problems: Problem[]): Tree {
  const verdict = draft.setup.schema?.validate?.(converted as Tree, raw as Tree, (path) =>
    inspecting.writtenAt(draft, path),
  )
  if (!verdict) return converted as Tree
  for (const problem of verdict.problems) problems.push(problem)
  const values = frozenCopy(verdict.values, converted) as Tree
  if (values === converted || !draft.setup.schema?.transforms) return values
  taint.taintTransformed(draft, converted as Tree, values)
  return values
}

/** Gives the values their last form: unchanged subtrees keep their identity, and printing them masks the secrets. */
function seal(snapshot: Snapshot, previous: Snapshot | undefined): Snapshot {
  const isSharedAlready = !previous || snapshot.values === snapshot.converted
  const root = { ...(isSharedAlready ? snapshot.values : reusing.reuseComputed(snapshot, previous)) }
  Object.defineProperty(root, Symbol.for('nodejs.util.inspect.custom'), { value: printer(snapshot) })
  snapshot.values = freezeOrReuse(root, previous?.values) as Tree
  return snapshot
}

// Made apart from `seal`, so that it cannot hold on to the previous snapshot, and that one to its own.
function printer(snapshot: Snapshot): () => unknown {
  return () => inspecting.maskedAt(snapshot, [])
}
