import type { NormalizedLayer } from '../../layers/layer.js'
import type { Resolution } from '../../layers/resolution.js'
import type { Answers } from './answers.js'
import { createResolver } from './deferred.js'
import { Expander } from './expand.js'

/** Makes the function that gives what `${name}` stands for in a layer. It throws a `ConfigError` without a path. */
export function createVariableReader(resolution: Resolution, answers: Answers | undefined) {
  const expander = new Expander(resolution, createResolver({ ...resolution, tainted: new Set() }, answers))
  return (name: string, layer: NormalizedLayer): unknown => {
    const { value, written } = expander.expand(`\${${name}}`, { layer })
    return written ?? value
  }
}
