import * as scanner from './json/scan.js'
import { FORMATS, type Format } from './registry.js'
import type { Input } from './syntax.js'

const FIRST_LINE = /^[ \t]*(?![#;]|\/\/(?!\S+=))(\S.*)/m
const JSON_LIST = /^\[\s*($|[[{]\s*($|["\d[{])|(-?[\d.]+|"[^"]*")\s*,|\])/
const TOML_ONLY = /^[ \t]*(\[\[|[\w."-]+[ \t]*=[ \t]*("""|'''|\[[ \t]*($|["'{[])|\{[ \t]*[\w-]+[ \t]*=))/m

/** The format of a text that has no extension to tell, going by its first line that is no comment. */
export function sniff(input: Input): Format {
  return FORMATS[guessName(input)]
}

function guessName(input: Input): keyof typeof FORMATS {
  const { text } = input
  const line = FIRST_LINE.exec(text)?.[1]
  if (line === undefined) return /^\s*#/.test(text) ? 'yaml' : /^\s*;/.test(text) ? 'ini' : 'json'
  if (line.startsWith('{') || line.startsWith('/*') || JSON_LIST.test(line)) {
    return !parses(() => JSON.parse(scanner.scan(input).code)) && parses(() => FORMATS.json5.read(input))
      ? 'json5'
      : 'json'
  }
  if (/^export\s+\w+=/.test(line)) return 'env'
  const isAssignment = !line.startsWith('- ') && /=|:\s/.exec(line)?.[0] === '='
  if (!isAssignment && !line.startsWith('[')) return 'yaml'
  // Nearly any text is valid INI, so broken TOML must not end up there.
  return TOML_ONLY.test(text) || parses(() => FORMATS.toml.read(input)) ? 'toml' : 'ini'
}

function parses(read: () => unknown): boolean {
  try {
    read()
    return true
  } catch {
    return false
  }
}
