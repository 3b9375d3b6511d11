import { nodeProcess } from '../../platform/builtin.js'
import { checkOptionNames } from '../../report/options.js'
import { readStandardInput, textOfValue } from '../files/read.js'
import type { Source } from '../source.js'
import { bindFlags } from './bind.js'
import * as helping from './help.js'
import type { FlagOptions, HelpRow } from './options.js'

/** Settings from the command line: `argv`, else the process's own. */
export function fromFlags(options: FlagOptions = {}): Source {
  return flagSource(options)
}

/** `more` are the rows of help for flags that the caller has taken out of the command line. */
export function flagSource(options: FlagOptions, more: readonly HelpRow[] = []): Source {
  checkOptionNames('fromFlags', options, ['name', 'strict', 'help', 'prefix', 'parser'])
  const { name = 'flags' } = options
  return {
    name,
    reads: { names: 'flags', prefix: options.prefix },
    load(context) {
      const argv = context.argv ?? nodeProcess.argv?.slice(2) ?? []
      const help = () => helping.helpText(context, options, more)
      if (options.help && (argv.includes('--help') || argv.includes('-h')))
        helping.exitIfHelpIsAsked(argv, options, context, help)
      const readInput = () => textOfValue(readStandardInput(context), { source: name })
      return {
        values: {},
        text: true,
        bind: (_values, keys) => ({ ...bindFlags(argv, { ...options, name, context, readInput }, keys), help }),
      }
    },
  }
}
