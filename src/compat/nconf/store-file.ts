// A file store as Varve reads and writes it, beside a program that goes on using the store.

import { failure } from '../../report/error.js'
import * as write from '../../sources/files/write.js'
import type { WriteContext } from '../../sources/source.js'
import { isEqual } from '../../tree/diff.js'
import { applyEdits, type Edit } from '../../tree/edit.js'
import { markerOf } from '../../tree/markers.js'
import { formatPath } from '../../tree/path.js'
import { entriesOf, type Tree, valueAt } from '../../tree/tree.js'
import { clone } from '../clone.js'
import { formats } from './formats.js'
import { traces } from './traces.js'
import type { Store } from './types.js'

const fs = process.getBuiltinModule('node:fs')
const { resolve } = process.getBuiltinModule('node:path')

/** The store itself while its file is unchanged, so that what the program has set stays. Else a copy that has read it. */
export function asOnDisk(store: Store): Store {
  const text = fs.existsSync(store.file) ? fs.readFileSync(store.file, 'utf8').replace(/^\uFEFF/, '') : undefined
  return text === traces.get(store)?.text ? store : readCopy(store)
}

/** Gives a store what its copy has read. */
export function adopt(store: Store, copy: Store): void {
  if (copy === store) return
  store.store = copy.store
  traces.set(store, traces.get(copy) ?? {})
}

/** Writes these edits and nothing else that the program has set, and makes them in the store too. */
export async function writeStore(store: Store, edits: readonly Edit[], context: WriteContext): Promise<void> {
  const marked = edits.find(({ value }) => holdsMarker(value))
  if (marked) {
    const message = 'cannot be saved to an nconf store: nconf.get does not know $unset, $replace or $append'
    throw failure({ code: 'conflict', path: formatPath(marked.path), message, hint: 'save the value itself' })
  }
  let current = store
  const verify = () => {
    current = asOnDisk(store)
    const onDisk = readCopy(store).store
    refuseIfListIsUnsaved(edits, onDisk, current.store)
    // The next start has the file alone, and this process has what the program has set too.
    for (const values of [onDisk, current.store]) context.verify(clone(values))
  }
  if (store.format === formats.json && !store.secure) {
    await write.editFile(
      resolve(store.file),
      edits,
      { format: 'json' },
      Object.create(context, { verify: { value: verify } }),
    )
  } else {
    verify()
    const copy = readCopy(store)
    copy.store = applyEdits(copy.store, edits)
    copy.saveSync()
  }
  store.store = applyEdits(current.store, edits)
  traces.set(store, traces.get(readCopy(store)) ?? {})
}

/** An index would mean one item in the store and another in the file. */
function refuseIfListIsUnsaved(edits: readonly Edit[], onDisk: Tree, held: Tree): void {
  const lists = edits.flatMap(({ path }) => path.map((_key, depth) => path.slice(0, depth)))
  const differs = (path: Edit['path']) =>
    Array.isArray(valueAt(held, path)) && !isEqual(valueAt(held, path), valueAt(onDisk, path))
  const list = lists.find(differs)
  if (!list) return
  const message = 'has been set through nconf and not saved, so its items are not those of the file'
  throw failure({ code: 'conflict', path: formatPath(list), message, hint: 'save the whole list' })
}

function readCopy(store: Store): Store {
  const copy: Store = Object.create(store)
  copy.loadSync()
  return copy
}

function holdsMarker(value: unknown): boolean {
  return markerOf(value) !== undefined || entriesOf(value).some(([, child]) => holdsMarker(child))
}
