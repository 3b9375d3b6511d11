import type { Input, Parsed } from '../syntax.js'
import * as parser from './parse.js'
import { readPlainYaml } from './plain.js'

/** Loading js-yaml takes longer than all the rest of a start, so it is left for the texts that need it. */
export function readYaml(input: Input): Parsed {
  const plain = readPlainYaml(input)
  return plain ? { ...plain, outline: () => parser.outlineOf(input) } : parser.parseYaml(input)
}
