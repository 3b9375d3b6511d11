// The platform of `varve/core`, which needs nothing of Node's. What it lacks is an issue that says where to get it.
import { failure } from '../report/error.js'
import type { IssueCode } from '../report/issue.js'
import { fromEnv } from '../sources/variables/env.js'
import { mapLeaves } from '../tree/tree.js'
import type { Loaders } from './loaders.js'
import type { Platform } from './runtime.js'
import { createLoaders } from './start.js'

function lacks(what: string, code: IssueCode = 'source'): never {
  throw failure({ code, message: `${what}, which varve/core leaves out`, hint: "import from 'varve' instead" })
}

const portablePlatform: Platform = {
  host: {
    requireFolder() {},
    readValue: () => lacks('needs to read a file'),
    exists: () => lacks('the option profile needs to read a file'),
    readSchema: () => lacks('the schema needs to read a file', 'schema'),
    decrypt: () => lacks('needs decryption', 'decrypt'),
    stringify(values, format) {
      if (format !== 'json') lacks(`stringify needs the format ${format}`)
      const printable = mapLeaves(values, (leaf) => (typeof leaf === 'bigint' ? String(leaf) : leaf))
      return `${JSON.stringify(printable, null, 2)}\n`
    },
  },
  defaultSources: ({ argv }) => (argv?.length ? lacks('the option argv needs flags') : fromEnv()),
  save: async () => lacks('this needs save'),
  history: async () => lacks('this needs a history'),
  rollback: async () => lacks('this needs a history'),
  instances: async () => lacks('this needs reports of instances'),
  startReporting() {},
}

const loaders = /* @__PURE__ */ createLoaders(portablePlatform)

/** Reads the sources, by default the environment, and validates the result. Rejects with a `ConfigError`. */
export const loadConfig: Loaders['loadConfig'] = loaders.loadConfig

/** The same as `loadConfig`, for sources that need no waiting. Throws a `ConfigError`. */
export const loadConfigSync: Loaders['loadConfigSync'] = loaders.loadConfigSync

/** The values that `public` lists, without asking for the others. It runs neither `check` nor `derive`. */
export const loadPublic: Loaders['loadPublic'] = loaders.loadPublic
