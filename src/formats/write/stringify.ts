import { failure } from '../../report/error.js'
import type { Origin } from '../../report/issue.js'
import type { Tree } from '../../tree/tree.js'
import * as envEditor from '../env/edit.js'
import type { Parser, Parsers } from '../format.js'
import * as iniEditor from '../ini/edit.js'
import { json5Writer, jsonWriter } from '../json/edit.js'
import { resolveFormat } from '../names.js'
import { unknownFormat } from '../problems.js'
import * as tomlEditor from '../toml/edit.js'
import * as yamlEditor from '../yaml/edit.js'
import { storable } from './storable.js'
import type { Writer } from './writer.js'

export function stringify(values: Tree, name: string, parsers?: Parsers): string {
  const format = resolveFormat(name, parsers)
  if (typeof format !== 'string') return stringifyCustom(values, format)
  const writer = writerOf(format, parsers)
  return writer.stringify(storable(values, writer) as Tree)
}

export function writerOf(format: string, parsers?: Parsers): Writer {
  if (format === 'json') return jsonWriter
  if (format === 'json5') return json5Writer
  if (format === 'yaml') return yamlEditor.yamlWriter
  if (format === 'toml') return tomlEditor.tomlWriter
  if (format === 'ini') return iniEditor.iniWriter
  if (format === 'env') return envEditor.envWriter
  throw unknownFormat(format, parsers)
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
