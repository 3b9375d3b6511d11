// The rarer cases among flat names: one that refines what another gave whole, and those of a mounted layer.
import { mergeOrDefault } from '../merge/merge.js'
import type { Issue } from '../report/issue.js'
import { fieldAt } from '../schema/field.js'
import { shapeText } from '../schema/text.js'
import { isEncrypted } from '../secrets/envelope.js'
import { resolverFor } from '../secrets/reference.js'
import { formatPath, pathId, type Segment } from '../tree/path.js'
import { isContainer } from '../tree/tree.js'
import type { Scan } from './layer.js'
import { gapIssue } from './markers.js'
import { isTemplateIn, originIn } from './places.js'
import { hidesItsShape } from './scalars.js'

/** A copy of the group or list that one name gave, as text perhaps, so that another can change a part of it. */
export function openForRefining(scan: Scan, value: unknown, path: Segment[], owned: Set<unknown>): unknown {
  const shaped = typeof value === 'string' ? shape(scan, value, path) : value
  if (!isContainer(shaped)) return value
  const copy = Array.isArray(shaped) ? [...shaped] : { ...shaped }
  owned.add(copy)
  return copy
}

/** Reports an index that lies past the end of its list. */
export function leavesGap({ layer, setup }: Scan, list: unknown[], path: readonly Segment[], depth: number): boolean {
  if (Number(path[depth]) <= list.length) return false
  layer.issues.push(gapIssue(path.slice(0, depth + 1), list.length, setup.limits, originIn(layer, path)))
  return true
}

export function mountIssues(issues: readonly Issue[] | undefined, at: readonly Segment[]): Issue[] {
  return (issues ?? []).map((issue) => (issue.path ? { ...issue, path: `${formatPath(at)}.${issue.path}` } : issue))
}

function shape(scan: Scan, text: string, path: Segment[]): unknown {
  const { layer, setup } = scan
  const isOpaque = isTemplateIn(layer, path, text) ? hidesItsShape(text) : resolverFor(text, setup) !== undefined
  if (isOpaque || isEncrypted(text)) return layer.opened?.get(pathId(path))?.value ?? text
  const field = fieldAt(setup.schema?.root, path)
  scan.path = path
  const beneath = mergeOrDefault(scan.beneath(field))
  scan.path = []
  return shapeText(text, field, beneath)
}
