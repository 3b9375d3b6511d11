import { editDocument, readDocument, stringifyTree } from '../../formats/index.js'
import { failure } from '../../report/error.js'
import type { Edit } from '../../tree/edit.js'
import { isTree } from '../../tree/tree.js'
import type { SourceContext, WriteContext } from '../source.js'
import { createFileSync, updateFile } from '../write-file.js'
import { documentOptions, type ReadOptions } from './layer.js'

/** Edits a file under its lock, starting from what it holds by then. */
export async function editFile(
  path: string,
  edits: readonly Edit[],
  options: ReadOptions & { inPlace?: boolean },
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
  const onLoss = (loss: string) =>
    context.warn({
      code: 'source',
      path: '',
      message: `the save replaced the file, so ${loss}`,
      origin: reading.origin,
      hint: 'Set that right, and give fromFile the option inPlace: true to keep it so',
    })
  const mode = context.secret || options.secret ? 0o600 : undefined
  await updateFile(path, change, { mode, inPlace: options.inPlace, onLoss })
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
  // Secrets may be saved here later, and an existing file keeps its mode.
  createFileSync(path, text, origin.file ?? path, { mode: 0o600 })
  return path
}
