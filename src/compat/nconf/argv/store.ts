import type { Segment } from '../../../tree/path.js'
import { legacyClass } from '../legacy-class.js'
import { Memory } from '../memory.js'
import { takeEntries, transformEntries } from '../names.js'
import type { ArgvStore, IOptions } from '../types.js'
import * as parsing from './command-line.js'

/** The part of a yargs instance that the store uses. */
export interface CommandLine {
  argv: Record<string, unknown> | undefined
  usage?(text: string): unknown
  help?: ArgvStore['help']
  showHelp?: ArgvStore['showHelp']
  /** The flag that gave a path, as typed. `undefined` where the value is an option's default. */
  flagOf?(path: readonly Segment[]): string | undefined
}

/** A store of `process.argv`. It takes yargs options by name, or a yargs instance. */
export const Argv = legacyClass<ArgvStore, [options?: IOptions, usage?: string]>(
  function Argv(options, usage) {
    Memory.call(this, options)
    // Naming only these keys matters: reading `argv` of a yargs instance would parse the command line.
    const { transform, separator } = options ?? {}
    const hasSeparator = typeof separator === 'string' || separator instanceof RegExp
    this.type = 'argv'
    this.readOnly = true
    this.options = isYargs(options) ? options : withoutOwnOptions(options, hasSeparator)
    this.usage = usage
    this.transform = typeof transform === 'function' && transform
    this.separator = hasSeparator ? separator : ''
  },
  {
    loadSync() {
      this.loadArgv()
      return this.store
    },

    loadArgv() {
      const line = isYargs(this.options) ? this.options : readCommandLine(this)
      if (typeof this.usage === 'string') line.usage?.(this.usage)
      const { argv } = line
      if (!argv) return undefined
      const entries = Object.entries(argv).map(([key, value]) => {
        return { key, value, nameAt: (below: readonly Segment[]) => ({ flag: line.flagOf?.([key, ...below]) }) }
      })
      this.showHelp = line.showHelp?.bind(line)
      this.help = line.help?.bind(line)
      return takeEntries(
        this,
        transformEntries(this, entries).filter(({ value }) => value !== undefined),
      )
    },
  },
  Memory,
)

function isYargs(options: unknown): options is CommandLine {
  return Object(options) === options && 'argv' in (options as object)
}

function withoutOwnOptions(options: IOptions | undefined, hasSeparator: boolean): IOptions {
  const { parseValues: _parseValues, transform: _transform, ...rest } = options ?? {}
  if (hasSeparator) delete rest.separator
  return rest
}

function readCommandLine({ options, usage }: ArgvStore): CommandLine {
  return parsing.commandLine(options, usage)
}
