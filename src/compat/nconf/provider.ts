import { own } from '../../tree/tree.js'
import type { Loose } from '../loose.js'
import * as explaining from './explain.js'
import { assign } from './keys.js'
import { legacyClass } from './legacy-class.js'
import * as adapter from './source.js'
import type { Callback, IOptions, IStore, Provider as Methods, Store } from './types.js'
import { callStores, inParallel, loadAll, read, readAsync, saveAll } from './walk-stores.js'

/** Named stores in order of priority. */
export const Provider = legacyClass<Methods, [options?: IOptions]>(
  function Provider(options) {
    this.stores = {}
    this.sources = []
    this.init(options || {})
  },
  {
    argv(options, usage) {
      return this.add('argv', options, usage)
    },

    env(options?: Loose) {
      return this.add('env', options)
    },

    file(...args: Loose[]) {
      const [name, given] = args.length === 1 ? ['file', args[0]] : args
      const options = typeof given === 'string' ? { file: given } : (given ?? {})
      if (Object(options) === options) assign(options, 'type', 'file')
      return this.add(name, options)
    },

    defaults(options) {
      return this.add('defaults', asLiteral(options))
    },

    overrides(options) {
      return this.add('overrides', asLiteral(options))
    },

    use(name, options) {
      const store = own<Store>(this.stores, name)
      if (store && Object.entries(options || {}).every(([key, value]) => store[key] === value)) return this
      if (store) this.remove(name)
      return this.add(name, options)
    },

    add(name, options, usage) {
      const type = options?.type || name
      storeClass(String(type), type)
      const store = assign(this.stores, name, this.create(type, options || {}, usage))
      store.loadSync?.()
      return this
    },

    remove(name) {
      delete this.stores[name]
      return this
    },

    create(type, options, usage) {
      return new (storeClass(type.toLowerCase(), type))(options, usage)
    },

    init(options = {}) {
      const { type, store, stores, source, sources } = options
      if (type) this.add(type, options)
      else if (store) this.add(store.name || store.type, store)
      else for (const [name, each] of Object.entries<IOptions>(stores || {})) this.add(each.name || name, each)
      for (const [name, each] of Object.entries<IOptions>(source ? { source } : sources || {})) {
        this.sources.push(this.create(each.type || each.name || name, each))
      }
    },

    get(key?: Loose, callback?: Callback) {
      if (typeof key === 'function') return readAsync(storesOf(this), undefined, key)
      return callback ? readAsync(storesOf(this), key, callback) : this._execute('get', 1, key, callback)
    },

    any(...args: Loose[]) {
      const isList = Array.isArray(args[0])
      const callback: Callback | undefined = isList ? args[1] : typeof args.at(-1) === 'function' && args.pop()
      const keys: string[] = isList ? args[0] : args
      if (callback) return void firstTruthy(this, keys, callback)
      for (const key of keys) {
        const value = this._execute('get', 1, key, null)
        if (value) return value
      }
      return null
    },

    required(keys) {
      if (!Array.isArray(keys)) throw new Error('Incorrect parameter, array expected')
      const missing = keys.filter((key) => this.get(key) === undefined)
      if (missing.length > 0) throw new Error(`Missing required keys: ${missing.join(', ')}`)
      return true as Loose
    },

    set(key, value, callback) {
      return this._execute('set', 2, key, value, callback)
    },

    clear(key, callback) {
      return this._execute('clear', 1, key, callback)
    },

    reset(callback) {
      return this._execute('reset', 0, callback)
    },

    merge(...args: Loose[]) {
      const callback: Callback | undefined = typeof args.at(-1) === 'function' ? args.pop() : undefined
      const value = args.pop()
      const key = args.pop()
      return key ? this._execute('merge', 2, key, value, callback) : mergeAtRoot(this, value, callback)
    },

    load(callback) {
      const loadStores = () => loadAll(storesOf(this).reverse(), callback)
      if (this.sources.length === 0) return loadStores()
      // Sources are read once, and live on as one read-only store.
      const adopt = (store: unknown) => {
        this.use('sources', { type: 'literal', store })
        return loadStores()
      }
      const sources = this.sources.splice(0).reverse()
      if (!callback) return adopt(loadAll(sources))
      return loadAll(sources, (error, values) => (error ? callback(error) : adopt(values)))
    },

    save(value, callback) {
      if (!callback && typeof value === 'function') return saveAll(storesOf(this), null, value)
      return saveAll(storesOf(this), value, callback)
    },

    _execute(action, count, ...args) {
      const callback = typeof args.at(-1) === 'function' ? (args.pop() as Callback) : undefined
      if (action === 'get' && !callback) return read(storesOf(this), args[0] as string)
      return callStores(storesOf(this), action, args.slice(0, count), callback)
    },

    explain(key) {
      return explaining.explainKey(this, key)
    },

    toSource() {
      return adapter.providerSource(this)
    },
  },
)

/** The provider that is the module. Every provider finds store classes on it, so assigning one there registers it. */
export const shared = new Provider()

function storesOf(provider: Methods): Store[] {
  return Object.values(provider.stores)
}

function storeClass(name: string, type: string): new (...args: unknown[]) => IStore & Store {
  const found = name && (shared as Loose)[name.charAt(0).toUpperCase() + name.slice(1)]
  if (!found) throw new Error(`Cannot add store with unknown type: ${type}`)
  return found
}

// The type is written into the caller's object, and so shows among the values, as it does under nconf.
function asLiteral(options: IOptions | undefined): IOptions {
  const values = options || {}
  if (Object(values) !== values) return values
  if (!values.type) assign(values, 'type', 'literal')
  return values.type ? values : { ...values, type: 'literal' }
}

function firstTruthy(provider: Methods, [key, ...rest]: string[], callback: Callback): unknown {
  if (key === undefined) return callback(null, undefined)
  return provider.get(key, (error, value) => {
    if (error) callback(error)
    else if (value || rest.length === 0) callback(null, value)
    else firstTruthy(provider, rest, callback)
  })
}

function mergeAtRoot(provider: Methods, value: Loose, callback: Callback | undefined): unknown {
  if (typeof value !== 'object' || Array.isArray(value)) {
    const error = new Error('Cannot merge non-Object into top-level.')
    if (!callback) throw error
    return callback(error)
  }
  const tasks = Object.keys(value).map((key) => (done: Callback) => {
    return provider._execute('merge', 2, key, value[key], done)
  })
  return inParallel(tasks, (error) => callback?.(error))
}
