import type { DocumentOptions } from '../../formats/format.js'
import { readDocument } from '../../formats/index.js'
import { builtin } from '../../platform/builtin.js'
import { after, type Soon } from '../list.js'
import type { Layer, SourceContext } from '../source.js'
import type { Mapping } from '../variables/env.js'
import { asVariables, type VariableOptions } from '../variables/layer.js'
import { findFile, formatOfFile } from './find.js'
import * as ignored from './ignored.js'
import * as module from './module.js'
import { originOfFile } from './read.js'

const { dirname } = builtin('node:path')

/** How files are read. */
export interface ReadOptions {
  /** The source's name. Default: the file's path. */
  name?: string
  /** An extension without its dot, for a file whose name does not tell. */
  format?: string
  /** A label such as `latin1`, for a file that is neither UTF-8 nor UTF-16. */
  encoding?: string
  /** Expands `${...}` in its strings. A .env file always does. */
  interpolate?: boolean
  /** Every value is a secret. */
  secret?: boolean
}

export const READ_OPTIONS = ['name', 'format', 'encoding', 'interpolate', 'secret']

export interface LayerOptions extends ReadOptions, VariableOptions {
  mapping?: Mapping
  /** It is one of the .env files that the profiles choose. */
  isConventional?: boolean
}

/** The layer that a file's bytes hold. Only a JavaScript module may make the caller wait. */
export function fileLayer(path: string, bytes: Uint8Array, options: LayerOptions, context: SourceContext): Soon<Layer> {
  const reading = documentOptions(path, options, context)
  const { name = reading.origin.source, secret, interpolate } = options
  const base = { name, secret, interpolate, folder: dirname(path) }
  if (reading.format !== 'module') return textLayer(bytes, reading, base, options, context)
  return after(module.loadModule(path, bytes, reading.origin, context), (loaded) => ({
    ...base,
    ...loaded,
    locate: () => reading.origin,
  }))
}

export function textLayer(
  bytes: Uint8Array,
  reading: DocumentOptions,
  base: Partial<Layer>,
  { prefix, all, strip, mapping, isConventional }: LayerOptions,
  context: SourceContext,
): Layer {
  const document = readDocument(bytes, reading)
  const { variables, ...parts } = document
  const layer = { ...base, ...parts }
  const { NODE_ENV: named } = document.values
  if (isConventional && context.profiles.length === 0 && typeof named === 'string' && named !== 'local') {
    // dotenv users expect this line to choose the files.
    const unread =
      findFile(`.env.${named}`, { format: 'env' }, context) ?? findFile(`config/${named}`, { isStem: true }, context)
    if (unread) ignored.warnOfFile(unread, 'NODE_ENV', context)
  }
  return variables
    ? asVariables({ ...layer, interpolate: true }, { prefix, all, strip, mapped: mapping?.(context) }, context)
    : layer
}

export function documentOptions(
  path: string,
  options: ReadOptions & { pick?: unknown },
  context: SourceContext,
): DocumentOptions {
  const { name, encoding, format = formatOfFile(path, context) } = options
  const origin = { ...originOfFile(path, context), ...(name && { source: name }) }
  const { parsers, limits, env } = context
  return {
    format,
    encoding,
    fallbackEncoding: context.encoding,
    parsers,
    limits,
    origin,
    env,
    isSecret: options.secret || options.pick ? undefined : context.isSecret,
  }
}
