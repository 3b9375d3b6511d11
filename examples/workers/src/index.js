import { loadConfigSync } from 'varve/core'
import definition from '../varve.config.js'

let config

export default {
  fetch(_request, env) {
    config ??= loadConfigSync(definition, { env })
    // As JSON, a configuration has its secrets masked.
    return Response.json(config)
  },
}
