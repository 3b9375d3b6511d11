import { messageOf } from '../report/error.js'
import type { Field } from './field.js'
import type { Problem } from './schema.js'

/** What a field's own `check` holds against a value, if anything. */
export function askCheck({ options }: Field, value: unknown): Pick<Problem, 'code' | 'message'> | undefined {
  let verdict: unknown
  try {
    verdict = options.check?.(value)
  } catch (error) {
    verdict = messageOf(error)
  }
  if (verdict instanceof Promise) {
    verdict.catch(() => {})
    return { code: 'schema', message: 'has a check that returns a promise' }
  }
  const reason = verdict === false ? 'does not pass its check' : typeof verdict === 'string' && verdict
  return reason ? { code: 'invalid', message: options.message ?? reason } : undefined
}
