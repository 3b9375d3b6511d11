import { failure } from '../report/error.js'
import { DEFAULT_LIMITS } from '../report/limits.js'
import { checkOptionNames } from '../report/options.js'
import { isTree } from '../tree/tree.js'
import type { AnyDefinition } from './definition.js'

const NAMES = Object.keys({
  ...{ name: 0, schema: 0, sources: 0, profile: 0, unknown: 0, check: 0, derive: 0, secrets: 0, parsers: 0, watch: 0 },
  ...{ onWarning: 0, cwd: 0, env: 0, argv: 0, local: 0, encryptionKeys: 0, limits: 0 },
  ...{ resolvers: 0, encryptTo: 0, public: 0, exitOnError: 0 },
} satisfies Record<keyof AnyDefinition, 0>)

/** Refuses options that are misspelt or of the wrong kind, where no compiler has looked. */
export function checkOptions(options: AnyDefinition, overrides: object): void {
  const fixed = ['schema', 'derive'].find((option) => option in overrides)
  if (fixed) refuse(`${fixed} cannot be overridden`, 'put it in the definition')
  if (![undefined, 'warn', 'error', 'allow'].includes(options.unknown))
    refuse("the option unknown must be 'warn', 'error' or 'allow'")
  requireList('argv', options.argv, 'pass process.argv.slice(2)')
  requireList('secrets', options.secrets, "write ['db.pin']")
  requireList('public', options.public, "write ['apiUrl']")
  for (const [limit, most] of Object.entries(options.limits ?? {})) {
    checkOptionNames('limits', { [limit]: most }, Object.keys(DEFAULT_LIMITS))
    if (typeof most !== 'number' || !(most >= 0)) refuse(`the option limits.${limit} must be a number`)
  }
  if (options.resolvers !== undefined && !isTree(options.resolvers))
    refuse('the option resolvers must be an object', "write { pass: commandResolver(['pass', 'show']) }")
  for (const [scheme, resolver] of Object.entries(options.resolvers ?? {})) {
    if (!/^[a-z][a-z\d+.-]*$/i.test(scheme)) refuse(`resolvers has ${scheme}, which is no scheme`, 'leave out the ://')
    if (typeof resolver !== 'function') refuse(`the resolver for ${scheme} must be a function`)
  }
  // A key that decrypts must not stay unnoticed in a file that is committed.
  if (
    Object.values(isTree(options.encryptTo) ? options.encryptTo : [options.encryptTo]).some(
      (key) => key && !String(key).trim().startsWith('varve-public-'),
    )
  )
    refuse(
      'the option encryptTo needs a public key, which starts with varve-public-',
      'if it holds a key that decrypts and was committed, make a new pair and run `varve rotate`',
    )
  checkOptionNames('the definition', options, NAMES)
}

function requireList(name: string, value: unknown, hint: string): void {
  if (value !== undefined && !Array.isArray(value)) refuse(`the option ${name} must be a list`, hint)
}

function refuse(message: string, hint?: string): never {
  throw failure({ code: 'schema', message, ...(hint && { hint }) })
}
