import { failure } from '../../report/error.js'
import { findStrayOptions } from '../../report/options.js'
import type { SourceContext } from '../source.js'
import type { CachedOptions } from './index.js'

const NAMES = ['file', 'ttl', 'maxAge', 'ifInvalid', 'name']

export function checkOptions(options: CachedOptions): void {
  const refuse = (message: string) =>
    failure({ code: 'source', message, hint: "pass { file: '.cache/settings.json' }" })
  if (typeof options !== 'object' || options === null) throw refuse('the options of cached must be an object')
  const { file, ifInvalid } = options
  if (file === undefined && ifInvalid) throw refuse('cached needs a file to start from, for ifInvalid')
  if (file !== undefined && (typeof file !== 'string' || file === '')) throw refuse('the file of cached must be a path')
}

/** A misspelt `file` or `maxAge` would otherwise show only in an outage. */
export function warnOfUnknownOptions(options: CachedOptions, source: string, context: SourceContext): void {
  for (const warning of findStrayOptions('cached', options, NAMES)) context.warn({ ...warning, origin: { source } })
}
