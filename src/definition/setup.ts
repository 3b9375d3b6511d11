import { failure } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import { DEFAULT_LIMITS, type Limits } from '../report/limits.js'
import { compileSchema } from '../schema/compile.js'
import type { Schema } from '../schema/schema.js'
import { resolvePath } from '../sources/files/paths.js'
import type { Host, Keyring } from '../sources/host.js'
import type { Prefixes } from '../sources/source.js'
import * as computed from '../sources/variables/computed.js'
import type { AnyDefinition, LoadOptions } from './definition.js'
import * as checking from './options.js'
import { findProfiles, type Profiles } from './profiles.js'
import * as reviewing from './review.js'

/** A definition with its overrides and defaults applied, and its schema compiled. */
export interface Setup
  extends Omit<AnyDefinition, 'schema' | 'limits' | 'env' | 'cwd' | 'encryptionKeys'>,
    Profiles,
    Keyring {
  host: Host
  schema: Schema | undefined
  limits: Limits
  /** What seems amiss in the definition. */
  warnings: readonly Issue[]
  /** The runtime sets them, once it knows its sources. */
  prefixes: Prefixes
  /** No resolver is asked. */
  offline?: boolean
  /** The load is that of `varve check`, so no last good copy may stand in for invalid values. */
  isCheck?: boolean
  /** Only the keys that `public` lists have to be valid. */
  onlyPublic?: boolean
}

// Each of these is checked where it is used, so a definition that has no others need not load `checkOptions`.
const SIMPLE_OPTIONS =
  ' name schema sources profile check derive parsers watch onWarning cwd env local encryptionKeys exitOnError '

export function createSetup(host: Host, definition: AnyDefinition = {}, overrides: LoadOptions = {}): Setup {
  const options: Record<string, unknown> & AnyDefinition = { ...definition }
  for (const [name, value] of Object.entries(overrides)) if (value !== undefined) options[name] = value
  let isSimple = !('schema' in overrides || 'derive' in overrides)
  for (const name in options)
    isSimple &&= SIMPLE_OPTIONS.includes(` ${name} `) || (name === 'argv' && Array.isArray(options.argv))
  if (!isSimple) checking.checkOptions(options, overrides)

  const env = (options.env ?? globalThis.process?.env ?? {}) as Setup['env']
  const base = {
    ...options,
    host,
    cwd: findFolder(options.cwd),
    limits: { ...DEFAULT_LIMITS, ...definition.limits, ...overrides.limits },
    env,
    dependOn() {},
  }
  if (env.VARVE_COMPUTED) base.env = computed.withoutComputed(env, base, overrides)
  // Every conventional file is optional, so a misspelt folder would give the defaults in silence.
  if (options.cwd !== undefined) host.requireFolder(base.cwd, base)
  const schema =
    options.schema && compileSchema(options.schema, { cwd: base.cwd, readFile: (file) => host.readSchema(file, base) })
  const warnings = schema && (options.secrets || options.resolvers) ? reviewing.reviewSecrets(options, schema.root) : []
  return { ...base, schema, warnings, prefixes: { variables: '', flags: '' }, ...findProfiles(base, schema) }
}

function findFolder(cwd = '.'): string {
  try {
    return resolvePath('', cwd)
  } catch (error) {
    if ((error as { code?: string }).code !== 'ENOENT') throw error
    const hint = 'start the program again from a folder that exists, or give an absolute cwd'
    throw failure({ code: 'source', message: "the process's working folder has been deleted", hint })
  }
}
