import { failure } from '../../report/error.js'
import type { Origin } from '../../report/issue.js'
import { prefixOf, wholePrefix } from '../names/spell.js'
import type { Layer, SourceContext } from '../source.js'
import { bindVariables, type VariableSource } from './bind.js'
import * as letterCase from './letter-case.js'
import type { VariableRules } from './target.js'

export interface VariableOptions {
  /** What the names start with. Default: the definition's `name` in capitals. `''` is no prefix. */
  prefix?: string
  /** Takes every variable under its own name too. */
  all?: boolean
  /** Takes every variable that has the prefix, and no other: `APP_REGION` is `REGION` unless a known key fits. */
  strip?: boolean
}

type Variables = Readonly<Record<string, string | undefined>>

/** Makes a layer of flat names into one whose names are matched to keys as variables. */
export function asVariables(
  layer: Layer,
  rules: Omit<VariableRules, 'prefix'> & VariableOptions,
  context: SourceContext,
): Layer {
  const ownPrefix = prefixOf(context.name)
  const { prefix = ownPrefix || (context.schema ? '' : undefined) } = rules
  const originOf = (name: string): Origin => ({
    source: layer.name ?? 'env',
    ...layer.locate?.([name]),
    variable: name,
  })
  // Binding runs again whenever a layer beneath changes, which is no reason to read a file again.
  const secrets = new Map<string, { text: string; file: string }>()
  const source: VariableSource = {
    ...rules,
    prefix: prefix && wholePrefix(prefix),
    reserved: ['VARVE_KEY', 'VARVE_KEY_FILE', ...(ownPrefix ? [`${ownPrefix}PROFILE`, `${ownPrefix}CONFIG`] : [])],
    limits: context.limits,
    originOf,
    isSecret: (path, value) => layer.secret === true || context.isSecret(path, value),
    readSecret(given) {
      if (layer.isRemote && !layer.interpolate) {
        const hint = 'give the value itself, or trust the store with interpolate: true'
        throw failure({ code: 'source', message: 'is not read from a file that remote data names', hint })
      }
      if (layer.interpolate && given.includes('${')) {
        const hint = 'write the path out; ~ is the home folder'
        throw failure({ code: 'source', message: "has a reference in its file's path, which is not expanded", hint })
      }
      const secret = secrets.get(given) ?? context.host.readValue(given, context)
      secrets.set(given, secret)
      return secret
    },
  }
  return {
    ...layer,
    text: true,
    variables: rules.ignoresCase ? letterCase.ignoreCase(layer.values as Variables) : (layer.values as Variables),
    locate: ([name]) => (name === undefined ? layer.locate?.([]) : originOf(String(name))),
    bind: (values, keys) => bindVariables(values, source, keys),
  }
}
