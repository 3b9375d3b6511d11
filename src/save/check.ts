import type { Setup } from '../definition/setup.js'
import type { LoadedLayer } from '../layers/layer.js'
import type { Snapshot } from '../layers/resolution.js'
import type { Issue } from '../report/issue.js'
import { convertLeniently } from '../resolve/evaluate.js'
import type { Inputs, Outcome } from '../runtime/inputs.js'
import { isEqual, isSame } from '../tree/diff.js'
import { applyEdits, type Edit } from '../tree/edit.js'
import { markerOf } from '../tree/markers.js'
import { formatPath, overlaps, toSegments } from '../tree/path.js'
import { type Tree, valueAt } from '../tree/tree.js'
import { findLayer, inputsOnTop, inputsWith, type Plan, refuse, spell, touches, withValues } from './plan.js'
import { explainShift, findLostEdits, findLostTypes } from './read-back.js'

/** What a plan will lead to. */
export interface Checked {
  inputs: Inputs
  outcome: Outcome
  /** The snapshot that was current at the time, and what the source held. */
  over: Snapshot | undefined
  current: Tree
}

/**
 * Throws unless the plan may be applied to what the source holds now. Gives nothing if the result is still not valid,
 * which is allowed only where the configuration has never been valid. `earlier` stands if nothing has changed since.
 */
export function checkPlan(
  plan: Plan,
  check: Setup['check'],
  current: Tree = plan.target.layer.values,
  earlier?: Checked,
): Checked | undefined {
  const { context, request, target, landed } = plan
  const { runtime } = context
  if (earlier && earlier.over === runtime.snapshot && isEqual(current, earlier.current)) return earlier
  const isAsRead = isEqual(current, target.layer.values)
  const unedited = isAsRead ? target : withValues(target, current, [])
  const now = { ...inputsWith(context, unedited), overrides: runtime.overrides }
  refuse(runtime, findUnexpected(plan, now))
  if (!isAsRead) refuse(runtime, findMisplaced(plan, unedited))

  const edited = isAsRead ? plan.edited : withValues(target, applyEdits(current, plan.ownEdits), plan.ownEdits)
  // A bad value that a higher layer hides would break a later start, so each is tried on top of them all. The edited
  // layer has appended its items already.
  const values = landed.filter(({ value }) => value !== undefined && markerOf(value) !== '$append')
  const onTop = values.length > 0 ? runtime.tryEvaluate(inputsOnTop(context, values, edited), check) : undefined
  if (onTop instanceof Error)
    refuse(
      runtime,
      onTop.issues.filter((issue) => liesIn(values, issue)),
    )

  const inputs = inputsWith(context, edited)
  const outcome = runtime.tryEvaluate(inputs, check)
  const issues = outcome instanceof Error ? findNewIssues(plan, outcome.issues, now, check) : []
  refuse(
    runtime,
    issues.map((issue) => explainShift(issue, request.edits)),
  )
  const resolution = outcome instanceof Error ? runtime.resolve(inputs) : outcome.wanted
  refuse(runtime, findLostEdits(resolution, findLayer(resolution, edited), landed))
  if (outcome instanceof Error) return undefined
  // A source that has only text gives a value its type back through the field, which `t.any()` cannot do.
  if (edited.layer.text && runtime.setup.schema && onTop && !(onTop instanceof Error))
    refuse(
      runtime,
      findLostTypes(
        onTop.wanted,
        outcome.wanted,
        edited,
        values.filter(({ value }) => !markerOf(value)),
      ),
    )
  return { inputs, outcome, over: runtime.snapshot, current }
}

/** The definition's `check` is pure, so one save need not ask it twice about the same values. */
export function rememberChecks(check: Setup['check']): Setup['check'] {
  const asked: { values: Tree; complaints: ReturnType<NonNullable<Setup['check']>> }[] = []
  if (!check) return undefined
  return (values) => {
    const known = asked.find((each) => isSame(each.values, values)) ?? { values, complaints: check(values) }
    asked.push(known)
    return known.complaints
  }
}

/** A configuration that has never been valid is repaired one key at a time, so its other issues may stay. */
function findNewIssues(plan: Plan, issues: readonly Issue[], now: Inputs, check: Setup['check']): readonly Issue[] {
  const { runtime } = plan.context
  if (runtime.snapshot) return issues
  const identify = ({ code, path }: Issue) => `${code} ${path}`
  const before = runtime.tryEvaluate(now, check)
  const known = new Set(before instanceof Error ? before.issues.map(identify) : [])
  // Whoever holds only a public key cannot open what they have just encrypted. It was valid on top.
  const isSealed = (issue: Issue) => plan.usesPublicKey && issue.code === 'decrypt'
  return issues.filter((issue) => (liesIn(plan.request.edits, issue) ? !isSealed(issue) : !known.has(identify(issue))))
}

function findUnexpected({ context: { runtime }, request: { expected = [] } }: Plan, now: Inputs): Issue[] {
  if (expected.length === 0) return []
  // Only the values matter here, and not whether they pass.
  const outcome = runtime.tryEvaluate(now, () => [])
  const values = outcome instanceof Error ? convertLeniently(runtime.resolve(now)) : outcome.wanted.values
  const hint = 'it has a new value that waits for a restart, and expect is compared with that one'
  const isPending = ({ path, value }: Edit) =>
    !(outcome instanceof Error) &&
    outcome.pending.some((pin) => overlaps(pin.path, path)) &&
    isEqual(valueAt(runtime.snapshot?.values, path), value)
  return expected
    .filter(({ path, value }) => !isEqual(valueAt(values, path), value))
    .map((edit) => ({ ...describeConflict(edit), ...(isPending(edit) && { hint }) }))
}

/** Another writer may have moved the place that an edit was meant for, as by adding to the same list. */
function findMisplaced({ context, request, ownEdits, onTop }: Plan, unedited: LoadedLayer): Issue[] {
  const places = [spell(context, request, unedited, onTop).edits, ownEdits].map((edits) =>
    edits.map(({ path }) => path),
  )
  return isEqual(places[0], places[1]) ? [] : request.edits.map(describeConflict)
}

function liesIn(edits: readonly Edit[], { path }: Issue): boolean {
  return path !== '' && touches(edits, toSegments(path))
}

function describeConflict({ path }: Edit): Issue {
  const hint = 'look at its new value, then save again'
  return { code: 'conflict', path: formatPath(path), message: 'was changed by someone else meanwhile', hint }
}
