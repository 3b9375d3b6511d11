import { combine } from '../../merge/combine.js'

/** Merges the documents of one file in order. Markers stay where they still concern the layers beneath. */
export function mergeDocuments(documents: readonly unknown[]): unknown {
  // An alias may share a tree, so each is copied before it is changed; but only once, or many documents would be slow.
  const owned = new Set<unknown>()
  return documents.length === 0 ? {} : documents.reduce((earlier, later) => combine(earlier, later, { owned }))
}
