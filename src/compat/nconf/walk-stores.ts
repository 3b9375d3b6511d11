import { combine } from './combine.js'
import { isBranch, isObject } from './keys.js'
import type { Callback, Store } from './types.js'

const CHANGES = ['set', 'clear', 'merge', 'reset']

/** The value of the first store that has one. Objects are merged with those beneath, down to the first other value. */
export function read(stores: readonly Store[], key: string | undefined): unknown {
  let found: Found | undefined
  for (const store of stores) {
    const value = store.get(key)
    if (isBranch(value)) found = noting(found, store, value)
    else if (value !== undefined) return found ? merged(found) : value
  }
  return found && merged(found)
}

/** As `read`. A store whose `get` takes a callback is waited for. */
export function readAsync(stores: readonly Store[], key: string | undefined, callback: Callback): void {
  let found: Found | undefined
  const ask = (index: number): unknown => {
    const store = stores[index]
    if (!store) return callback(null, found && merged(found))
    return invoke(store, 'get', [key], (error, value) => {
      if (error) return callback(error)
      if (isBranch(value)) found = noting(found, store, value)
      else if (value !== undefined) return callback(null, found ? merged(found) : value)
      return ask(index + 1)
    })
  }
  ask(0)
}

/** Calls a method of the first store that answers, or with a callback of all. A change skips the read-only ones. */
export function callStores(stores: readonly Store[], action: string, args: unknown[], callback?: Callback): unknown {
  const writable = CHANGES.includes(action) ? stores.filter((store) => !store.readOnly) : stores
  if (typeof callback === 'function') {
    const tasks = writable.map((store) => (done: Callback) => invoke(store, action, args, done))
    return inParallel(tasks, (error) => (error ? callback(error) : (callback as () => void)()))
  }
  for (const store of writable) {
    const answer = store[action](...args)
    if (answer !== undefined) return answer
  }
  return undefined
}

/** Loads the stores, which are given lowest first, and merges what they hold. */
export function loadAll(stores: readonly Store[], callback?: Callback): unknown {
  const merge = (trees: unknown[]) => combine(trees, !stores.some(isSaved))
  if (!callback) {
    return merge(stores.map((store) => (store.loadSync ? store.loadSync() : raise(lacks(store, 'loadSync')))))
  }
  const tasks = stores.map((store) => (done: Callback) => {
    if (store.loadSync) done(null, store.loadSync())
    else if (store.load) store.load(done)
    else done(lacks(store, 'load'))
  })
  return inParallel(tasks, (error, trees) => (error ? callback(error) : callback(null, merge(trees))))
}

/** Saves each store that can be saved, in turn, and merges what they answer. */
export function saveAll(stores: readonly Store[], value: unknown, callback?: Callback): unknown {
  if (!callback) return combine(stores.map((store) => store.saveSync?.()).filter(isObject))
  const trees: unknown[] = []
  const save = (index: number): unknown => {
    const store = stores[index]
    if (!store) return callback(null, combine(trees.filter(isObject)))
    const next: Callback = (error, tree) => {
      if (error) return callback(error)
      trees.push(tree)
      return save(index + 1)
    }
    return store.save ? store.save(value, next) : next(null, store.saveSync?.())
  }
  return void save(0)
}

/** Starts every task, and calls back once: at the first error, or with all results in order. */
export function inParallel(tasks: readonly ((done: Callback) => unknown)[], callback: Callback): void {
  const results: unknown[] = []
  let waiting = tasks.length
  if (waiting === 0) callback(null, results)
  for (const [index, task] of tasks.entries()) {
    task((error, result) => {
      if (waiting === 0) return
      results[index] = result
      waiting = error ? 0 : waiting - 1
      if (waiting === 0) callback(error || null, results)
    })
  }
}

/** The objects met on the way down, lowest first. */
interface Found {
  trees: unknown[]
  isSaved: boolean
}

function noting(found: Found | undefined, store: Store, tree: unknown): Found {
  return { trees: found ? [tree, ...found.trees] : [tree], isSaved: found?.isSaved || isSaved(store) }
}

function merged({ trees, isSaved }: Found): unknown {
  return combine(trees, !isSaved)
}

function isSaved(store: Store): boolean {
  return Boolean(store.save || store.saveSync)
}

/** A method is asynchronous if it declares one more parameter than it is given. */
function invoke(store: Store, action: string, args: unknown[], callback: Callback): void {
  if (store[action].length > args.length) store[action](...args, callback)
  else callback(null, store[action](...args))
}

function lacks(store: Store, method: string): Error {
  return new Error(`nconf store ${store.type} has no ${method}() method`)
}

function raise(error: Error): never {
  throw error
}
