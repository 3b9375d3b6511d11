import type { NormalizedLayer } from '../layers/layer.js'
import { ConfigError } from '../report/error.js'
import { formatPath, type Segment } from '../tree/path.js'

/** The error for a key that a layer cannot take. */
export function refusal(
  path: readonly Segment[],
  { loaded }: NormalizedLayer,
  reason: string,
  hint?: string,
): ConfigError {
  const message = `cannot be saved to ${loaded.name}: ${reason}`
  return new ConfigError([{ code: 'conflict', path: formatPath(path), message, ...(hint && { hint }) }])
}
