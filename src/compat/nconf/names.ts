import * as mask from '../../report/mask.js'
import { put, type Tree } from '../../tree/tree.js'
import { parseValue } from './keys.js'
import { type NameAt, type Trace, traces } from './traces.js'
import type { NamedStore } from './types.js'

/** A variable or flag: the key that it gives, its value, and what the person typed. */
interface Entry {
  key: string
  value: unknown
  nameAt: NameAt
}

/** The entries after the store's `transform`, which may change or drop each. Of two with one key, the later wins. */
export function transformEntries({ transform }: NamedStore, entries: readonly Entry[]): Entry[] {
  const byKey: Record<string, Entry> = {}
  for (const entry of entries) {
    const result = transform ? transform({ key: entry.key, value: entry.value }) : entry
    if (!result) continue
    if (!result.key) {
      const shown = mask.scrubber([String(entry.value)])(String(JSON.stringify(result)))
      const error = new Error(`Transform function passed to store returned an invalid format: ${shown}`)
      throw Object.assign(error, { name: 'RuntimeError' })
    }
    put(byKey, String(result.key), transform ? { ...entry, key: String(result.key), value: result.value } : entry)
  }
  return Object.values(byKey)
}

/** Writes entries to a store and notes their names. The store is read-only afterwards, whatever it was before. */
export function takeEntries(store: NamedStore, entries: readonly Entry[]): Tree {
  const { separator, parseValues } = store
  const names: Trace['names'] = new Map()
  store.readOnly = false
  try {
    for (const entry of entries) {
      const key = separator ? entry.key.split(separator).join(':') : entry.key
      store.set(key, parseValues ? parseValue(entry.value) : entry.value)
      names.set(key, entry.nameAt)
    }
  } finally {
    store.readOnly = true
  }
  traces.set(store, { names })
  return store.store
}
