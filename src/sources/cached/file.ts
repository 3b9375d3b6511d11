import { builtin } from '../../platform/builtin.js'
import { messageOf } from '../../report/error.js'
import type { Layer, SourceContext } from '../source.js'
import { replaceFile } from '../write-file.js'
import { decodeLayer, encodeLayer, type StoredLayer } from './encode.js'

const FORMAT = 'varve-cache'
const VERSION = 1

/** What a source gave when it last passed validation. */
export interface Copy {
  /** None, if the source was not there. */
  layers: readonly Layer[]
  /** When the source last gave them, in milliseconds since 1970. */
  fetchedAt: number
  /** The keys of the schema that they passed, as a digest. */
  schema: string
}

interface CacheFile {
  format: typeof FORMAT
  version: number
  source: string
  schema: string
  fetchedAt: string
  checksum: string
  layers: StoredLayer[]
}

/** The copy in a file, or nothing if there is no file. Throws the reason why a file cannot be used. */
export function readCopy(path: string, identity: string, context: SourceContext): Copy | undefined {
  let file: Partial<CacheFile> | null
  try {
    file = JSON.parse(builtin('node:fs').readFileSync(path, 'utf8'))
  } catch (error) {
    const { code } = error as { code?: string }
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined
    // The parser's message quotes the text.
    throw new Error(error instanceof SyntaxError ? 'it is corrupt' : `it cannot be read (${code ?? messageOf(error)})`)
  }
  if (file?.format !== FORMAT) throw new Error('it is corrupt, or no cache')
  if (file.version !== VERSION) throw new Error('a later release of Varve wrote it')
  const { source, schema = '', checksum, layers = [] } = file
  const fetchedAt = Date.parse(file.fetchedAt ?? '')
  if (source !== digest(identity)) throw new Error('it belongs to another source')
  if (checksum !== digest(JSON.stringify(layers)) || Number.isNaN(fetchedAt)) throw new Error('it is corrupt')
  return { layers: layers.map((layer) => decodeLayer(layer, context)), fetchedAt, schema }
}

/** The text of the file. Throws for a copy that would not come back as it is. */
export function encodeCopy(identity: string, copy: Copy): string {
  const layers = copy.layers.map(encodeLayer)
  const file: CacheFile = {
    format: FORMAT,
    version: VERSION,
    source: digest(identity),
    schema: copy.schema,
    fetchedAt: new Date(copy.fetchedAt).toISOString(),
    checksum: digest(JSON.stringify(layers)),
    layers,
  }
  return `${JSON.stringify(file)}\n`
}

export async function writeCopy(path: string, text: string): Promise<void> {
  const fs = builtin('node:fs')
  // A file that is replaced keeps its mode.
  if (fs.existsSync(path) && fs.statSync(path).isFile()) fs.chmodSync(path, 0o600)
  await replaceFile(path, text, { mode: 0o600 })
}

export function digest(text: string): string {
  return builtin('node:crypto').createHash('sha256').update(text).digest('hex')
}
