import { parseArguments } from '../../../sources/flags/yargs.js'
import { own, type Tree } from '../../../tree/tree.js'
import { parseUnquoted } from '../../quotes.js'
import type { IOptions } from '../types.js'
import * as helping from './help.js'
import { declaredFlags, parserOptions } from './options.js'
import { faultOf } from './rules.js'
import type { CommandLine } from './store.js'

const path = process.getBuiltinModule('node:path')

/**
 * Does for an options object what yargs would, on yargs-parser alone: parses `process.argv`, answers `--help` and
 * `--version`, and ends the process with the help and a message if a rule is broken.
 */
export function commandLine(options: IOptions, usage: string | undefined): CommandLine {
  const args = process.argv.slice(2)
  const flags = declaredFlags(options)
  const parsed = parseUnquoted(parseArguments, args, parserOptions(flags))
  const { '--': afterDashes = [], ...argv }: Tree & { _: unknown[]; '--'?: unknown[] } = parsed.argv
  const $0 = scriptName()
  const help = () => {
    return helping.helpText(flags, usage?.replaceAll('$0', $0))
  }

  if (argv.help || argv._.at(-1) === 'help') exit(0, console.log, help())
  if (argv.version) exit(0, console.log, programVersion())
  const isChecked = !flags.some(({ key, given }) => given.skipValidation && argv[key] === true)
  const fault = isChecked && (parsed.error?.message ?? faultOf(flags, argv))
  if (fault) exit(1, console.error, `${help()}\n\n${fault}`)

  return {
    argv: { ...argv, _: [...argv._, ...afterDashes].map(toNumberIfExact), $0 },
    help,
    showHelp(level = 'error') {
      const print = typeof level === 'function' ? level : console[level]
      print(help())
    },
    flagOf(path) {
      const keys = path.map((_segment, depth) => path.slice(0, depth + 1).join('.'))
      const names = keys.flatMap((key) => [key, ...(own(parsed.aliases, key) ?? [])])
      const typed = args.map((arg) => arg.replace(/=.*/s, ''))
      return typed.findLast((arg) => names.some((name) => spells(arg, name)))
    },
  }
}

function spells(arg: string, name: string): boolean {
  if (arg.startsWith('--')) return arg === `--${name}` || arg === `--no-${name}`
  return name.length === 1 && arg.startsWith('-') && arg.includes(name)
}

function exit(code: number, print: (text: string) => void, text: string): void {
  print(text)
  process.exit(code)
}

function toNumberIfExact(arg: unknown): unknown {
  const isNumber =
    typeof arg === 'string' && /^(?:0x[\da-f]+|(?!0\d)-?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)$/i.test(arg)
  return isNumber && Number.isSafeInteger(Math.floor(Number.parseFloat(arg))) ? Number(arg) : arg
}

function scriptName(): string {
  const [runtime = '', script = ''] = process.argv
  const name = /\b(?:node|iojs|electron|bun|deno)(?:\.exe)?$/.test(runtime) ? script : runtime
  const relative = path.relative(process.cwd(), name)
  return path.isAbsolute(name) && relative.length < name.length ? relative : name
}

/** The version in the package.json nearest to the script. */
function programVersion(): string {
  const fs = process.getBuiltinModule('node:fs')
  const script = process.argv[1] ?? ''
  let folder = fs.existsSync(script) ? path.dirname(fs.realpathSync(script)) : process.cwd()
  for (; folder !== path.dirname(folder); folder = path.dirname(folder)) {
    const file = path.join(folder, 'package.json')
    if (fs.existsSync(file)) return JSON.parse(fs.readFileSync(file, 'utf8')).version ?? 'unknown'
  }
  return 'unknown'
}
