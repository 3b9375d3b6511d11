import { checkOptionNames } from '../../report/options.js'
import type { Source } from '../source.js'
import * as folderLayers from './folder-layers.js'
import * as keyFiles from './key-files.js'
import { READ_OPTIONS, type ReadOptions } from './layer.js'
import { pathOf } from './paths.js'

export interface FolderOptions extends ReadOptions {
  /** Reads only the files whose path below the folder matches: `*`, `**`, `?` and `{a,b}`. */
  glob?: string | readonly string[]
  /** Looks in `cwd` and then in each folder above it. */
  search?: boolean
  /** The folder may be missing. */
  optional?: boolean
}

export interface KeyFilesOptions {
  name?: string
  /** Default `true`. */
  secret?: boolean
  /** The folder may be missing. */
  optional?: boolean
}

/** Settings from every file below a folder, each under its path: `a/b/data.json` is `a.b.data`. */
export function fromFolder(folder: string | URL, options: FolderOptions = {}): Source {
  const dir = pathOf(folder, 'fromFolder', 'folder')
  checkOptionNames('fromFolder', options, [...READ_OPTIONS, 'glob', 'optional', 'search'])
  return { name: options.name ?? dir, load: (context) => folderLayers.loadFolder(dir, options, context) }
}

/** Settings from a file per key, as Docker and Kubernetes mount them: `db.password`, `DB_PASSWORD` or `db/password`. */
export function fromKeyFiles(folder: string | URL, options: KeyFilesOptions = {}): Source {
  const dir = pathOf(folder, 'fromKeyFiles', 'folder')
  checkOptionNames('fromKeyFiles', options, ['name', 'secret', 'optional'])
  return { name: options.name ?? dir, load: (context) => keyFiles.loadKeyFiles(dir, options, context) }
}
