// What is wrong with a layer as a whole.
import { ConfigError, isConfigError, messageOf } from '../report/error.js'
import { limitIssue } from '../report/limits.js'
import type { NormalizedLayer, Scan } from './layer.js'

export function refuseValues(layer: NormalizedLayer): NormalizedLayer {
  const given = Array.isArray(layer.loaded.layer.values) ? 'a list' : 'something else'
  const message = `the source gave ${given} where a plain object of settings should be`
  layer.issues.push({ code: 'source', path: '', message, origin: { source: layer.loaded.name } })
  return layer
}

/** The values may have getters, which may throw. */
export function noteFailure(layer: NormalizedLayer, error: unknown): void {
  const { name } = layer.loaded
  const message = `the source ${name} could not be read: ${messageOf(error)}`
  layer.tree = undefined
  layer.issues = isConfigError(error)
    ? [...error.issues]
    : [{ code: 'source', path: '', message, origin: { source: name } }]
}

export function pastLimit(limit: 'values' | 'depth', { setup, layer }: Scan): ConfigError {
  const issue = limitIssue(limit, setup.limits, { source: layer.loaded.name })
  return new ConfigError([limit === 'depth' ? { ...issue, message: `${issue.message}, or is circular` } : issue])
}
