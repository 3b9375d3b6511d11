import type { Layer, SourceContext } from '../../sources/source.js'
import { requireText, sizeFailure } from '../errors.js'
import type { Parsed, Store } from '../store.js'
import * as edit from './edit.js'
import * as fleet from './fleet.js'
import { Gateway } from './gateway.js'
import type { EtcdOptions } from './index.js'
import { type Keys, rangeOf, toBase64 } from './keys.js'
import { type Layout, layerOfKeys } from './layout.js'
import { lossFinder } from './loss.js'
import { PAGE, readPrefix } from './read.js'
import * as transaction from './transaction.js'
import { keepWatching } from './watch.js'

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
  const outside = options.history || options.report ? fleet.findFleetPrefix(prefix) : undefined
  const historyKey = outside && toBase64(`${outside}history`)
  const place = { gateway, range, historyKey, mostBytes: limits.size, tooLarge }
  let writer: transaction.Writer | undefined

  const layerOf = (keys: Keys, earlier?: Parsed<Keys>): Layer => ({
    ...layerOfKeys(keys, layout, earlier),
    afterEdits: editing(keys, layout),
  })

  return {
    origin,
    poll: 10_000,
    read: (known, call) => readPrefix(place, known, call),
    layerOf: (keys, earlier) => (keys.size > 0 ? layerOf(keys, earlier) : undefined),
    isEmpty: (keys) => keys.size === 0,
    findLoss: lossFinder(place, origin),
    blank: () => layerOf(new Map()),
    prepare(base, edits) {
      writer ??= new transaction.Writer(place, layout)
      return writer.prepare(base, edits)
    },
    follow: (follower) => keepWatching(follower, { gateway, range, most }),
    ...(outside && {
      journal: fleet.openJournal(gateway, `${outside}history`, layout),
      reports: fleet.openReports(gateway, `${outside}instances/`),
    }),
    close: () => gateway.close(),
  }
}

// Made apart from the layer, so that it cannot hold on to the earlier one.
function editing(keys: Keys, layout: Layout): Layer['afterEdits'] {
  return (edits) => {
    return layerOfKeys(edit.editKeys(keys, edits, layout), layout).values
  }
}
