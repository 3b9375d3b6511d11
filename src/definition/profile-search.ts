import type { Issue } from '../report/issue.js'
import { nearest } from '../report/suggest.js'
import { namesIn } from '../schema/field.js'
import type { Host, Keyring } from '../sources/host.js'
import type { ProfileSearch } from './definition.js'

const OPTIONS = ['env', 'files', 'default']

/** The profile that the first of these variables or files names. */
export function searchProfile(
  search: ProfileSearch,
  context: Keyring & { host: Host },
): { found: ProfileSearch['default']; warnings: Issue[] } {
  const { env, host } = context
  const warnings = Object.keys(search)
    .filter((option) => !OPTIONS.includes(option))
    .map((option): Issue => {
      const near = nearest(option, OPTIONS)
      const hint = near ? `Did you mean ${near}?` : `Its options are ${OPTIONS.join(', ')}`
      return { code: 'schema', path: '', message: `the option profile has no option ${option}`, hint }
    })
  for (const variable of namesIn(search.env)) if (env[variable]) return { found: env[variable], warnings }
  for (const file of namesIn(search.files)) {
    const found = host.exists(file, context) && host.readValue(file, context).text.trim()
    if (found) return { found, warnings }
  }
  return { found: search.default, warnings }
}
