import { sentence } from '../words/fill.js'
import { words } from './text.js'

/** The server said no, and this is its reason. */
export class Refused extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message)
  }
}

/** Calls a route below the page's own address. The page's query goes along, since it may hold the token. */
export async function call<Answer>(
  route: string,
  { body, after, signal }: { body?: object; after?: string; signal?: AbortSignal } = {},
): Promise<Answer> {
  const url = new URL(`${location.origin}${location.pathname.replace(/\/*$/, '')}/api/${route}${location.search}`)
  if (after) url.searchParams.set('after', after)
  const post = body && { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }
  const response = await fetch(url, { ...post, signal })
  const answer = await response.json().catch(() => undefined)
  if (answer && (response.ok || answer.issues)) return answer
  // A sign-in page in the place of an answer means the same as a refusal.
  throw new Refused(response.redirected ? 401 : response.status, answer?.message ?? `HTTP ${response.status}`)
}

/** Why a call failed, for people to read. */
export function describeFailure(error: unknown): string {
  return error instanceof Refused ? sentence(error.message) : words.noAnswer
}
