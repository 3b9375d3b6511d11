import type { Issue, Origin } from '../../report/issue.js'
import { declaredNames } from '../../schema/spelling.js'
import type { KnownKeys } from '../source.js'
import { targetsOf, type VariableRules } from './target.js'

type Variables = Readonly<Record<string, string | undefined>>

/** A name in the letter case that it would have to have to be read. What follows the prefix may be a map's key. */
export function respell(name: string, { prefix, mapped }: VariableRules, keys: KnownKeys): string {
  const upper = name.toUpperCase()
  const known = [...declaredNames(keys.schema).variables.keys(), ...(mapped?.keys() ?? [])]
  if (known.includes(name)) return name
  const spelt = known.find((each) => each.toUpperCase() === upper)
  if (spelt || !prefix || !upper.startsWith(prefix.toUpperCase())) return spelt ?? name
  return prefix + name.slice(prefix.length).replace(/_file$/i, '_FILE')
}

/** Everywhere but on Windows `shop_port` is another variable than `SHOP_PORT`. */
export function findWrongCase(name: string, rules: VariableRules, keys: KnownKeys, origin: Origin): Issue[] {
  const spelt = respell(name, rules, keys)
  if (!targetsOf(spelt, rules, keys).some(({ isNew }) => !isNew)) return []
  const hint = `Did you mean ${spelt.includes('__') ? spelt : spelt.toUpperCase()}?`
  return [{ code: 'unknown', path: '', message: `${name} is not read, since its letter case differs`, origin, hint }]
}

/** The variables as Windows has them: any letter case finds one. */
export function ignoreCase(variables: Variables): Variables {
  const names = new Map(Object.keys(variables).map((name) => [name.toUpperCase(), name]))
  const find = (name: string | symbol) => (typeof name === 'string' && names.get(name.toUpperCase())) || name
  return new Proxy(variables, {
    get: (target, name) => Reflect.get(target, find(name)),
    getOwnPropertyDescriptor: (target, name) => Reflect.getOwnPropertyDescriptor(target, find(name)),
  })
}
