import { readDocument } from '../formats/index.js'
import { formatOfFile } from '../sources/files/find.js'
import { resolvePath } from '../sources/files/paths.js'
import { missing, originOfFile, readBytes } from '../sources/files/read.js'
import type { Host } from '../sources/host.js'

/** A JSON Schema, from a file in any format. */
export const readSchemaFile: Host['readSchema'] = (file, context) => {
  const path = resolvePath(context.cwd, file)
  const bytes = readBytes(path, context)
  if (!bytes) throw missing(path, context)
  const { parsers, limits } = context
  const origin = originOfFile(path, context)
  return readDocument(bytes, { format: formatOfFile(path, { parsers }), parsers, limits, origin })
}
