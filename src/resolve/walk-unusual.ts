// The steps of the walk that most loads never take: the user's own functions, and the words for a refusal.

import { mergeOrDefault } from '../merge/merge.js'
import type { Stack } from '../merge/stack.js'
import { messageOf } from '../report/error.js'
import { askCheck } from '../schema/check.js'
import * as describing from '../schema/describe.js'
import { ANY } from '../schema/field.js'
import { isSame } from '../tree/diff.js'
import { frozenCopy } from '../tree/freeze.js'
import type { Earlier, Walk } from './walk-state.js'

export function parseCustom(stack: Stack, run: Walk, earlier?: Earlier): unknown {
  const given = mergeOrDefault(stack)
  if (earlier && isSame(given, mergeOrDefault(earlier.stack))) return earlier.value
  try {
    return frozenCopy(stack.field?.parse?.(frozenCopy(given) as never), earlier?.value, run.decorate, [...run.path])
  } catch (error) {
    return refuse(stack, run, messageOf(error))
  }
}

export function runCheck(stack: Stack, value: unknown, run: Walk): void {
  const complaint = askCheck(stack.field ?? ANY, value)
  if (complaint) run.problems.push({ ...complaint, path: [...run.path] })
}

/** Notes that a key's value does not fit. A lenient walk takes it as it is. */
export function refuse(stack: Stack, run: Walk, reason?: string): unknown {
  const given = mergeOrDefault(stack)
  if (run.lenient) return frozenCopy(given, undefined, run.decorate, [...run.path])
  const field = stack.field ?? ANY
  const message = field.options.message ?? reason
  const words = message ? { message } : describing.expectationOf(field, given)
  run.problems.push({ code: 'invalid', path: [...run.path], ...words })
  return undefined
}
