// The pure side of secret references: who may write one, and what its answer gives. The asking is the runtime's.
import type { Deferred } from '../../layers/layer.js'
import { failure } from '../../report/error.js'
import type { Issue } from '../../report/issue.js'
import { parseAnswer } from '../../secrets/json.js'
import { splitReference } from '../../secrets/reference.js'
import { isTree, own } from '../../tree/tree.js'

/** What the resolvers have said, by reference. */
export interface Answers {
  known: Map<string, string | Pick<Issue, 'message' | 'hint'>>
  /** Where this is given, a reference with no answer yet is added to it. */
  wanted?: Set<string>
}

/** The hint by which a reference that nobody has asked for is known. */
export const UNRESOLVED = 'a change in memory cannot wait for it: use save, or reload'

/** The secret that a reference stands for. Throws a `ConfigError` without a path, which never holds an answer. */
export function readAnswer(deferred: Deferred, answers: Answers | undefined): string {
  const { text } = deferred
  const refuse = (reason: string, hint?: string) =>
    failure({ code: 'reference', message: `refers to ${text}, ${reason}`, hint })
  const { reference, part } = splitReference(text)
  const { layer, isOverride, isTrial, name } = deferred.layer.loaded
  if (isOverride && !isTrial)
    throw refuse('but a secret reference cannot be set in memory', 'put it in a source, as save does')
  if (layer.isRemote && !isAllowed(reference, layer.resolve ?? []))
    throw refuse(`which ${name} may not read`, `if it is trusted with that secret, add a prefix to its option resolve`)

  const answer = answers?.known.get(reference)
  if (answer === undefined) {
    answers?.wanted?.add(reference)
    throw refuse('which has not been resolved', UNRESOLVED)
  }
  if (typeof answer !== 'string') throw refuse(`which could not be resolved: ${answer.message}`, answer.hint)
  if (part === undefined) return answer
  const parts = parseAnswer(answer)
  if (!isTree(parts)) throw refuse('but that secret is no JSON object', `leave out #${part} to take it whole`)
  const value = own(parts, part)
  if (value === undefined || value === null)
    throw refuse(`but that secret has no key ${part}`, 'check the name after #')
  return typeof value === 'string' ? value : JSON.stringify(value)
}

/** A step up would lead out of the prefix wherever the reference becomes a path. */
function isAllowed(reference: string, prefixes: readonly string[]): boolean {
  const climbs = /(^|[/\\]|%2f|%5c)(\.|%2e){2}($|[/\\?]|%2f|%5c)/i.test(reference.replace(/[\t\n\r]/g, ''))
  return !climbs && prefixes.some((prefix) => reference.startsWith(prefix))
}
