import { merge } from '../merge/merge.js'
import { createStack } from '../merge/stack.js'
import { failure } from '../report/error.js'
import { frozenCopy } from '../tree/freeze.js'
import { isTree, type Tree } from '../tree/tree.js'
import type { AnyDefinition } from './definition.js'
import { mergeSchemas } from './merge-schemas.js'
import { checkOptions } from './options.js'

type Combiners = {
  [Name in keyof AnyDefinition]: (
    base: NonNullable<AnyDefinition[Name]>,
    more: NonNullable<AnyDefinition[Name]>,
  ) => AnyDefinition[Name]
}

const addUp = (base: readonly string[], more: readonly string[]) => [...new Set([...base, ...more])]
const byKey = <Options extends object>(base: Options, more: Options) => ({ ...base, ...withoutUndefined(more) })

/** The options that are combined where both definitions have them. Any other is replaced. */
const COMBINERS: Combiners = {
  schema: mergeSchemas,
  secrets: addUp,
  public: addUp,
  resolvers: byKey,
  parsers: byKey,
  limits: byKey,
  check: (base, more) => (values) => {
    const answers = [base(values) ?? [], more(values) ?? []]
    // An answer that is no list is passed on as it is, for the engine to refuse.
    return answers.find((answer) => !Array.isArray(answer)) ?? answers.flat()
  },
  derive: (base, more) => (values, context) => {
    const first = base(values, context) ?? {}
    if (!isTree(first)) return first
    const second = more(overlay(values, first), context) ?? {}
    return isTree(second) ? overlay(first, second) : second
  },
}

export function mergeDefinitions(base: AnyDefinition, more: AnyDefinition): AnyDefinition {
  for (const definition of [base, more]) requireDefinition(definition)
  const merged: Tree = { ...base, ...withoutUndefined(more) }
  for (const name of Object.keys(COMBINERS) as (keyof Combiners)[]) {
    if (base[name] && more[name]) merged[name] = COMBINERS[name]?.(base[name] as never, more[name] as never)
  }
  return merged
}

function requireDefinition(given: AnyDefinition): void {
  if (!isTree(given))
    throw failure({
      code: 'schema',
      message: 'extendConfig needs two definitions',
      hint: 'write extendConfig(base, { schema: { ... } }), where base comes from defineConfig',
    })
  checkOptions(given, {})
}

function overlay(under: Tree, over: Tree): Tree {
  return frozenCopy(merge(createStack(undefined, [frozenCopy(over)], under)), under) as Tree
}

function withoutUndefined(options: object): Tree {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined))
}
