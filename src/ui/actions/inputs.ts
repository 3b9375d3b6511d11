import type { Resolution, Runtime } from '../../internal.js'
import { close, convertLeniently, findIssues, layersOf, openRuntime, resolveLayers } from '../../internal.js'
import { type Field, fieldAt } from '../../schema/field.js'
import { fromObject } from '../../sources/object.js'
import { toSegments } from '../../tree/path.js'
import { isTree, own, type Tree, valueAt, withValue } from '../../tree/tree.js'
import { HttpError } from '../http/respond.js'
import type { Language } from '../model/language.js'
import type { Model } from '../model/model.js'
import { toRefusal } from '../model/refusals.js'
import { findTarget, type Target } from '../model/targets.js'
import type { Action } from '../options.js'
import type { Json, Refusal } from '../protocol.js'
import { checkChanges } from '../save/saver.js'
import { toStored } from '../save/stored.js'
import { wordRefusal } from '../words/refusals.js'
import { splitInputs } from './buttons.js'

export interface Inputs {
  issues: Refusal[]
  values?: Tree
  /** It knows which of the typed values are secrets. */
  resolution?: Resolution
}

/** What an action is given, checked and converted as settings are. */
export async function readInputs(action: Action, body: unknown, model: Model, language: Language): Promise<Inputs> {
  const { form, paths } = splitInputs(action)
  if (!form && !paths) return { issues: [], values: {} }
  const given = valueAt(body, ['inputs']) ?? {}
  if (!isTree(given)) throw new HttpError(400, 'expected { inputs: { name: value } }')
  return form ? readForm(form, given, model.runtime, language) : readSettings(paths ?? [], given, model, language)
}

/** A form is a small configuration of its own, which sees no variable and has no resolver or key. */
async function readForm(form: Field, given: Tree, { setup }: Runtime, language: Language): Promise<Inputs> {
  const sources = [fromObject(dropEmptied(given) as Tree)]
  const runtime = await openRuntime({ schema: form, sources, unknown: 'error', cwd: setup.cwd, env: {}, argv: [] })
  const issues = findIssues(runtime).issues.map(({ code, path, message }) => {
    const [key = '', ...at] = toSegments(path)
    const refusal = { code, path: String(key), at, message }
    return { ...refusal, text: wordRefusal(refusal, fieldAt(form, [key, ...at]), language) }
  })
  const resolution = runtime.resolve()
  await close(runtime)
  return { issues, resolution, values: convertLeniently(resolution) }
}

/** The settings as they would be if what was typed were saved. */
function readSettings(paths: readonly string[], given: Tree, model: Model, language: Language): Inputs {
  if (Object.keys(given).some((path) => !paths.includes(path)))
    throw new HttpError(400, `this action takes only ${paths.join(', ')}`)
  const picture = model.picture()
  const { wanted, entries, outline, targets } = picture
  const changes = Object.entries(given).map(([path, value]) => ({
    path,
    value: value as Json,
    stamp: own(entries, path)?.stamp ?? '',
  }))
  const issues = checkChanges(model, changes).map((issue) => toRefusal(issue, picture, language))
  // A rule over other keys is no reason not to try these.
  const mine = issues.filter(({ path }) => paths.includes(path) || path === '')
  if (mine.length > 0) return { issues: mine }

  const typed = changes.reduce<unknown>((tree, { path: id, value }) => {
    const node = outline.settings.get(id)
    if (!node) return tree
    const { path, field, isInferred } = node
    const storing = { setting: path, wanted, target: findTarget(targets, wanted, path) as Target, isInferred }
    return withValue(
      tree,
      path,
      value === null ? { $unset: true } : { $replace: toStored(value, field, path, storing) },
    )
  }, {})
  const current = model.runtime.current()
  const resolution = resolveLayers(
    wanted.setup,
    [...layersOf(current), { name: 'the page', layer: { values: typed as Tree } }],
    current,
  )
  const tried = convertLeniently(resolution)
  const read = (path: string) => valueAt(Object.hasOwn(given, path) ? tried : wanted.values, toSegments(path))
  return { issues: [], resolution, values: Object.fromEntries(paths.map((path) => [path, read(path)])) }
}

/** An emptied input is `null`, and means that the key is left out. */
function dropEmptied(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(dropEmptied)
  if (!isTree(value)) return value
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, child]) => (child === null ? [] : [[key, dropEmptied(child)]])),
  )
}
