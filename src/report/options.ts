import { failure } from './error.js'
import * as suggest from './suggest.js'

/** Refuses a misspelt option, such as `secrte`, which would otherwise pass in silence where no compiler looks. */
export function checkOptionNames(owner: string, options: object, known: readonly string[]): void {
  for (const option in options) {
    if (known.includes(option)) continue
    const near = suggest.nearest(option, known)
    const hint = near ? `Did you mean ${near}?` : `its options are ${known.join(', ')}`
    throw failure({ code: 'schema', message: `${owner} has no option ${option}`, hint })
  }
}
