import { nearest } from '../../report/suggest.js'
import { type Field, fieldAt, leafFields } from '../../schema/field.js'
import { canonicalPath } from '../../schema/spelling.js'
import { toField } from '../../schema/t.js'
import { formatPath, toSegments } from '../../tree/path.js'
import { type Drawing, drawActionConditions } from '../model/conditions.js'
import { drawMembers } from '../model/inputs.js'
import { findSetting } from '../model/outline.js'
import { type Action, misuse } from '../options.js'
import type { ActionButton } from '../protocol.js'

export function drawAction(id: string, action: Action, drawing: Drawing): ActionButton {
  const { language } = drawing
  const question = action.confirm === true ? language.words.confirm : action.confirm
  const { label = action.label, doc = action.doc, confirm = question } = language.textsOfAction(id)
  const visibleIf = drawActionConditions(action.visibleIf, drawing)
  const { form, paths } = splitInputs(action)
  return {
    id,
    label,
    doc,
    confirm: (action.confirm && confirm) || undefined,
    href: action.href,
    visibleIf: visibleIf.length > 0 ? visibleIf : undefined,
    inputs: form && drawMembers(form, ['$actions', id], drawing),
    takes: paths,
  }
}

/** The two kinds of `inputs`: a form of its own, or the paths of settings. */
export function splitInputs({ inputs }: Action): { form?: Field; paths?: string[] } {
  return Array.isArray(inputs) ? { paths: inputs } : { form: inputs && toField(inputs) }
}

/** Throws if an action names a key or a section that is not there. With no schema, one may yet appear. */
export function checkActions(
  actions: Readonly<Record<string, Action>>,
  { snapshot, outline }: Drawing,
  sections: readonly string[],
): void {
  const root = snapshot.setup.schema?.root
  const settings = [...outline.settings.keys()]
  const places = [...sections, ...sections.flatMap((path) => /#(.*)/s.exec(path)?.[1] ?? [])].filter(Boolean)
  for (const [id, action] of Object.entries(actions)) {
    const { section, after, visibleIf = {} } = action
    const { paths = [] } = splitInputs(action)
    if (!root) continue
    const refuse = (what: string, given: string, why: string, known: readonly string[]) => {
      const near = nearest(given, known)
      const hint = near ? `Did you mean ${near}?` : `there are ${known.slice(0, 20).join(', ') || 'none'}`
      return misuse(`the action ${id} names the ${what} ${given}, which is ${why}`, hint)
    }
    if (section && !places.includes(section)) throw refuse('section', section, 'no group or heading', places)
    for (const path of after === undefined ? paths : [after, ...paths])
      if (!outline.settings.has(path)) throw refuse('field', path, 'not on the page', settings)
    for (const key of Object.keys(visibleIf)) {
      const path = canonicalPath(root, toSegments(key))
      // What `derive` adds is not known while the configuration is being set up.
      if (!fieldAt(root, path) && !findSetting(outline, path) && !snapshot.setup.derive)
        throw refuse(
          'key',
          key,
          'not in the schema',
          leafFields(root).map((leaf) => formatPath(leaf.path)),
        )
    }
  }
}
