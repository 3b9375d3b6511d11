import { failure } from '../report/error.js'
import { limitIssue } from '../report/limits.js'
import { isTree, valueAt } from '../tree/tree.js'
import * as capacity from './capacity.js'
import * as custom from './custom.js'
import * as decoding from './decode.js'
import * as doubts from './doubts.js'
import type { Document, DocumentOptions, Parser } from './format.js'
import { findFormat } from './names.js'
import type { Positions } from './positions.js'
import * as locating from './positions.js'
import * as problems from './problems.js'
import { BY_EXTENSION, type Format } from './registry.js'
import * as sniffing from './sniff.js'
import type { Input, Parsed } from './syntax.js'
import * as storing from './write/after-edits.js'

// A quote, and then a drive, a share, `.` or `%NAME%` with a lone backslash, or any name with one that is no escape.
const WINDOWS_PATH =
  /["'](?:[a-z]:|\.\.?|%\w+%|\\\\[\w.$-]+)(?:\\\\[^"\\\n]+)*\\[^"\\]|"(?=[\w .\\-]{1,260}")[\w.-]+(?:\\[\w .-]+)*?\\[ac-eg-mo-qsv-z]/i

/** Decodes and parses. Throws a `ConfigError` with a position, which never quotes the text. */
export function readDocument(content: Uint8Array | string, options: DocumentOptions): Document {
  const { input, format } = prepareInput(content, options)
  const { values, outline, spelling, warnings, hasLeadingZero } = parse(input, format)
  if (!isTree(values)) throw problems.notSettings(input, values, options.format === undefined)
  let built: Positions | undefined
  const positions = () => {
    built ??= locating.positionsOf(input, outline)
    return built
  }
  const document: Document = {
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
  }
  if (warnings?.length) document.warnings = warnings
  if (input.text.includes('\\') && WINDOWS_PATH.test(input.text)) {
    document.warnings = [...(warnings ?? []), ...doubts.findEscapedPaths(values, positions(), WINDOWS_PATH)]
  }
  if (hasLeadingZero) {
    document.doubt = (path) => {
      const written = document.written?.(path) ?? valueAt(values, path)
      return doubts.doubtOctal(written, path, () => document.locate(path), options.isSecret?.(path, written))
    }
  }
  if ('traits' in format) {
    Object.assign(document, format.traits)
    if (!document.variables)
      document.afterEdits = (edits) => storing.afterEdits(values, edits, format.writer(), input.origin)
  }
  return document
}

/** The value that a text holds, which may be a list or a single value too. */
export function parseValue(text: string, options: DocumentOptions): unknown {
  const { input, format } = prepareInput(text, options)
  return parse(input, format).values
}

function parse(input: Input, format: Format | { parser: Parser }): Parsed {
  if ('parser' in format) return custom.readCustom(input, format.parser)
  if (input.text.length > 500_000) capacity.checkCapacity(input, format.cost)
  try {
    return format.read(input)
  } catch (error) {
    throw error instanceof RangeError ? problems.outOfStack(input) : error
  }
}

/** The text as a reader takes it, and the format that was asked for or else the one that the text looks like. */
export function prepareInput(
  content: Uint8Array | string,
  options: DocumentOptions,
): { input: Input; format: Format | { parser: Parser } } {
  const { format, parsers, limits, origin, env } = options
  const size = typeof content === 'string' ? Buffer.byteLength(content) : content.length
  if (size > limits.size) throw failure(limitIssue('size', limits, origin))
  const { text, marks } = decode(content, options)
  const input = { text: text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text, marks, limits, origin, env }
  if (format === undefined) return { input, format: sniffing.sniff(input) }
  return { input, format: (!parsers && BY_EXTENSION.get(format)) || findFormat(format, parsers, origin) }
}

/** The text of some bytes, less any byte-order mark, with its line ends as they are. Throws an `encoding` issue. */
export function decode(
  content: Uint8Array | string,
  options: Pick<DocumentOptions, 'encoding' | 'fallbackEncoding' | 'origin'>,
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
