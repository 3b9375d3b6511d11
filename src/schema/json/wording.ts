import type { Segment } from '../../tree/path.js'
import { isTree, own } from '../../tree/tree.js'
import { expectationOf as expectationOfField } from '../describe.js'
import { createField } from '../field.js'
import type { Problem } from '../schema.js'
import type { Branch } from './branch.js'
import { expectationOf, type Wording } from './expectation.js'
import { variantsOf } from './kinds.js'
import type { Node } from './node.js'

/** Why a value fails one keyword that has no schemas of its own to look into. */
export function wordingOf(keyword: string, node: Node, branches: readonly Branch[], value: unknown): Wording {
  const limit = node[keyword]
  const counted = (noun: string) =>
    `at ${keyword.startsWith('min') ? 'least' : 'most'} ${limit} ${noun}${limit === 1 ? '' : 's'}`
  const [only, another] = variantsOf(branches)
  // A field's description has its bounds, which is more use than the one that was missed.
  const isDescribed =
    !another && only?.options[keyword.startsWith('min') || keyword.endsWith('Minimum') ? 'min' : 'max'] !== undefined
  const number = only?.kind === 'int' ? 'an integer' : 'a number'
  switch (keyword) {
    case 'type':
      return expectationOf(branches, value)
    case 'const':
    case 'enum': {
      const choices = keyword === 'const' ? [limit] : (limit as unknown[])
      return expectationOfField(createField('enum', undefined, { choices }), value)
    }
    case 'minimum':
    case 'maximum':
      if (node[keyword === 'minimum' ? 'exclusiveMinimum' : 'exclusiveMaximum'] === true)
        return { expected: `${number} ${keyword === 'minimum' ? 'above' : 'below'} ${limit}` }
      return isDescribed
        ? expectationOf(branches, value)
        : { expected: `${number} of at ${keyword === 'minimum' ? 'least' : 'most'} ${limit}` }
    case 'exclusiveMinimum':
      return { expected: `${number} above ${limit}` }
    case 'exclusiveMaximum':
      return { expected: `${number} below ${limit}` }
    case 'multipleOf':
      return { expected: `a multiple of ${limit}` }
    case 'minLength':
    case 'maxLength':
      return isDescribed ? expectationOf(branches, value) : { expected: `a string of ${counted('character')}` }
    case 'minItems':
    case 'maxItems':
      return isDescribed ? expectationOf(branches, value) : { expected: `a list of ${counted('item')}` }
    case 'minProperties':
    case 'maxProperties':
      return { expected: counted('key') }
    case 'pattern':
      return { expected: `a string that matches /${limit}/` }
    case 'format':
      return only?.kind === 'url' || only?.kind === 'email'
        ? expectationOf(branches, value)
        : { expected: `a string in the format ${limit}` }
    case 'uniqueItems':
      return { message: 'has the same item twice' }
    case 'contains':
      return { message: 'has no item that fits the schema in its contains' }
    case 'minContains':
    case 'maxContains':
      return { message: `must have ${counted('item')} of the sort that its contains describes` }
    case 'not': {
      const keys = isTree(limit) && Object.keys(limit).length === 1 && (limit as Node).required
      if (keys) return { message: `must not have ${keys.join(' together with ')}` }
      return { message: 'is a value that the schema rules out' }
    }
    default:
      return { message: `does not satisfy the schema's ${keyword}` }
  }
}

/**
 * What a node's `errorMessage` says of a problem that one of its keywords found, `below` keys further down. Text stands
 * for any problem with the value itself. An object gives texts by keyword, and for `required` and `properties` by key.
 */
export function customMessage(
  { errorMessage }: Node,
  keyword: string,
  { code }: Problem,
  below: readonly Segment[],
): string | undefined {
  if (!isTree(errorMessage)) return below.length === 0 ? (errorMessage as string | undefined) : undefined
  const entry = own(errorMessage, keyword)
  const isOwn = below.length === 0 || (below.length === 1 && code !== 'invalid')
  const message = isTree(entry)
    ? own(entry, below[0] ?? '')
    : isOwn
      ? (entry ?? (below.length === 0 ? errorMessage._ : undefined))
      : undefined
  return typeof message === 'string' ? message : undefined
}
