import type { Source } from '../source.js'
import { documentOptions, type ReadOptions, textLayer } from './layer.js'
import { readStandardInput } from './read.js'

export function fromStandardInput(options: ReadOptions): Source {
  const { name = 'standard input', secret, interpolate } = options
  return {
    name,
    load(context) {
      const reading = { ...documentOptions('-', options, context), origin: { source: name, file: '-' } }
      return textLayer(readStandardInput(context), reading, { secret, interpolate }, options, context)
    },
  }
}
