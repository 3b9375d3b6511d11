import { at, type Snapshot, toVariables } from '../../internal.js'
import { leafFields, namesIn } from '../../schema/field.js'
import { variableFor } from '../../sources/names/spell.js'
import { isSystemVariable } from '../../sources/variables/system.js'
import type { Segment } from '../../tree/path.js'
import { isTree, put, valueAt } from '../../tree/tree.js'

export type Variables = Record<string, string | undefined>

/** An environment with each value under every name that would set it. `isSparing` leaves out names that nobody chose. */
export function withValues(inherited: Variables, snapshot: Snapshot, values: unknown, isSparing = false): Variables {
  const { setup, layers } = snapshot
  const root = setup.schema?.root
  const env = { ...inherited }
  const given = new Set<string>()
  const give = (name: string, text: string | undefined): void => {
    if (text === undefined) return
    put(env, findSpelling(env, name), text)
    given.add(name)
  }
  const textAt = (path: readonly Segment[]) => toText(snapshot, path, valueAt(values, path))
  // A key named `path` or `home` is not meant to replace the system's own variable.
  const isFree = (name: string) => !isSystemVariable(name) || valueAt(values, [name]) !== undefined
  const named = toVariables(snapshot, [], isSparing && !root ? withoutVariables(snapshot, values) : values)
  for (const [name, text] of Object.entries(named)) if (isFree(name)) give(name, text)

  for (const { path, field } of leafFields(root)) {
    const declared = namesIn(field.options.env)
    if (declared.length === 0) continue
    const prefix = setup.prefixes.variables
    const usual = prefix && !isSparing ? [variableFor(path, undefined, prefix) as string] : []
    for (const name of [...usual.filter((name) => !given.has(name)), ...declared]) give(name, textAt(path))
  }
  for (const { binding, loaded } of layers.filter(({ loaded }) => loaded.layer.variables)) {
    for (const { name, path, literal } of binding?.assignments ?? []) {
      // A program may refuse to get both `PASSWORD` and `PASSWORD_FILE`.
      if (literal && name.endsWith('_FILE') && given.has(name.slice(0, -'_FILE'.length)))
        delete env[findSpelling(env, name)]
      // The name by which a .env file or a mapping knows the key is the one that the program reads.
      else if (!literal && !given.has(name) && !(findSpelling(env, name) in env))
        give(name, textAt([...(loaded.layer.at ?? []), ...path]))
    }
  }
  return env
}

/** The name under which an environment has a variable, or would get it. Windows ignores letter case. */
export function findSpelling(env: Variables, name: string): string {
  if (process.platform !== 'win32') return name
  return Object.keys(env).find((other) => other.toUpperCase() === name.toUpperCase()) ?? name
}

/** A key's value as one variable. A group has no such text, since each of its keys has a variable of its own. */
export function toText(snapshot: Snapshot, path: readonly Segment[], value: unknown): string | undefined {
  if (isTree(value) && (at(snapshot, path).field?.kind ?? 'group') === 'group') return undefined
  return Object.values(toVariables(snapshot, path, value))[0]
}

/** With no schema each variable is a key, which needs no second name. */
function withoutVariables(snapshot: Snapshot, values: unknown): unknown {
  const isVariable = (key: string) => Object.hasOwn(at(snapshot, [key]).winner?.layer.loaded.layer.variables ?? {}, key)
  return Object.fromEntries(Object.entries(values as object).filter(([key]) => !isVariable(key)))
}
