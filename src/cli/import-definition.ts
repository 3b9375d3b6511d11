import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, relative, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { failure, isConfigError, messageOf } from '../report/error.js'
import type { Origin } from '../report/issue.js'
import { maskUrls } from '../report/mask.js'
import { isTree, type Tree } from '../tree/tree.js'
import { requireOwn } from './own-package.js'

// Node alone cannot load the file, as when JavaScript imports TypeScript, or leaves out an extension.
const NEEDS_JITI = [
  'ERR_UNKNOWN_FILE_EXTENSION',
  'ERR_MODULE_NOT_FOUND',
  'MODULE_NOT_FOUND',
  'ERR_UNSUPPORTED_DIR_IMPORT',
  'ERR_REQUIRE_CYCLE_MODULE',
]

/** What a definition file exports by default. */
export async function importDefinition(file: string): Promise<Tree> {
  return toDefinition(await importModule(resolve(file)).catch((error) => throwImportFailure(file, error)), file)
}

/** The same, for a definition that does not await at its top level. */
export function importDefinitionSync(file: string): Tree {
  try {
    return toDefinition(requireModule(resolve(file)), file)
  } catch (error) {
    throwImportFailure(file, error)
  }
}

function toDefinition(module: unknown, file: string): Tree {
  // A module compiled to CommonJS has its default export one level further down.
  const definition = defaultExportOf(defaultExportOf(module))
  if (isTree(definition) && typeof definition.explain !== 'function') return definition
  throw failure({
    code: 'schema',
    message: `${file} does not export a definition`,
    hint: 'end it with `export default defineConfig({ ... })`, and call loadConfig in another file',
  })
}

function defaultExportOf(module: unknown): unknown {
  const isEsModule = (module as Tree)?.__esModule || Object.prototype.toString.call(module) === '[object Module]'
  return isEsModule ? (module as Tree).default : module
}

async function importModule(path: string): Promise<unknown> {
  try {
    if (isNative(path)) return await import(pathToFileURL(path).href)
  } catch (error) {
    if (!needsJiti(error)) throw error
  }
  return createJiti(path).import(path)
}

function requireModule(path: string): unknown {
  try {
    if (isNative(path)) return createRequire(path)(path)
  } catch (error) {
    if (!needsJiti(error)) throw error
  }
  return createJiti(path)(path)
}

function isNative(path: string): boolean {
  return /\.[cm]?js$/.test(path) && canResolveVarve(path)
}

function needsJiti(error: unknown): boolean {
  const { code = '', stack = '' } = Object(error) as NodeJS.ErrnoException
  return error instanceof SyntaxError || NEEDS_JITI.includes(code) || /node_modules.server-only\b/.test(stack)
}

function createJiti(path: string) {
  const modules = join(dirname(path).replace(/[\\/]src$/, ''), 'node_modules')
  const options = {
    // Its other choice is the shared temporary folder, which is no place for code that is later run.
    fsCache: existsSync(modules) && join(modules, '.cache', 'jiti'),
    interopDefault: false,
    // `server-only` keeps a definition out of client bundles, and throws anywhere but in its framework's server.
    virtualModules: Object.assign(canResolveVarve(path) ? {} : ownModules(), { 'server-only': {} }),
  }
  try {
    return loadJiti().createJiti(path, { ...options, tsconfigPaths: true })
  } catch {
    // In production a tsconfig.json may extend a package that is not installed. Most definitions need none of it.
    return loadJiti().createJiti(path, options)
  }
}

/** The file that a package's name, with or without a subpath, means to an import in `from`. */
export function resolvePackage(name: string, from: string): string | undefined {
  const url = loadJiti().createJiti(from, { fsCache: false }).esmResolve(name, { try: true })
  return url?.startsWith('file:') && existsSync(new URL(url)) ? fileURLToPath(url) : undefined
}

// It cannot be bundled, and `varve/register` may be.
const loadJiti = (): typeof import('jiti') => requireOwn('jiti')

function canResolveVarve(from: string): boolean {
  try {
    return Boolean(createRequire(from).resolve('varve'))
  } catch {
    return false
  }
}

/** The command's own entry points, for a project that has not installed Varve. Each is read when it is asked for. */
function ownModules(): Tree {
  const modules: Tree = {}
  for (const entry of Object.keys(requireOwn('varve/package.json').exports)) {
    const name = `varve${entry.slice(1)}`
    Object.defineProperty(modules, name, { enumerable: true, get: () => requireOwn(name) })
  }
  return modules
}

function throwImportFailure(file: string, error: unknown): never {
  if (isConfigError(error)) throw error
  const [cause = ''] = messageOf(error).split('\n')
  throw failure({
    code: 'schema',
    message: `${file} cannot be loaded: ${maskUrls(cause.trim())}`,
    origin: placeOf(error) ?? { source: file, file },
  })
}

/** The first place in the project's own code that an error names. */
function placeOf(error: unknown): Origin | undefined {
  const places = String((error as Error | undefined)?.stack).matchAll(
    /((?:file:\/\/|\b[A-Z]:)?[\\/][^\n():]+):(\d+):(\d+)/g,
  )
  for (const [, place = '', line, column] of places) {
    const path = place.startsWith('file:') ? fileURLToPath(place) : place
    const file = relative('.', path)
    if (file.includes('node_modules') || path.startsWith(__dirname) || !existsSync(path)) continue
    return { source: file, file, line: Number(line), ...(Number(column) > 0 && { column: Number(column) }) }
  }
  return undefined
}
