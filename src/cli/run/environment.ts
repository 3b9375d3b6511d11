import { profileVariableOf, type Runtime, type Snapshot } from '../../internal.js'
import { type Field, fieldsAlong } from '../../schema/field.js'
import { withNotes, withoutComputed } from '../../sources/variables/computed.js'
import type { Segment } from '../../tree/path.js'
import { mapLeaves } from '../../tree/tree.js'
import { Refusal } from '../failure.js'
import { findForeign, withDotenv } from './dotenv.js'
import { type Variables, withValues } from './variables.js'

export interface EnvironmentOptions {
  /** Every variable of the .env files is passed on, and keeps its text. */
  dotenv?: boolean
  /** The profiles that the command line chose. */
  profile?: readonly string[]
}

/** A program's environment: this process's own with the values in it, and notes that say which Varve has set. */
export function buildEnvironment(runtime: Runtime, { dotenv, profile }: EnvironmentOptions): Variables {
  const snapshot = runtime.snapshot as Snapshot
  const { setup } = snapshot
  const inherited = { ...withoutComputed(process.env, setup) }
  // A program that uses the definition too needs the same files.
  const profileVariable = setup.profile && profileVariableOf(setup.name, setup.schema)
  if (profileVariable && setup.profiles.length > 0) inherited[profileVariable] = setup.profiles.join()

  const fill = (values: unknown) => {
    const env = withValues(inherited, snapshot, values, dotenv)
    return dotenv ? withDotenv(env, inherited, runtime) : env
  }
  const env = fill(snapshot.values)
  for (const warning of dotenv ? findForeign(inherited, snapshot) : []) runtime.warn(warning)
  const plain = fill(withoutCustom(snapshot.converted, setup.schema?.root))
  for (const [name, text] of Object.entries(env))
    if (`${name}${text}`.includes('\0')) throw new Refusal(`${name} holds a NUL character, which no variable can`)
  const made = Object.keys(env).filter((name) => env[name] !== plain[name])
  return withNotes(inherited, env, made, setup, profile && setup.profiles.join())
}

/** A custom field's value is made from its input as a transform's is. */
function withoutCustom(value: unknown, root: Field | undefined): unknown {
  const isCustom = (path: readonly Segment[]) => fieldsAlong(root, path).some(({ kind }) => kind === 'custom')
  return mapLeaves(value, (leaf, path) => (isCustom(path) ? undefined : leaf))
}
