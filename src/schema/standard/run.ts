import type { StandardIssue, StandardResult, StandardSchema } from './types.js'

/** What a schema made of a value: `value` is there only if it passed, and `thrown` only if it threw. */
export interface Verdict extends StandardResult {
  thrown?: unknown
  isAsync?: boolean
}

interface ZodParser {
  safeParse?(input: unknown, options: object): { data?: unknown; error?: { issues: StandardIssue[] } }
}

/** Asks a schema for its verdict, and never throws. */
export function run(spec: StandardSchema, input: unknown): Verdict {
  const isZod = spec['~standard'].vendor === 'zod'
  try {
    // By the standard's way in, zod takes any throw for a sign of an async rule and tries again. It would also generate
    // code for each object, which costs more than it saves in the few runs that a configuration has.
    const parsed = isZod ? (spec as ZodParser).safeParse?.(input, { jitless: true }) : undefined
    if (parsed) return parsed.error ? { issues: parsed.error.issues } : { value: parsed.data }
    const result = spec['~standard'].validate(input) as StandardResult | Promise<unknown>
    if (!('then' in result)) return result.issues ? { issues: result.issues } : { value: result.value }
    result.then(undefined, () => {})
    return { isAsync: true }
  } catch (thrown) {
    return isZod && /during synchronous parse/.test(String(thrown)) ? { isAsync: true } : { thrown }
  }
}
