import { failure } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import { namesIn } from '../schema/field.js'
import type { Schema } from '../schema/schema.js'
import { declaredNames, keysSpeltLike } from '../schema/spelling.js'
import type { Host, Keyring } from '../sources/host.js'
import { prefixOf } from '../sources/names/spell.js'
import type { LoadOptions, ProfileSearch } from './definition.js'
import * as searching from './profile-search.js'

export interface Profiles {
  profiles: readonly string[]
  /** `<NAME>_PROFILE`, if that is what named them. */
  profileVariable?: string
  /** What looked wrong in the option. */
  profileWarnings?: readonly Issue[]
}

type Options = Keyring & Pick<LoadOptions, 'name' | 'profile'> & { host: Host }

export function findProfiles(options: Options, schema: Schema | undefined): Profiles {
  const { name, profile, env } = options
  if (typeof profile === 'string' || Array.isArray(profile)) return { profiles: toProfiles(profile) }
  if (profile) {
    const { found, warnings } = searching.searchProfile(profile as ProfileSearch, options)
    return { profiles: toProfiles(found), profileWarnings: warnings }
  }
  const named = name && env[`${prefixOf(name)}PROFILE`]
  const variable = named && profileVariableOf(name, schema)
  return variable ? { profiles: toProfiles(named), profileVariable: variable } : { profiles: toProfiles(env.NODE_ENV) }
}

/** `<NAME>_PROFILE`, unless the schema has a key that answers to it. */
export function profileVariableOf(name: string | undefined, schema: Schema | undefined): string | undefined {
  const variable = `${prefixOf(name)}PROFILE`
  const isKey =
    keysSpeltLike(schema?.root.fields ?? {}, 'profile').length > 0 ||
    declaredNames(schema?.root).variables.has(variable)
  return name && !isKey ? variable : undefined
}

function toProfiles(names: string | readonly string[] | undefined): readonly string[] {
  const profiles = new Set<string>()
  for (const name of namesIn(names).join().split(',')) {
    // A profile becomes part of file names, and must not lead out of their folder.
    const profile = name.trim()
    if (profile.includes('/') || profile.includes('\\') || profile.includes('\n') || profile.includes('\0')) {
      const message = "a profile's name cannot hold a slash or a line break"
      throw failure({ code: 'invalid', message, hint: 'use a word, such as production' })
    }
    if (profile) profiles.add(profile)
  }
  return Object.freeze([...profiles])
}
