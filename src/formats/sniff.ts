import { readJson } from './json/native.js'
import type { Input } from './syntax.js'
import * as tomlReader from './toml/read.js'

const FIRST_LINE = /^[ \t]*(?![#;]|\/\/(?!\S+=))(\S.*)/m
const JSON_LIST = /^\[\s*($|[[{]\s*($|["\d[{])|(-?[\d.]+|"[^"]*")\s*,|\])/
const TOML_ONLY = /^[ \t]*(\[\[|[\w."-]+[ \t]*=[ \t]*("""|'''|\[[ \t]*($|["'{[])|\{[ \t]*[\w-]+[ \t]*=))/m

/** The format of a text that has no extension to tell, going by its first line that is no comment. */
export function sniff(input: Input): string {
  const { text } = input
  const line = FIRST_LINE.exec(text)?.[1]
  if (line === undefined) return /^\s*#/.test(text) ? 'yaml' : /^\s*;/.test(text) ? 'ini' : 'json'
  if (line.startsWith('{') || line.startsWith('/*') || JSON_LIST.test(line)) {
    return !parses(() => readJson(input, 'json')) && parses(() => readJson(input, 'json5')) ? 'json5' : 'json'
  }
  if (/^export\s+\w+=/.test(line)) return 'env'
  const isAssignment = !line.startsWith('- ') && /=|:\s/.exec(line)?.[0] === '='
  if (!isAssignment && !line.startsWith('[')) return 'yaml'
  // Nearly any text is valid INI, so broken TOML must not end up there.
  return TOML_ONLY.test(text) || parses(() => tomlReader.readToml(input)) ? 'toml' : 'ini'
}

function parses(read: () => unknown): boolean {
  try {
    read()
    return true
  } catch {
    return false
  }
}
