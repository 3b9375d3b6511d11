import { markerOf } from '../../tree/markers.js'
import { formatPath, overlaps, toSegments } from '../../tree/path.js'
import { valueAt } from '../../tree/tree.js'
import type { Model } from '../model/model.js'
import { findSetting, type Outline } from '../model/outline.js'
import { type PageIssue, toRefusal } from '../model/refusals.js'
import type { Visitor } from '../model/visitor.js'
import type { Refusal } from '../protocol.js'
import { fill } from '../words/fill.js'
import { type Batch, checkBatches, saveBatches } from './batches.js'
import { type Change, planBatches, readChanges } from './changes.js'

/** Saves what a browser sent, judged against the result of the save before. Gives the reasons why nothing was saved. */
export function saveChanges(model: Model, body: unknown, { user, language }: Visitor): Promise<Refusal[]> {
  const changes = readChanges(body)
  return model.subject.change(async () => {
    const picture = model.picture()
    const { batches, issues } = planBatches(changes, picture)
    const questions = valueAt(body, ['askFirst']) === true ? listMarkers(batches, language.words.marker) : []
    // The rest is checked even so, to tell of every mistake at once, and before any question.
    const mistakes = issues.length + questions.length > 0 ? [...issues, ...checkBatches(model, batches)] : []
    const found = [mistakes, questions].find((some) => some.length > 0) ?? (await saveBatches(model, batches, user))
    return found
      .flatMap((issue) => blameChanges(issue, changes, picture.outline))
      .map((issue) => toRefusal(issue, picture, language))
  })
}

/** What a save would say, short of trying the resources. Nothing is read or written. */
export function checkChanges(model: Model, changes: readonly Change[]): PageIssue[] {
  const { batches, issues } = planBatches(changes, model.picture())
  return [...issues, ...checkBatches(model, batches)]
}

function listMarkers(batches: readonly Batch[], question: string): PageIssue[] {
  return batches.flatMap(({ edits, target }) =>
    edits
      .filter(({ value }) => markerOf(value))
      .map(({ path }): PageIssue => ({ code: 'marker', path: formatPath(path), message: fill(question, target.name) })),
  )
}

/** A resource refuses a whole group, which has no control. The settings that were changed in it have. */
function blameChanges(issue: PageIssue, changes: readonly Change[], outline: Outline): PageIssue[] {
  const refused = toSegments(issue.path)
  if (issue.code !== 'resource' || findSetting(outline, refused)) return [issue]
  const inside = changes.filter(({ path }) => overlaps(toSegments(path), refused))
  return inside.length > 0 ? inside.map(({ path }) => ({ ...issue, path })) : [issue]
}
