import { failure } from '../../report/error.js'
import type { Origin } from '../../report/issue.js'
import type { Tree } from '../../tree/tree.js'
import type { Parser, Parsers } from '../format.js'
import { findFormat } from '../names.js'
import { storable } from './storable.js'

export function stringify(values: Tree, name: string, parsers?: Parsers): string {
  const format = findFormat(name, parsers)
  if ('parser' in format) return stringifyCustom(values, format.parser)
  const writer = format.writer()
  return writer.stringify(storable(values, writer) as Tree)
}

export function stringifyCustom(values: Tree, parser: Parser, origin?: Origin): string {
  const refuse = (message: string, hint: string) =>
    failure({ code: 'source', message, ...(origin && { origin }), hint })
  if (!parser.stringify) throw refuse('this format cannot be written', 'give its parser a stringify function')
  let text: unknown
  try {
    text = parser.stringify(values)
  } catch {
    throw refuse(
      "the custom parser's stringify refused the values",
      'its message is withheld, since it may quote a secret',
    )
  }
  if (typeof text !== 'string') throw refuse("the custom parser's stringify gave no text", 'return a string from it')
  return text.endsWith('\n') ? text : `${text}\n`
}
