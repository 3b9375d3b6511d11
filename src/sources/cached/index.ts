import { composite } from '../list.js'
import type { Source, SourceList } from '../source.js'
import * as parts from './parts.js'

/** A duration is a number of milliseconds, or text such as `'30s'`. */
export interface CachedOptions {
  /** Where the copy is kept, relative to `cwd`. Without it, the copy lasts only as long as the configuration. */
  file?: string
  /** A copy this young is served at start-up without asking. Under `watch`, the time between loads. Default 0. */
  ttl?: number | string
  /** An older copy is not used, even in an outage. Default: no limit. */
  maxAge?: number | string
  /** Also start from the copy when the source answers, but with values that are invalid. `varve check` still fails. */
  ifInvalid?: boolean
  /** Default: the source's own. */
  name?: string
}

/** Keeps what a source gave when it last passed validation, and serves that when the source fails. */
export function cached(source: SourceList, options: CachedOptions = {}): Source {
  return composite(options?.name ?? 'cached', (context) => parts.cachedParts(source, options, context))
}
