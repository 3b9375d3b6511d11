import { composite } from '../list.js'
import type { Source, SourceList } from '../source.js'
import * as parts from './parts.js'

/** A duration is a number of milliseconds, or text such as `'30s'`. */
export interface CachedOptions {
  /** Where the copy is kept, relative to `cwd`. */
  file: string
  /** A copy this young is served at start-up without asking. Under `watch`, the time between loads. Default 0. */
  ttl?: number | string
  /** An older copy is not used, even in an outage. Default: no limit. */
  maxAge?: number | string
  /** Default: the source's own. */
  name?: string
}

/** Keeps on disk what a source gave when it last passed validation, and starts from that when the source fails. */
export function cached(source: SourceList, options: CachedOptions): Source {
  return composite(options?.name ?? 'cached', (context) => {
    return parts.cachedParts(source, options, context)
  })
}
