import type { Layer, SourceContext } from '../../sources/source.js'
import { requireText, sizeFailure } from '../errors.js'
import type { Call, Parsed, Snapshot, Store } from '../store.js'
import * as edit from './edit.js'
import { Gateway } from './gateway.js'
import type { EtcdOptions } from './index.js'
import { type Entry, entryOf, type Keys, type RangeAnswer, rangeOf, sameKeys, toBase64 } from './keys.js'
import { type Layout, layerOfKeys } from './layout.js'
import * as transaction from './transaction.js'
import { keepWatching } from './watch.js'

const PAGE = 1000
// Room for what the gateway puts around each key of a page.
const FRAMING = PAGE * 256

export function openEtcd(
  options: EtcdOptions & { name: string; endpoints: readonly string[] },
  { limits, schema }: SourceContext,
): Store<Keys> {
  const { name, prefix, interpolate } = options
  const origin = { source: name }
  const tooLarge = () => sizeFailure(limits, origin)
  const most = (limits.size * 4) / 3 + FRAMING
  const gateway = new Gateway({ ...options, most, tooLarge })
  requireText(prefix, 'prefix', 'shop/')
  const range = rangeOf(prefix)
  const layout = { name, prefix, interpolate, limits, schema }

  /** Reads page by page, all at the revision of the first, so that no change is seen in part. */
  const read = async (known: Snapshot<Keys> | undefined, call: Call): Promise<Snapshot<Keys>> => {
    const keys = new Map<string, Entry>()
    let revision: string | undefined
    let size = 0
    for (let key: string | undefined = range.key; key; ) {
      const page: RangeAnswer = await gateway.ask('v3/kv/range', { ...range, key, revision, limit: PAGE }, call)
      const entries = (page.kvs ?? []).map(entryOf)
      for (const [found, entry] of entries) {
        keys.set(found, entry)
        size += found.length + entry.value.length
      }
      if (size > limits.size) throw tooLarge()
      revision ??= page.header.revision
      key = page.more ? toBase64(`${entries.at(-1)?.[0]}\0`) : undefined
    }
    return { revision: Number(revision), content: known && sameKeys(known.content, keys) ? known.content : keys }
  }

  const layerOf = (keys: Keys, earlier?: Parsed<Keys>): Layer => ({
    ...layerOfKeys(keys, layout, earlier),
    afterEdits: editing(keys, layout),
  })

  return {
    origin,
    poll: 10_000,
    read,
    layerOf: (keys, earlier) => (keys.size > 0 ? layerOf(keys, earlier) : undefined),
    blank: () => layerOf(new Map()),
    prepare(base, edits) {
      return transaction.prepareTransaction(base, edits, layout, gateway)
    },
    follow: (follower) => keepWatching(follower, { gateway, range, most }),
    close: () => gateway.close(),
  }
}

// Made apart from the layer, so that it cannot hold on to the earlier one.
function editing(keys: Keys, layout: Layout): Layer['afterEdits'] {
  return (edits) => {
    return layerOfKeys(edit.editKeys(keys, edits, layout), layout).values
  }
}
