import type { Setup } from '../definition/setup.js'
import { failure } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import { checkOptionNames } from '../report/options.js'
import type { SaveOptions } from '../runtime/config.js'
import { requireTree, toEdit, warnOfTwoSpellings } from '../runtime/edits.js'
import type { Runtime } from '../runtime/runtime.js'
import { fieldAt, fieldsAlong } from '../schema/field.js'
import { canonicalPath } from '../schema/spelling.js'
import type { Edit } from '../tree/edit.js'
import { markerOf } from '../tree/markers.js'
import { pathId, type Segment, toSegments } from '../tree/path.js'
import { isTree, type Tree, valueAt } from '../tree/tree.js'
import { itemsRemovedLast } from './indexes.js'
import { restoreInputs } from './transformed.js'

/** What is to be saved. Values are as a source would hold them, and `undefined` removes a key. */
export interface SaveRequest extends Pick<SaveOptions, 'to' | 'by' | 'message'> {
  /** With none, what `set` holds below `scope` is saved. */
  edits?: readonly Edit[]
  scope?: readonly Segment[]
  /** The values that the caller last saw. */
  expected?: readonly Edit[]
  /** It comes from someone who may change values but not read secrets, and so cannot add or move a reference. */
  isUntrusted?: boolean
}

/** The request that the arguments of `config.save` stand for. */
export function toRequest(
  runtime: Runtime,
  scope: readonly Segment[],
  changes: Tree | undefined,
  options: SaveOptions,
): SaveRequest {
  const { to, by, message, expect = {} } = requireTree(options, 'the options of save') as SaveOptions
  // A misspelt option would send the values to another source, or skip the comparison.
  checkOptionNames('save', options, ['to', 'expect', 'by', 'message'])
  if ([by, message].some((text) => text !== undefined && typeof text !== 'string'))
    throw failure({ code: 'invalid', message: 'the options by and message of save must be text' })
  const list = (tree: unknown, what: string) =>
    Object.entries(requireTree(tree, what)).map(([path, value]) => ({ path: [...scope, ...toSegments(path)], value }))
  const edits = changes === undefined ? undefined : respell(runtime, list(changes, 'the changes'), true)
  const { wanted } = runtime
  const restored = wanted?.setup.schema?.transforms ? edits?.map((edit) => restoreInputs(edit, wanted)) : edits
  return { scope, edits: restored, expected: list(expect, 'expect'), to, by, message }
}

/** A copy of a request, with whole paths in the schema's spelling. */
export function normalizeRequest(runtime: Runtime, request: SaveRequest, warns = true): SaveRequest {
  const { edits, scope = [], expected = [] } = request
  return {
    ...request,
    scope: canonicalPath(runtime.setup.schema?.root, scope),
    edits: edits && itemsRemovedLast(respell(runtime, edits, warns).flatMap((edit) => splitByKey(edit, runtime))),
    expected: respell(runtime, expected, false),
  }
}

function respell(runtime: Runtime, given: readonly Edit[], warns: boolean): Edit[] {
  const warnings: Issue[] = []
  const edits = given.map(({ path, value }) => toEdit(path, value, runtime.setup, warnings))
  const spellings = new Map<string, string>()
  for (const [index, { path }] of edits.entries()) {
    const spelling = pathId(given[index]?.path ?? [])
    if ((spellings.get(pathId(path)) ?? spelling) !== spelling) warnOfTwoSpellings(path, warnings)
    spellings.set(pathId(path), spelling)
  }
  if (warns) for (const warning of warnings) runtime.warn(warning)
  return edits
}

/** A declared group is saved key by key, so that the keys which it leaves out stay as the source has them. */
function splitByKey(edit: Edit, runtime: Runtime): Edit[] {
  const { path, value } = edit
  if (!isTree(value) || markerOf(value) || fieldAt(runtime.setup.schema?.root, path)?.kind !== 'group') return [edit]
  const edits = Object.entries(value).flatMap(([key, child]) =>
    splitByKey({ path: [...path, key], value: child }, runtime),
  )
  // An item, an entry or an optional group comes to be by being written, even with nothing in it.
  const isNew = canBeAbsent(runtime.setup, path) && (valueAt(runtime.wanted?.values, path) ?? undefined) === undefined
  return isNew && edits.every((each) => each.value === undefined) ? [{ path, value: {} }] : edits
}

function canBeAbsent({ schema }: Setup, path: readonly Segment[]): boolean {
  return fieldsAlong(schema?.root, path).some(
    ({ kind, options }) => kind !== 'group' || options.optional || options.nullable,
  )
}
