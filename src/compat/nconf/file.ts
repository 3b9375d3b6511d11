import * as writer from '../../sources/write-file.js'
import type { Tree } from '../../tree/tree.js'
import { readText, readTextSync } from '../file-text.js'
import { formats } from './formats.js'
import { legacyClass } from './legacy-class.js'
import { parseText, settle } from './load-files.js'
import { Memory } from './memory.js'
import * as secure from './secure.js'
import { traces } from './traces.js'
import type { Callback, FileStore, IFileOptions, IFormat } from './types.js'

const fs = process.getBuiltinModule('node:fs')

/** A store that is read from a file and saved to it. A missing file is an empty store. */
export const File = legacyClass<FileStore, [options: IFileOptions]>(
  function File(options) {
    if (!options?.file) throw new Error('Missing required option `file`')
    Memory.call(this, options)
    this.type = 'file'
    this.file = options.file
    this.dir = options.dir || process.cwd()
    this.format = options.format || formats.json
    this.secure = options.secure ? secureOptions(options.secure) : undefined
    if (this.secure) this.keys = cipherFor(this)
    this.spacing = options.json_spacing || options.spacing || 2
    if (options.search) this.search(this.dir)
  },
  {
    loadSync() {
      if (fs.existsSync(this.file)) return accept(this, () => readTextSync(this.file))
      traces.delete(this)
      this.store = {}
      return this.store
    },

    load(callback) {
      const read = async () => {
        if (!fs.existsSync(this.file)) return {}
        const text = await readText(this.file)
        return accept(this, () => text)
      }
      read().then(...settle(callback))
    },

    saveSync() {
      const text = this.stringify()
      writer.replaceFileSync(this.file, text)
      traces.set(this, { text })
      return this.store
    },

    save(format, callback) {
      this.saveToFile(this.file, format, callback)
    },

    saveToFile(path, format, callback) {
      const text = this.stringify(callback ? (format as IFormat) : undefined)
      const write = async () => {
        await writer.replaceFile(path, text)
        if (path === this.file) traces.set(this, { text })
      }
      // One after another, or an earlier save could finish last and undo a later one.
      const saving = (saves.get(this) ?? Promise.resolve()).then(write, write)
      saves.set(this, saving)
      saving.then(...settle((callback ?? format) as Callback))
    },

    stringify(format) {
      const data = this.secure ? (this.keys ?? cipherFor(this)).encrypt(this.store) : this.store
      return (format || this.format).stringify(data, null, this.spacing)
    },

    parse(text) {
      const data = parseText(text, this.format)
      return this.secure ? (this.keys ?? cipherFor(this)).decrypt(data) : data
    },

    search(base) {
      const found = findUpward(this, base || process.cwd())
      if (found) this.file = found
      return found
    },
  },
  Memory,
)

const saves = new WeakMap<FileStore, Promise<void>>()

function accept(store: FileStore, read: () => string): Tree {
  try {
    const text = read().replace(/^\uFEFF/, '')
    store.store = store.parse(text)
    traces.set(store, { text })
    return store.store
  } catch (error) {
    // Parsers such as js-yaml go on to quote the lines around the fault.
    const [reason] = String((error as Error).message ?? error).split('\n')
    throw new Error(`Error parsing your configuration file: [${store.file}]: ${reason}`)
  }
}

function cipherFor(store: FileStore): NonNullable<FileStore['keys']> {
  const options = () => store.secure as NonNullable<FileStore['secure']>
  return {
    encrypt: (values) => secure.encryptValues(values, options(), store.format),
    decrypt: (values) => secure.decryptValues(values, options(), store.format),
  }
}

function secureOptions(given: NonNullable<IFileOptions['secure']>): FileStore['secure'] {
  if (ArrayBuffer.isView(given)) return secureOptions(Buffer.from(given).toString())
  const options = typeof given === 'string' ? { secret: given } : given
  const secret = options.secretPath ? fs.readFileSync(options.secretPath, 'utf8') : options.secret
  if (!secret) throw new Error('secure.secret option is required')
  return { ...options, secret, alg: options.alg || 'aes-256-ctr' }
}

/** The nearest file of the store's name in `base` or above it, else the place in `dir` where it would be. */
function findUpward({ file, dir }: FileStore, base: string): string | false | undefined {
  const { dirname, isAbsolute, join } = process.getBuiltinModule('node:path')
  const isFile = (path: string) => fs.existsSync(path) && !fs.statSync(path).isDirectory()
  if (isAbsolute(file) && isFile(file)) return file
  if (!fs.existsSync(base)) return false
  if (isFile(base)) return undefined
  for (let folder = base; ; folder = dirname(folder)) {
    if (isFile(join(folder, file))) return join(folder, file)
    if (folder === dirname(folder)) return join(dir, file)
  }
}
