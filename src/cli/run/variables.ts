import type { Snapshot } from '../../internal.js'
import { profileVariableOf, toVariables } from '../../internal.js'
import { type Field, fieldsAlong, leafFields, namesIn } from '../../schema/field.js'
import { variableFor } from '../../sources/names/spell.js'
import { COMPUTED, withoutComputed } from '../../sources/variables/computed.js'
import { isSystemVariable } from '../../sources/variables/system.js'
import type { Segment } from '../../tree/path.js'
import { mapLeaves, put, valueAt } from '../../tree/tree.js'
import { Refusal } from '../failure.js'

/** The command's environment: this process's own, and each value under every name that would set it. */
export function environmentFor(snapshot: Snapshot): NodeJS.ProcessEnv {
  const env = withValues(snapshot, snapshot.values)
  const plain = withValues(snapshot, withoutCustom(snapshot.converted, snapshot.setup.schema?.root))
  const computed = Object.keys(env).filter((name) => env[name] !== plain[name])
  const inherited = withoutComputed(process.env)
  const notes = computed.map((name) => [name, env[name], inherited[name] ?? null])
  return computed.length > 0 ? { ...env, [COMPUTED]: JSON.stringify(notes) } : env
}

/** A custom field's value is made from its input as a transform's is. */
function withoutCustom(value: unknown, root: Field | undefined): unknown {
  const isCustom = (path: readonly Segment[]) => fieldsAlong(root, path).some(({ kind }) => kind === 'custom')
  return mapLeaves(value, (leaf, path) => (isCustom(path) ? undefined : leaf))
}

function withValues(snapshot: Snapshot, values: unknown): NodeJS.ProcessEnv {
  const { setup, layers } = snapshot
  const root = setup.schema?.root
  const env = { ...process.env }
  // No variable can hold an empty text or `null`, so a command that uses the definition too needs the same files.
  const profileVariable = setup.profile && profileVariableOf(setup.name, setup.schema)
  if (profileVariable && setup.profiles.length > 0) env[profileVariable] = setup.profiles.join()
  const variables = toVariables(snapshot, [], values)
  const given = new Set<string>()
  const give = (name: string, text: string | undefined): void => {
    if (text === undefined) return
    if (`${name}${text}`.includes('\0')) throw new Refusal(`${name} holds a NUL character, which no variable can`)
    put(env, name, text)
    given.add(name)
  }
  const textAt = (path: readonly Segment[]) => {
    const texts = Object.values(toVariables(snapshot, path, valueAt(values, path)))
    return texts.length === 1 ? texts[0] : undefined
  }
  // A key named `path` or `home` is not meant to replace the system's own variable.
  const isFree = (name: string) => !isSystemVariable(name) || valueAt(values, [name]) !== undefined
  for (const [name, text] of Object.entries(variables)) if (isFree(name)) give(name, text)

  for (const { path, field } of leafFields(root)) {
    const declared = namesIn(field.options.env)
    if (declared.length === 0) continue
    const prefix = setup.prefixes.variables
    const usual = prefix ? [variableFor(path, undefined, prefix) as string] : []
    for (const name of [...usual.filter((name) => !given.has(name)), ...declared]) give(name, textAt(path))
  }
  for (const { binding, loaded } of layers.filter(({ loaded }) => loaded.layer.variables)) {
    for (const { name, path, literal } of binding?.assignments ?? []) {
      // A program may refuse to get both `PASSWORD` and `PASSWORD_FILE`.
      if (literal && name.endsWith('_FILE') && given.has(name.slice(0, -'_FILE'.length))) delete env[name]
      // The name by which a .env file or a mapping knows the key is the one that the program reads.
      else if (!literal && !given.has(name) && !(name in env)) give(name, textAt([...(loaded.layer.at ?? []), ...path]))
    }
  }
  return env
}
