import { builtin } from '../../platform/builtin.js'
import { checkOptionNames } from '../../report/options.js'
import type { Path } from '../../tree/path.js'
import type { Layer, Source, SourceContext } from '../source.js'
import { type FindOptions, findFile, formatOfFile, isModule } from './find.js'
import { fileLayer, type LayerOptions, READ_OPTIONS, type ReadOptions } from './layer.js'
import { pathOf, resolvePath } from './paths.js'
import * as picking from './pick.js'
import { missing, readBytes } from './read.js'
import * as standardInput from './standard-input.js'
import * as writing from './write.js'

const { basename } = builtin('node:path')

export interface FileOptions extends ReadOptions {
  /** The file may be missing. */
  optional?: boolean
  /** Makes the file if it is missing: empty, or with these values. */
  create?: boolean | object
  /** Saves into the file itself, which keeps its ACL and hard links, but is not atomic. */
  inPlace?: boolean
  /** Looks in `cwd` and then in each folder above it. */
  search?: boolean
  /** Reads and saves only what is under this key, such as a tool's own in package.json. A file without it is missing. */
  pick?: Path
}

interface FileSourceOptions extends FileOptions, LayerOptions, FindOptions {
  /** The profile that this file belongs to. */
  profile?: string
}

/**
 * Settings from a file: JSON, JSONC, JSON5, YAML, TOML, INI, .env, a JavaScript or TypeScript module, or a format in `parsers`.
 * With no extension each known one is tried. `~` is the home folder, and `-` is standard input.
 */
export function fromFile(path: string | URL, options: FileOptions = {}): Source {
  checkOptionNames('fromFile', options, [...READ_OPTIONS, 'optional', 'create', 'search', 'inPlace', 'pick'])
  const given = pathOf(path, 'fromFile', 'file')
  const open = given === '-' ? (_path: string, own: FileOptions) => standardInput.fromStandardInput(own) : fileSource
  return options.pick === undefined ? open(given, options) : picking.pickSource(given, options, open)
}

export function fileSource(path: string, options: FileSourceOptions): Source {
  const place = (context: SourceContext) =>
    findFile(path, { ...options, isQuiet: true }, context) ?? placeForNew(path, options, context)
  const source: Source = {
    name: options.name ?? path,
    load(context) {
      let found = findFile(path, options, context)
      if (!found && options.create) found = writing.createFile(place(context), options, context)
      const bytes = found && readBytes(found, context)
      if (!found || !bytes) {
        if (options.optional || context.optional) return undefined
        throw missing(resolvePath(context.cwd, path), context)
      }
      if (options.profile) context.selected(options.profile)
      return fileLayer(found, bytes, options, context)
    },
    blank: (context) => fileLayer(place(context), new Uint8Array(), options, context) as Layer,
    write: async (edits, context) => writing.editFile(place(context), edits, options, context),
  }
  return isModule(path) && !options.format ? { name: source.name, load: source.load } : source
}

/** Where a file that is not there would be made. A name that tells no format gets YAML, which keeps comments. */
function placeForNew(path: string, { format, isStem }: FindOptions, context: SourceContext): string {
  const place = resolvePath(context.cwd, path)
  const isWholeName = !isStem && (format || formatOfFile(path, context) || basename(path).includes('.'))
  return isWholeName ? place : `${place}.yaml`
}
