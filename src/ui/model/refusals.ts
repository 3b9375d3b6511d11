import type { Issue } from '../../report/issue.js'
import { formatOrigin } from '../../report/text.js'
import { fieldAt } from '../../schema/field.js'
import { toSegments } from '../../tree/path.js'
import type { Refusal } from '../protocol.js'
import { wordRefusal } from '../words/refusals.js'
import type { Language } from './language.js'
import { findSetting, type Outline } from './outline.js'
import { concealHidden } from './restricted.js'

/** An issue of the engine's, or one that only the page has. */
export type PageIssue = Omit<Issue, 'code'> & { code: Issue['code'] | 'marker' | 'partial' }

/** An issue at its control. With `isStored` it is about what a source holds, so one with no control says where that is. */
export function toRefusal(
  issue: PageIssue,
  { outline }: { outline: Outline },
  language: Language,
  isStored = false,
): Refusal {
  const { code, message, origin } = concealHidden(issue, outline.root.field)
  const segments = toSegments(issue.path)
  const setting = findSetting(outline, segments)
  const at = setting ? segments.slice(setting.path.length) : []
  // The engine would advise setting a variable, to someone who has the field before them.
  const hint = code === 'required' && setting ? undefined : issue.hint
  const refusal = { code, path: setting?.id ?? issue.path, at, message, hint }
  const text = wordRefusal(refusal, fieldAt(setting?.field, at), language)
  return { ...refusal, text: isStored && origin && !setting ? `${text} (${formatOrigin(origin)})` : text }
}
