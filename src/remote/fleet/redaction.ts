// Takes the secrets out of what a history is about to hold.
import { maskUrls, scrubber } from '../../report/mask.js'
import { MASK } from '../../report/masked.js'
import type { Layer, SourceContext } from '../../sources/source.js'
import { pathId } from '../../tree/path.js'
import { forEachLeaf } from '../../tree/tree.js'
import type { StoredChange, StoredEntry, StoredLeaf } from './format.js'
import { type LeafChange, type Leaves, listLeaves } from './leaves.js'
import { findSecrets } from './secrecy.js'

/** A source's values as a history may hold them, by `pathId`. */
export type Latest = Map<string, StoredLeaf>

/** A map's key may be an address with a password in it. */
export function listWithMaskedNames({ values }: Layer): Leaves {
  const leaves = [...listLeaves(values).values()].map(({ path, value }) => ({
    path: path.map((name) => maskUrls(String(name))),
    value,
  }))
  return new Map(leaves.map((leaf) => [pathId(leaf.path), leaf]))
}

/** A key that has been a secret stays one for as long as it is there. */
export function hideSecrets(layer: Layer, earlier: Latest, context: SourceContext): Latest {
  const isSecret = findSecrets(layer, context)
  const leaves: Latest = listWithMaskedNames(layer)
  for (const [id, { path, value }] of leaves) {
    if (earlier.get(id)?.secret || id.includes(MASK) || isSecret(path, value)) leaves.set(id, hide(path))
  }
  return leaves
}

/** A message may quote the password that it is about. */
export function scrubMessage(message: string, ...states: [Leaves, Latest][]): string {
  const secrets: string[] = []
  for (const [leaves, latest] of states) {
    for (const [id, { value }] of leaves)
      if (latest.get(id)?.secret) forEachLeaf(value, (leaf) => secrets.push(String(leaf)))
  }
  return maskUrls(scrubber(secrets.filter(({ length }) => length > 3))(message))
}

export function hide(path: StoredLeaf['path']): StoredLeaf {
  return { path, value: true, secret: true }
}

export function toStored(change: LeafChange, before: Latest, after: Latest): StoredChange {
  const id = pathId(change.path)
  return before.get(id)?.secret || after.get(id)?.secret ? withoutValues(change) : change
}

/** A key that has become a secret, as by a new schema, loses its values in the earlier entries too. */
export function forget<One extends StoredEntry>(entry: One, latest: Latest): One {
  const changes = entry.changes.map((change) =>
    latest.get(pathId(change.path))?.secret ? withoutValues(change) : change,
  )
  return { ...entry, changes }
}

function withoutValues({ path, previous, next }: StoredChange): StoredChange {
  return {
    path,
    previous: previous === undefined ? undefined : true,
    next: next === undefined ? undefined : true,
    secret: true,
  }
}
