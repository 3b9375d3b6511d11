import { failure } from '../report/error.js'
import { limitIssue } from '../report/limits.js'
import { isTree, valueAt } from '../tree/tree.js'
import * as custom from './custom.js'
import * as decoding from './decode.js'
import type { Document, DocumentOptions, Parser } from './format.js'
import { findFormat } from './names.js'
import type { Positions } from './positions.js'
import * as locating from './positions.js'
import * as problems from './problems.js'
import { BY_EXTENSION, type Format } from './registry.js'
import * as sniffing from './sniff.js'
import type { Input, Parsed } from './syntax.js'
import * as storing from './write/after-edits.js'

/** Decodes and parses. Throws a `ConfigError` with a position, which never quotes the text. */
export function readDocument(content: Uint8Array | string, options: DocumentOptions): Document {
  const { input, format } = prepareInput(content, options)
  let parsed: Parsed
  try {
    parsed = 'parser' in format ? custom.readCustom(input, format.parser) : format.read(input)
  } catch (error) {
    throw error instanceof RangeError ? problems.outOfStack(input) : error
  }
  const { values, outline, spelling } = parsed
  const traits = 'traits' in format ? format.traits : undefined
  if (!isTree(values)) throw problems.notSettings(input, values, options.format === undefined)
  let built: Positions | undefined
  const positions = () => {
    built ??= locating.positionsOf(input, outline)
    return built
  }
  return {
    values,
    isFixed: !('parser' in format),
    locate: (path, part) => positions().locate(path, part),
    written(path) {
      const value = valueAt(values, path)
      const isSpelt = ['number', 'boolean', 'bigint'].includes(typeof value) || value instanceof Date
      if (!isSpelt) return undefined
      return spelling ? (spelling(path) ?? String(value)) : positions().spelling(path)
    },
    audit: () => positions().duplicates(),
    ...traits,
    ...(traits?.text &&
      !traits.variables && {
        afterEdits: (edits) => storing.afterEdits(values, edits, (format as Format).writer(), input.origin),
      }),
  }
}

/** The text as a reader takes it, and the format that was asked for or else the one that the text looks like. */
export function prepareInput(
  content: Uint8Array | string,
  options: DocumentOptions,
): { input: Input; format: Format | { parser: Parser } } {
  const { format, parsers, limits, origin } = options
  const size = typeof content === 'string' ? Buffer.byteLength(content) : content.length
  if (size > limits.size) throw failure(limitIssue('size', limits, origin))
  const { text, marks } = decode(content, options)
  const input = { text: text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text, marks, limits, origin }
  if (format === undefined) return { input, format: sniffing.sniff(input) }
  return { input, format: (!parsers && BY_EXTENSION.get(format)) || findFormat(format, parsers, origin) }
}

/** The text of some bytes, less any byte-order mark, with its line ends as they are. Throws an `encoding` issue. */
export function decode(
  content: Uint8Array | string,
  options: Pick<DocumentOptions, 'encoding' | 'origin'>,
): { text: string; marks: number } {
  let text =
    typeof content === 'string' ? content : Buffer.from(content.buffer, content.byteOffset, content.length).toString()
  if (
    typeof content !== 'string' &&
    (options.encoding !== undefined || text.includes('\uFFFD') || text.includes('\0'))
  ) {
    text = decoding.decodeExactly(content, options).text
  }
  // Tools that add a byte-order mark without looking leave two.
  let marks = 0
  while (text[marks] === '\uFEFF') marks++
  return { text: text.slice(marks), marks }
}
