import { failure } from './error.js'
import type { Issue } from './issue.js'
import * as stray from './stray-option.js'

/** Refuses a misspelt option, such as `secrte`, which would otherwise pass in silence where no compiler looks. */
export function checkOptionNames(owner: string, options: object, known: readonly string[]): void {
  for (const option in options)
    if (!known.includes(option)) throw failure(stray.describeStrayOption(owner, option, known))
}

/** The same as warnings, where a released program may have such an option. */
export function findStrayOptions(owner: string, options: object, known: readonly string[]): Issue[] {
  const strays = Object.keys(options).filter((option) => !known.includes(option))
  return strays.map((option) => stray.describeStrayOption(owner, option, known))
}
