import { editDocument, readDocument, stringifyTree } from '../../formats/index.js'
import { builtin } from '../../platform/builtin.js'
import { failure } from '../../report/error.js'
import type { Edit } from '../../tree/edit.js'
import { isTree } from '../../tree/tree.js'
import { resolveTarget } from '../file-draft.js'
import type { SourceContext, WriteContext } from '../source.js'
import { updateFile } from '../write-file.js'
import { documentOptions, type ReadOptions } from './layer.js'

const fs = builtin('node:fs')
const { dirname } = builtin('node:path')

/** Edits a file under its lock, starting from what it holds by then. */
export async function editFile(
  path: string,
  edits: readonly Edit[],
  options: ReadOptions,
  context: WriteContext,
): Promise<void> {
  const reading = documentOptions(path, options, context)
  if (reading.format === 'module') {
    const message = 'a JavaScript module cannot be saved to'
    throw failure({ code: 'source', message, origin: reading.origin, hint: 'save to a data file with the option `to`' })
  }
  const change = (content: Uint8Array | undefined) => {
    context.verify(content ? readDocument(content, reading).values : {})
    return editDocument(content, edits, reading)
  }
  await updateFile(path, change, context.secret || options.secret ? { mode: 0o600 } : {})
}

/** Makes a file that is missing, unless another process has just done so. */
export function createFile(
  path: string,
  options: ReadOptions & { create?: boolean | object },
  context: SourceContext,
): string {
  const { format = 'json', origin } = documentOptions(path, options, context)
  const isEmpty = !isTree(options.create) && !format.startsWith('json')
  const text = isEmpty ? '' : stringifyTree(isTree(options.create) ? options.create : {}, format, context.parsers)
  try {
    const target = resolveTarget(path)
    fs.mkdirSync(dirname(target), { recursive: true })
    // Secrets may be saved here later, and an existing file keeps its mode.
    fs.writeFileSync(target, text, { flag: 'wx', mode: 0o600 })
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (code !== 'EEXIST') throw failure({ code: 'source', message: `${origin.file} cannot be created: ${code}` })
  }
  return path
}
