import { messageOf } from '../report/error.js'
import type { Problem } from '../schema/schema.js'
import { isPending } from '../sources/list.js'

/** Runs the definition's `check` or `derive`. A throw or a promise is a problem, and gives nothing. */
export function attempt<Result>(rule: string, problems: Problem[], run: () => Result): Result | undefined {
  try {
    const result = run()
    if (!isPending(result)) return result
    result.then(undefined, () => {})
    const hint = 'do async work in a function source'
    problems.push({ code: 'schema', path: [], message: `${rule} returned a promise`, hint })
  } catch (error) {
    problems.push({ code: 'invalid', path: [], message: `${rule} threw: ${messageOf(error)}` })
  }
  return undefined
}
