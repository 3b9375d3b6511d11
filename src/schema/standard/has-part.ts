import type { Zod } from './types.js'

/** Whether a schema or a value, or anything inside it, passes a test. */
export function hasPart(part: unknown, test: (part: unknown) => boolean, seen = new Set<unknown>()): boolean {
  if (part === undefined || part === null || seen.has(part)) return false
  seen.add(part)
  const inside = typeof part === 'object' ? Object.values((part as Zod)._zod?.def ?? part) : []
  return test(part) || inside.some((inner) => hasPart(inner, test, seen))
}
