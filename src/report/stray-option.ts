import type { Issue } from './issue.js'
import * as suggest from './suggest.js'

/** Names an option that does not exist, and the one that was perhaps meant. */
export function describeStrayOption(owner: string, option: string, known: readonly string[]): Issue {
  const near = suggest.nearest(option, known)
  const all = known.length === 1 ? `Its only option is ${known[0]}` : `Its options are ${known.join(', ')}`
  return {
    code: 'schema',
    path: '',
    message: `${owner} has no option ${option}`,
    hint: near ? `Did you mean ${near}?` : all,
  }
}
