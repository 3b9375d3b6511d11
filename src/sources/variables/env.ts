import { nodeProcess } from '../../platform/builtin.js'
import { checkOptionNames } from '../../report/options.js'
import { isContainer, type Tree } from '../../tree/tree.js'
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
      const ignoresCase = nodeProcess.platform === 'win32'
      const rules = { prefix, all, strip, ignoresCase, mapped: mapping?.(context), isEnvironment: true }
      const values: Tree = { ...context.env }
      // A Worker's bindings also hold services and databases, which are no settings.
      for (const key in context.env === globalThis.process?.env ? {} : values) {
        if (Object(values[key]) === values[key] && !isContainer(values[key])) delete values[key]
      }
      return asVariables({ name, values }, rules, context)
    },
  }
}
