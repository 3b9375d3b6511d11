import type { Segment } from '../../tree/path.js'
import { looksSecret } from './guess.js'

/** Gives each value that a path has, or had in a lower layer. */
export type FindBeside = (path: readonly Segment[]) => unknown[]

/**
 * Guesses that a value in a list is a secret from the name beside it: `['--token', 'x']`, or
 * `[{ name: 'DB_PASSWORD', value: 'x' }]` as Kubernetes and ECS write variables.
 */
export function isLabelledSecret(path: readonly Segment[], value: unknown, findBeside: FindBeside): boolean {
  const last = path.at(-1)
  const textsAt = (key: Segment) => findBeside([...path.slice(0, -1), key]).filter((text) => typeof text === 'string')
  const isNamedBy = (name: string) => /^[\w.-]+$/.test(name) && looksSecret([name], value)
  // `$(NAME)` only refers to a variable.
  if (typeof value === 'string' && value.startsWith('$(')) return false
  if (last === 'value') return typeof path.at(-2) === 'number' && ['name', 'key'].flatMap(textsAt).some(isNamedBy)
  if (typeof last !== 'number' || last === 0 || (typeof value === 'string' && value.startsWith('-'))) return false
  return textsAt(last - 1).some((flag) => flag.startsWith('-') && !flag.startsWith('--no-') && isNamedBy(flag))
}
