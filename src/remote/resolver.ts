// What the resolvers for remote services share.
import { failure, isConfigError, messageOf } from '../report/error.js'
import { maskUrls } from '../report/mask.js'
import type { ResolverContext } from '../secrets/resolver.js'
import { StoreError } from './errors.js'
import { withRetries } from './retry.js'
import type { Call } from './store.js'

/** Asks a service for a secret, and again after a failure that may pass. */
export async function fetchSecret(
  { signal, timeout = 10_000 }: ResolverContext,
  retries: number,
  ask: (call: Call) => Promise<string>,
): Promise<string> {
  try {
    return await withRetries(ask, { signal, timeout, retries, awaited: true })
  } catch (error) {
    if (isConfigError(error)) throw error
    const hint = (error instanceof StoreError && error.hint) || 'check that the service is up and can be reached'
    // It has no cause, since a client's own error may hold the request with its credentials.
    throw failure({ code: 'reference', message: maskUrls(messageOf(error)), hint })
  }
}

/** The name in `scheme://name?a=b`, and its parameters. One that is not known would be a silent wrong version. */
export function parseReference(reference: string, known: readonly string[]) {
  const [, name = '', query = ''] = /^(?:[^:/]*:\/\/)?([^?]*)\??(.*)$/s.exec(reference) ?? []
  if (name === '') throw new StoreError('it names no secret', { hint: "put the secret's name after ://" })
  const parameters = new URLSearchParams(query)
  for (const [key, value] of parameters) {
    if (known.includes(key) && value !== '' && parameters.getAll(key).length === 1) continue
    const forms = known.map((each) => `?${each}=...`).join(' or ')
    throw new StoreError(`its parameter ${key} is ${known.includes(key) ? 'empty or given twice' : 'not known'}`, {
      hint: forms ? `choose a version with ${forms}` : 'choose a version with :3 or :label after the name',
    })
  }
  return { name, parameters }
}
