import { readDocument } from '../formats/index.js'
import { failure } from '../report/error.js'
import { DEFAULT_LIMITS, type Limits } from '../report/limits.js'
import { checkOptionNames } from '../report/options.js'
import { compileSchema } from '../schema/compile.js'
import type { Schema } from '../schema/schema.js'
import type { Key } from '../secrets/cipher.js'
import { formatOfFile } from '../sources/files/find.js'
import { resolvePath } from '../sources/files/paths.js'
import { type FileContext, missing, originOfFile, readBytes, statOf } from '../sources/files/read.js'
import type { Prefixes } from '../sources/source.js'
import * as computed from '../sources/variables/computed.js'
import type { AnyDefinition, LoadOptions } from './definition.js'
import { findProfiles, type Profiles } from './profiles.js'

/** A definition with its overrides and defaults applied, and its schema compiled. */
export interface Setup extends Omit<AnyDefinition, 'schema' | 'limits'>, Profiles, FileContext {
  schema: Schema | undefined
  cwd: string
  env: NonNullable<LoadOptions['env']>
  limits: Limits
  /** The store sets them, once it knows its sources. */
  prefixes: Prefixes
  /** The encryption keys, once something has needed them. */
  keys?: readonly Key[]
}

export function createSetup(definition: AnyDefinition = {}, overrides: LoadOptions = {}): Setup {
  const given = Object.entries(overrides).filter(([, value]) => value !== undefined)
  const options = { ...definition, ...Object.fromEntries(given) } as AnyDefinition
  checkOptions(options, overrides)
  const cwd = resolvePath(process.cwd(), options.cwd ?? '.')
  const limits = { ...DEFAULT_LIMITS, ...definition.limits, ...overrides.limits }
  const base = { ...options, cwd, limits, env: environmentOf(options), dependOn() {} }
  // Every conventional file is optional, so a misspelt folder would give the defaults in silence.
  if (options.cwd !== undefined && !statOf(cwd, base)?.isDirectory()) {
    throw failure({
      code: 'source',
      message: `the option cwd names ${cwd}, which is no folder`,
      hint: 'correct the path',
    })
  }
  const readFile = (file: string) => {
    const path = resolvePath(cwd, file)
    const bytes = readBytes(path, base)
    if (!bytes) throw missing(path, base)
    const { parsers } = options
    return readDocument(bytes, {
      format: formatOfFile(path, { parsers }),
      parsers,
      limits,
      origin: originOfFile(path, base),
    })
  }
  const schema = options.schema && compileSchema(options.schema, { cwd, readFile })
  return { ...base, schema, prefixes: { variables: '', flags: '' }, ...findProfiles(base, schema) }
}

function environmentOf(options: AnyDefinition): Setup['env'] {
  const env = options.env ?? process.env
  if (!env.VARVE_COMPUTED) return env
  return computed.withoutComputed(env)
}

const OPTIONS =
  'name schema sources profile unknown check derive secrets parsers watch onWarning cwd env argv local encryptionKeys limits'

function checkOptions(options: AnyDefinition, overrides: object): void {
  const fixed = ['schema', 'derive'].find((option) => option in overrides)
  if (fixed)
    throw failure({ code: 'schema', message: `${fixed} cannot be overridden`, hint: 'put it in the definition' })
  if (![undefined, 'warn', 'error', 'allow'].includes(options.unknown)) {
    throw failure({ code: 'schema', message: "the option unknown must be 'warn', 'error' or 'allow'" })
  }
  if (options.argv !== undefined && !Array.isArray(options.argv)) {
    throw failure({ code: 'schema', message: 'the option argv must be a list', hint: 'pass process.argv.slice(2)' })
  }
  if (options.secrets !== undefined && !Array.isArray(options.secrets)) {
    throw failure({ code: 'schema', message: 'the option secrets must be a list', hint: "write ['db.pin']" })
  }
  for (const [limit, most] of Object.entries(options.limits ?? {})) {
    checkOptionNames('limits', { [limit]: most }, Object.keys(DEFAULT_LIMITS))
    if (typeof most !== 'number' || !(most >= 0))
      throw failure({ code: 'schema', message: `the option limits.${limit} must be a number` })
  }
  checkOptionNames('the definition', options, OPTIONS.split(' '))
}
