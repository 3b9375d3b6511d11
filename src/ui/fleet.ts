// The routes for sources that keep a history, or reports of the processes that follow them.
import type { SourceState } from '../internal.js'
import { at, namesOf, openFleet, readHistory, resolverFor, toInstance } from '../internal.js'
import { MASK } from '../report/masked.js'
import { fieldAt, fieldsAlong } from '../schema/field.js'
import type { HistoryEntry } from '../sources/fleet.js'
import { isEqual } from '../tree/diff.js'
import { markerOf } from '../tree/markers.js'
import { toSegments } from '../tree/path.js'
import { forEachLeaf, isTree } from '../tree/tree.js'
import { HttpError } from './http/respond.js'
import type { Model } from './model/model.js'
import { toRefusal } from './model/refusals.js'
import { dropHidden, hasRestricted, isHiddenAt, isRestricted, listRestricted } from './model/restricted.js'
import { toJson } from './model/shown.js'
import type { Visitor } from './model/visitor.js'
import type { ActionResult, History, Instances } from './protocol.js'
import { listIssues } from './save/batches.js'
import { fill, sentence } from './words/fill.js'

type Change = HistoryEntry['changes'][number]

export function listHistory(model: Model): Promise<History[]> {
  const root = model.runtime.setup.schema?.root
  const showChange = ({ path, previous, next }: Change) => {
    const segments = toSegments(path)
    const show = (value: unknown) =>
      value === undefined ? undefined : dropHidden(fieldAt(root, segments), toJson(value))
    return isHiddenAt(root, segments) ? [] : { path, previous: show(previous), next: show(next) }
  }
  return askEach(model, 'history', async (state) => {
    const { entries, hasUnrecordedChange } = await readHistory(model.runtime, state)
    const shown = entries.map((entry) => ({
      ...entry,
      at: entry.at.toJSON(),
      changes: entry.changes.flatMap(showChange),
    }))
    return { entries: shown, hasUnrecordedChange }
  })
}

/** Those that refused a change come first. */
export function listInstances(model: Model): Promise<Instances[]> {
  return askEach(model, 'report', async (state) => {
    const { instances } = await openFleet(state).instances()
    const shown = instances.map((report) => ({
      ...toInstance(report),
      isCurrent: report.isNewest,
      seenAt: report.seenAt.toJSON(),
    }))
    return { instances: shown.sort((one, other) => Number(!one.refused) - Number(!other.refused)) }
  })
}

/** Goes back to a revision, unless that would do what a save from the page may not. */
export async function goBack(model: Model, body: unknown, { user, language }: Visitor): Promise<ActionResult> {
  const { source, revision, newest } = isTree(body) ? body : ({} as Record<string, unknown>)
  const { config } = model.subject
  if (typeof source !== 'string' || typeof revision !== 'number')
    throw new HttpError(400, 'expected { source, revision }')
  const picture = model.picture()
  const target = picture.targets.find(({ state }) => state.source.fleet?.history && namesOf(state).includes(source))
  if (!config || !target) throw new HttpError(404, 'the page saves to no such source with a history')
  try {
    const { entries, hasUnrecordedChange } = await readHistory(model.runtime, target.state)
    const { schema, resolvers } = model.runtime.setup
    // What no entry records cannot be held to the page's rules.
    if (hasUnrecordedChange && (resolvers || hasRestricted(schema?.root)))
      return { ok: false, message: `${language.words.unrecorded} ${language.words.saveFirst}` }
    if (newest !== undefined && entries[0]?.revision !== newest)
      return { ok: false, message: language.words.historyMoved }
    const barred = netChanges(entries.filter((entry) => entry.revision > revision)).filter((change) =>
      isBarred(model, change),
    )
    if (barred.length > 0)
      return { ok: false, message: fill(language.words.rollbackBarred, barred.map(({ path }) => path).join(', ')) }
    const { kept } = await config.rollback(revision, { source, by: user })
    const lines = [
      fill(language.words.rolledBack, revision),
      ...(kept.length > 0 ? [fill(language.words.kept, kept.join(', '))] : []),
    ]
    return { ok: true, message: lines.join('\n') }
  } catch (error) {
    const issues = listIssues(error).map((issue) => toRefusal(issue, picture, language))
    return { ok: false, message: issues.map(({ path, text }) => (path ? `${path}: ${text}` : text)).join('\n'), issues }
  }
}

async function askEach<Answer>(
  { runtime }: Model,
  option: 'history' | 'report',
  ask: (state: SourceState) => Promise<Answer>,
) {
  const keeping = runtime.sources.filter(({ source }) => source.fleet?.[option])
  if (keeping.length === 0) throw new HttpError(404, `no source has the option ${option}`)
  try {
    return await Promise.all(
      keeping.map(async (state) => ({ source: namesOf(state)[0] as string, ...(await ask(state)) })),
    )
  } catch (error) {
    throw new HttpError(
      502,
      listIssues(error)
        .map(({ message }) => sentence(message))
        .join('\n'),
    )
  }
}

/** What some entries, the newest first, have changed together. */
function netChanges(entries: readonly HistoryEntry[]): Change[] {
  const byPath = new Map<string, Change>()
  for (const change of entries.flatMap(({ changes }) => changes))
    byPath.set(change.path, { ...(byPath.get(change.path) ?? change), previous: change.previous })
  // A rollback leaves secrets as they are.
  return [...byPath.values()].filter(
    ({ previous, next }) => !isEqual(previous, next) && previous !== MASK && next !== MASK,
  )
}

function isBarred(model: Model, { path, previous, next }: Change): boolean {
  const { wanted } = model.subject
  const { field, path: segments } = at(wanted, toSegments(path))
  let addsReference = false
  forEachLeaf(previous, (leaf) => {
    addsReference ||= typeof leaf === 'string' && resolverFor(leaf, wanted.setup) !== undefined
  })
  const restricted = (value: unknown) => listRestricted(field, value, []).map((part) => part.value)
  // These markers change all that lies beneath them, though they name none of it.
  const hides = [previous, next].map(markerOf).some((marker) => marker === '$unset' || marker === '$replace')
  return (
    addsReference ||
    (hides && hasRestricted(field)) ||
    fieldsAlong(wanted.setup.schema?.root, segments).some(isRestricted) ||
    !isEqual(restricted(previous), restricted(next))
  )
}
