import { failure } from '../report/error.js'
import { limitIssue } from '../report/limits.js'
import { isTree, valueAt } from '../tree/tree.js'
import * as custom from './custom.js'
import * as decoding from './decode.js'
import * as envReader from './env/read.js'
import type { Document, DocumentOptions, Parser } from './format.js'
import * as storing from './ini/after-edits.js'
import * as iniReader from './ini/read.js'
import { readJson } from './json/native.js'
import { resolveFormat } from './names.js'
import type { Positions } from './positions.js'
import * as locating from './positions.js'
import * as problems from './problems.js'
import * as sniffing from './sniff.js'
import type { Input, Parsed } from './syntax.js'
import * as tomlReader from './toml/read.js'
import * as yamlReader from './yaml/read.js'

/** Decodes and parses. Throws a `ConfigError` with a position, which never quotes the text. */
export function readDocument(content: Uint8Array | string, options: DocumentOptions): Document {
  const input = toInput(content, options)
  const format = formatOf(input, options)
  if (format === 'toml' && (input.marks ?? 0) > 1) {
    const hint = 'save it as UTF-8 without one'
    throw problems.syntaxError(input, 'TOML', 0, ['it starts with more than one byte-order mark', hint])
  }
  const { values, outline } = parse(input, format, options)
  if (!isTree(values)) throw problems.notSettings(input, values, options.format === undefined)
  let built: Positions | undefined
  const positions = () => {
    built ??= locating.positionsOf(input, outline)
    return built
  }
  return {
    values,
    isFixed: typeof format === 'string',
    ...((format === 'ini' || format === 'env') && { text: true }),
    ...(format === 'ini' && { afterEdits: (edits) => storing.iniAfterEdits(values, edits, options.origin) }),
    ...(format === 'env' && { variables: true }),
    locate: (path, part) => positions().locate(path, part),
    written(path) {
      const value = valueAt(values, path)
      const isSpelt = ['number', 'boolean', 'bigint'].includes(typeof value) || value instanceof Date
      return isSpelt ? positions().spelling(path) : undefined
    },
    audit: () => positions().duplicates(),
  }
}

export function toInput(content: Uint8Array | string, options: DocumentOptions): Input {
  const { limits, origin } = options
  const size = typeof content === 'string' ? Buffer.byteLength(content) : content.length
  if (size > limits.size) throw failure(limitIssue('size', limits, origin))
  const { text, marks } = decode(content, options)
  return { text: text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text, marks, limits, origin }
}

/** The format that was asked for, or else the one that the text looks like. */
export function formatOf(input: Input, { format, parsers }: DocumentOptions): Parser | string {
  if (format !== undefined) return resolveFormat(format, parsers)
  return sniffing.sniff(input)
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

function parse(input: Input, format: Parser | string, { parsers }: DocumentOptions): Parsed {
  if (typeof format !== 'string') return custom.readCustom(input, format)
  try {
    if (format === 'json' || format === 'json5') return readJson(input, format)
    if (format === 'env') return envReader.readEnv(input)
    if (format === 'yaml') return yamlReader.readYaml(input)
    if (format === 'toml') return tomlReader.readToml(input)
    if (format === 'ini') return iniReader.readIni(input)
  } catch (error) {
    throw error instanceof RangeError ? problems.outOfStack(input) : error
  }
  throw problems.unknownFormat(format, parsers, input.origin)
}
