import { builtin, nodeProcess } from '../../platform/builtin.js'
import { failure } from '../../report/error.js'
import type { Origin } from '../../report/issue.js'
import { isTree, type Tree } from '../../tree/tree.js'
import { after, type Soon } from '../list.js'
import * as nodeConfig from '../node-config.js'
import type { Layer, SourceContext } from '../source.js'

const { createRequire } = builtin('node:module')
const { realpathSync } = builtin('node:fs')

// The command brings a compiler. It may be another copy of Varve than the one that the definition imports.
const REQUIRE_TYPESCRIPT = Symbol.for('varve.requireTypeScript')

// Node never forgets an ES module, so a changed one has to be imported under another address.
const firstTexts = new Map<string, string>()
const failures = new Map<string, { text: string; error: unknown }>()

/** The values of a JavaScript or TypeScript file. */
export function loadModule(
  file: string,
  bytes: Uint8Array,
  origin: Origin,
  context: SourceContext,
): Soon<Pick<Layer, 'values' | 'warnings'>> {
  return after(runModule(file, bytes, origin, context), (values) => {
    if (typeof values === 'function') {
      const hint = "export the settings themselves; for node-config's defer, use the option derive"
      throw failure({ code: 'source', message: 'the module exports a function, which is not called', origin, hint })
    }
    const text = Buffer.from(bytes).toString()
    const mayWrap = text.includes('defer') || text.includes('raw')
    return { values, warnings: mayWrap ? nodeConfig.findWrappers(values, origin, context.limits.depth) : undefined }
  })
}

/** What a file exports: its default export, else its named ones, else `module.exports`. */
function runModule(file: string, bytes: Uint8Array, origin: Origin, context: SourceContext): Soon<Tree> {
  const { sync } = context
  const path = realpathSync(file)
  const text = Buffer.from(bytes).toString()
  const fail = (error: unknown): never => {
    throw moduleFailure(error, path, origin)
  }
  if (path.endsWith('ts') && REQUIRE_TYPESCRIPT in globalThis) {
    try {
      return valuesOf(Reflect.get(globalThis, REQUIRE_TYPESCRIPT)(path))
    } catch (error) {
      fail(error)
    }
  }
  const importAgain = () => importModule(path, text).then(valuesOf, fail)
  if (firstTexts.has(path) && firstTexts.get(path) !== text) {
    if (!sync) return importAgain()
    const message = 'the module has changed since this process first ran it'
    throw failure({ code: 'source', message, origin, hint: 'use loadConfig, which can import it again' })
  }
  const load = createRequire(path)
  delete load.cache[path]
  try {
    const exported = load(path)
    if (isNamespace(exported)) firstTexts.set(path, text)
    return valuesOf(exported)
  } catch (error) {
    // Nor does it forget one that threw, which shows as the very same error for another text.
    const earlier = failures.get(path)
    if (earlier && earlier.error === error && earlier.text !== text) {
      firstTexts.set(path, earlier.text)
      return runModule(file, bytes, origin, context)
    }
    failures.set(path, { text, error })
    const { code } = Object(error) as NodeJS.ErrnoException
    return !sync && (code === 'ERR_REQUIRE_ASYNC_MODULE' || code === 'ERR_REQUIRE_ESM') ? importAgain() : fail(error)
  }
}

function importModule(path: string, text: string): Promise<unknown> {
  const version = builtin('node:crypto').createHash('sha256').update(text).digest('hex').slice(0, 16)
  const url = `${builtin('node:url').pathToFileURL(path)}?${version}`
  return import(/* webpackIgnore: true */ /* @vite-ignore */ url)
}

function isNamespace(exported: unknown): boolean {
  return Object.prototype.toString.call(exported) === '[object Module]'
}

function valuesOf(exported: unknown): Tree {
  if (!isTree(exported) || !(isNamespace(exported) || exported.__esModule)) return exported as Tree
  return (exported.default ?? { ...exported }) as Tree
}

function moduleFailure(error: unknown, path: string, origin: Origin): Error {
  const { name, message, code, stack = '' } = Object(error) as NodeJS.ErrnoException
  if (code === 'ERR_REQUIRE_ASYNC_MODULE') {
    return failure({ code: 'source', message: 'the module awaits at its top level', origin, hint: 'use loadConfig' })
  }
  const lacksCompiler = !Object(nodeProcess.features).typescript && !createRequire(path).extensions['.ts']
  const isForeign = name === 'SyntaxError' || code === 'ERR_UNKNOWN_FILE_EXTENSION'
  if (path.endsWith('ts') && isForeign && lacksCompiler && !(REQUIRE_TYPESCRIPT in globalThis)) {
    const hint = 'compile it to JavaScript, or run the program with Node 22.18 or later, or with tsx'
    return failure({ code: 'source', message: 'this runtime cannot load TypeScript', origin, hint })
  }
  const [, line, column] = /^:(\d+)(?::(\d+))?/.exec(stack.split(path)[1] ?? '') ?? []
  const place = { ...origin, ...(line && { line: Number(line) }), ...(column && { column: Number(column) }) }
  // A syntax error quotes the text, which may be a secret.
  if (name === 'SyntaxError' || String(message).startsWith('ParseError'))
    return failure({ code: 'syntax', message: 'the module has a syntax error', origin: place })
  return failure({
    code: 'source',
    message: `the module threw: ${String(message ?? error).split('\n')[0]}`,
    origin: place,
  })
}
