import * as yargs from '../../sources/flags/yargs.js'
import type { Tree } from '../../tree/tree.js'
import { parseUnquoted } from '../quotes.js'

const PLAIN_FLAG = /^--([a-z][a-z\d.]*)(?:=(.+))?$/i
const PLAIN_VALUE = /^[\w./:@][\w./:@,-]*$/

/** The flags of a command line by name. Dots in a name are part of it. */
export function readFlags(args: string | readonly string[]): Tree {
  const plain = Array.isArray(args) ? readPlainFlags(args) : undefined
  if (plain) return plain
  return parseUnquoted(yargs.parseArguments, args, { configuration: { 'dot-notation': false } }).argv
}

/**
 * Most command lines are empty or like `--port 80 --host=db`. Reading those here saves loading yargs-parser, which is
 * a fifth of the start. Anything that it might read otherwise than as written gives nothing.
 */
function readPlainFlags(args: readonly string[]): Tree | undefined {
  const flags: Tree = {}
  for (let at = 0; at < args.length; at++) {
    const [, name, attached] = PLAIN_FLAG.exec(args[at] as string) ?? []
    const value = attached ?? args[++at] ?? ''
    const isRespelt = !Number.isNaN(Number(value)) && String(Number(value)) !== value
    if (name === undefined || name in flags || !PLAIN_VALUE.test(value) || isRespelt) return undefined
    flags[name] = value
  }
  return flags
}
