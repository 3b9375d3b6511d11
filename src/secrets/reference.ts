import { own } from '../tree/tree.js'
import type { Resolver } from './resolver.js'

/** The resolver for a text that is wholly `<scheme>://...`, if the definition has one for that scheme. */
export function resolverFor(
  text: string,
  { resolvers }: { resolvers?: Readonly<Record<string, Resolver>> },
): Resolver | undefined {
  const end = resolvers ? text.indexOf('://') : -1
  return resolvers && end > 0 ? own(resolvers, text.slice(0, end)) : undefined
}

/** What a resolver is asked for, and the key to pick from its answer. */
export function splitReference(text: string): { reference: string; part: string | undefined } {
  const hash = text.indexOf('#')
  return hash < 0
    ? { reference: text, part: undefined }
    : { reference: text.slice(0, hash), part: text.slice(hash + 1) }
}
