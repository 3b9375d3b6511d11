import type { Origin } from '../../report/issue.js'
import { StoreError } from '../errors.js'
import type { Store } from '../store.js'
import type { Keys } from './keys.js'
import { countKeys, type Prefix } from './read.js'

/** Tells a prefix whose keys were deleted from one in a cluster that never had them. */
export function lossFinder(prefix: Prefix, origin: Origin): Store<Keys>['findLoss'] {
  // The evidence fades, as the new cluster's revisions catch up and are compacted.
  let isLost = false
  return async (last, { content, sequence, cluster }, call) => {
    // A copy that names no revision has had keys, which takes a cluster past its first.
    const revision = typeof last.revision === 'number' ? last.revision : undefined
    const isAnother = sequence < (revision ?? 2) || (last.cluster !== undefined && last.cluster !== cluster)
    if (content.size > 0) {
      const isRebuilt = isLost || isAnother
      isLost = false
      const message = 'etcd has been restored or rebuilt, and the settings that it holds now are used'
      return isRebuilt ? { code: 'source', path: '', message, origin, hint: 'Check that none is missing' } : undefined
    }
    isLost ||= isAnother || (revision !== undefined && (await countKeys(prefix, revision, call)) === 0)
    if (!isLost) return undefined
    throw new StoreError('etcd has lost its data: the prefix is empty, and nobody has deleted its keys', {
      hint: 'restore a snapshot, or put the keys back with etcdctl',
    })
  }
}
