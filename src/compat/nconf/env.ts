import { kindOf } from '../clone.js'
import { legacyClass } from './legacy-class.js'
import { Memory } from './memory.js'
import { takeEntries, transformEntries } from './names.js'
import type { EnvStore, IOptions } from './types.js'

/** A store of `process.env`. In place of options it takes a separator, or a list of the variables to read. */
export const Env = legacyClass<EnvStore, [options?: IOptions | string | RegExp | string[]]>(
  function Env(given) {
    const options: IOptions =
      typeof given === 'string' || given instanceof RegExp
        ? { separator: given }
        : Array.isArray(given)
          ? { whitelist: given }
          : given || {}
    Memory.call(this, options)
    this.type = 'env'
    this.readOnly = options.readOnly === undefined ? true : options.readOnly
    this.whitelist = options.whitelist || []
    this.separator = options.separator || ''
    this.lowerCase = options.lowerCase || false
    this.transform = options.transform || false
    if (kindOf(options.match) === 'RegExp') this.match = options.match
  },
  {
    loadSync() {
      this.loadEnv()
      return this.store
    },

    loadEnv() {
      const { match, whitelist, lowerCase } = this
      // No option sets the prefix: a program has to put it on the store.
      const prefix = (!lowerCase && this.prefix) || ''
      const isListed = (key: string) => Boolean(whitelist.length) && whitelist.includes(key)
      const isWanted = (key: string) => (match ? key.match(match) : !whitelist.length) || isListed(key)
      const entries = Object.entries(process.env).flatMap(([variable, value]) => {
        const key = lowerCase ? variable.toLowerCase() : variable.slice(prefix.length)
        return variable.startsWith(prefix) ? { key, value, nameAt: () => ({ variable }) } : []
      })
      return takeEntries(
        this,
        transformEntries(this, entries).filter(({ key }) => isWanted(key)),
      )
    },
  },
  Memory,
)
