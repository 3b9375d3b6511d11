import { expectationOf as expectationOfField } from '../describe.js'
import { createField } from '../field.js'
import type { Problem } from '../schema.js'
import type { Branch } from './branch.js'
import { variantsOf } from './kinds.js'

export type Wording = Pick<Problem, 'expected' | 'message' | 'hint'>

/** What these branches take, in the words that a `t` field would use. */
export function expectationOf(branches: readonly Branch[], value: unknown): Wording {
  const variants = variantsOf(branches)
  const [only, another] = variants
  if (!only) return branches.length > 0 ? { expected: 'null' } : { message: 'is not allowed' }
  return expectationOfField(another ? createField('any', undefined, { variants }) : only, value)
}
