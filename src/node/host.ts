import * as keyring from '../definition/keys.js'
import { stringifyTree } from '../formats/index.js'
import { failure } from '../report/error.js'
import { displayPath, resolvePath } from '../sources/files/paths.js'
import { hasFiles, readSecretFile, statOf } from '../sources/files/read.js'
import type { Host } from '../sources/host.js'
import * as schemaFile from './schema-file.js'
import * as watching from './watch/file-watcher.js'
import * as stamps from './watch/stamp.js'

/** Files and encryption, as Node has them. */
export const nodeHost: Host = {
  requireFolder(path, context) {
    if (!hasFiles || statOf(path, context)?.isDirectory()) return
    const message = `the option cwd names ${path}, which is no folder`
    throw failure({ code: 'source', message, hint: 'correct the path' })
  },
  readValue(given, context) {
    const path = resolvePath(context.cwd, given)
    return { text: readSecretFile(path, context), file: displayPath(path, context.cwd) }
  },
  exists: (path, context) => statOf(resolvePath(context.cwd, path), context) !== undefined,
  readSchema: (path, context) => schemaFile.readSchemaFile(path, context),
  decrypt: (text, spellings, keys) => keyring.decryptWith(keys, text, spellings),
  stringify: stringifyTree,
  files: hasFiles
    ? {
        stamp: (path) => stamps.stampBeforeReading(path),
        watch: (reads, onRest, options) => new watching.FileWatcher(reads, onRest, options),
      }
    : undefined,
}
