import { checkOptionNames } from '../../report/options.js'
import type { Source, SourceContext } from '../source.js'
import { asVariables, type VariableOptions } from './layer.js'
import type { VariableRules } from './target.js'

export interface EnvOptions extends VariableOptions {
  name?: string
}

/** Gives the names that `custom-environment-variables` maps, if there is such a file. */
export type Mapping = (context: SourceContext) => VariableRules['mapped']

/** Settings from the environment. */
export function fromEnv(options: EnvOptions = {}): Source {
  checkOptionNames('fromEnv', options, ['name', 'prefix', 'all', 'strip'])
  return envSource(options)
}

export function envSource({ name = 'env', prefix, all, strip }: EnvOptions, mapping?: Mapping): Source {
  return {
    name,
    reads: { names: 'variables', prefix },
    load(context) {
      const ignoresCase = globalThis.process?.platform === 'win32'
      const rules = { prefix, all, strip, ignoresCase, mapped: mapping?.(context), isEnvironment: true }
      return asVariables({ name, values: { ...context.env } }, rules, context)
    },
  }
}
