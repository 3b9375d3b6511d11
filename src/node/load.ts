import type { Loaders } from '../runtime/loaders.js'
import { createLoaders } from '../runtime/start.js'
import { nodePlatform } from './platform.js'

const loaders = /* @__PURE__ */ createLoaders(nodePlatform)

/** Reads the sources, validates the result, and gives the configuration. Rejects with a `ConfigError`. */
export const loadConfig: Loaders['loadConfig'] = loaders.loadConfig

/** The same as `loadConfig`, for sources that need no waiting. Throws a `ConfigError`. */
export const loadConfigSync: Loaders['loadConfigSync'] = loaders.loadConfigSync

/** The values that `public` lists, without asking for the others. It runs neither `check` nor `derive`. */
export const loadPublic: Loaders['loadPublic'] = loaders.loadPublic
