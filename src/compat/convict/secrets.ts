import { messageOf } from '../../report/error.js'
import { scrubber } from '../../report/mask.js'
import { MASK } from '../../report/masked.js'
import { forEachLeaf } from '../../tree/tree.js'
import { SENSITIVE } from './state.js'

/** The error that a format threw, or where that quotes the sensitive value, one of its kind that does not. */
export function withoutSecrets(error: unknown, value: unknown): unknown {
  const secrets: string[] = []
  forEachLeaf(value, (leaf) => {
    if (['string', 'number', 'bigint'].includes(typeof leaf)) secrets.push(String(leaf))
  })
  const message = scrubber(secrets)(messageOf(error)).replaceAll(MASK, SENSITIVE)
  if (message === messageOf(error)) return error
  return error instanceof SyntaxError ? new SyntaxError(message) : new Error(message)
}
