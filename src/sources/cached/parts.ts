import { flatten } from '../list.js'
import type { Source, SourceContext, SourceList } from '../source.js'
import { SourceCache } from './cache.js'
import type { CachedOptions } from './index.js'
import { checkOptions, warnOfUnknownOptions } from './options.js'

/** One cached source for each that the list stands for. */
export function cachedParts(list: SourceList, options: CachedOptions, context: SourceContext): Source[] {
  checkOptions(options)
  const sources = flatten(list, context)
  return sources.map((source, index) => {
    const name = (sources.length === 1 && options.name) || source.name
    const file = index === 0 ? options.file : options.file && `${options.file}.${index + 1}`
    const caches = new WeakMap<AbortSignal, SourceCache>()
    const cacheFor = (context: SourceContext): SourceCache => {
      if (index === 0 && !caches.has(context.signal)) warnOfUnknownOptions(options, name, context)
      const cache = caches.get(context.signal) ?? new SourceCache(source, { ...options, name, file }, context)
      caches.set(context.signal, cache)
      return cache
    }
    return {
      name,
      identity: source.identity,
      preferred: source.preferred,
      fleet: source.fleet,
      remote: source.remote,
      load: (context) => cacheFor(context).load(context),
      watch: (changed, context) => cacheFor(context).watch(changed, context),
      write: source.write?.bind(source),
      blank: source.blank?.bind(source),
    }
  })
}
