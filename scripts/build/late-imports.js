import { dirname, relative, resolve } from 'node:path'
import { replaceOrFail } from './replace.js'

const IMPORTING_PEERS = ['src/remote/aws/sdk.ts', 'src/remote/s3/store.ts']
const PEER_IMPORT = /await import\(('@aws-sdk[^']+')\)/g
const NAMESPACE_IMPORT = /^import \* as (\w+) from '([^']+)'$/gm

/**
 * A plugin that reads each `import * as x` of src/ when `x.something` is first reached, from a file of its own.
 * Importing half of them at once made a cold start a third slower.
 */
export function lateImports() {
  const emitted = new Set()
  return {
    name: 'late-imports',
    transform(source, id) {
      // Jest cannot run `import()` in CommonJS. The source has it so that a bundler demands no optional peer.
      const code = IMPORTING_PEERS.some((file) => id === resolve(file))
        ? replaceOrFail(source, PEER_IMPORT, 'require($1)')
        : source
      const imports = id.startsWith(resolve('src')) ? [...code.matchAll(NAMESPACE_IMPORT)] : []
      if (imports.length === 0) return code === source ? null : code
      const names = imports.map(([, name]) => name)
      const uses = findUses(this.parse(code, { lang: 'ts' }), names, id).sort((one, other) => other.end - one.end)
      const reached = uses.reduce(callAt, code)
      // The module is remembered, since `require` takes microseconds even for one that it has read.
      return reached.replace(NAMESPACE_IMPORT, "var $1$$; function $1() { return $1$$ ??= require('$2') }")
    },
    resolveId(specifier, importer, { kind }) {
      if (kind !== 'require-call' || !specifier.startsWith('.') || !importer.startsWith(resolve('src'))) return null
      const id = resolve(dirname(importer), specifier.replace(/\.js$/, '.ts'))
      const fileName = `${relative('src', id).replace(/\.ts$/, '').replace(/[\\/]/g, '-')}.cjs`
      if (!emitted.has(id)) this.emitFile({ type: 'chunk', id, fileName, preserveSignature: 'strict' })
      emitted.add(id)
      return { id: `./${fileName}`, external: true }
    },
  }
}

function callAt(text, { start, end, name, isConstructed }) {
  return text.slice(0, start) + (isConstructed ? `(${name}())` : `${name}()`) + text.slice(end)
}

/** The `x` of each `x.something`. Any other use of such a name, a local one too, would be rewritten wrongly. */
function findUses(program, names, file) {
  const uses = []
  const visit = (node, parent, key, isConstructed) => {
    if (typeof node !== 'object' || node === null || node.type === 'ImportDeclaration') return
    if (node.type === 'Identifier' && names.includes(node.name)) {
      const isName = (key === 'property' || key === 'key') && !parent.computed
      if (parent.type === 'MemberExpression' && key === 'object') uses.push({ ...node, isConstructed })
      else if (!isName && !parent.type.startsWith('TS'))
        throw new Error(`${file}: ${node.name} is imported late, so it can only be used as ${node.name}.something`)
    }
    for (const [name, child] of Object.entries(node)) {
      for (const each of [child].flat()) visit(each, node, name, parent?.type === 'NewExpression' && key === 'callee')
    }
  }
  visit(program)
  return uses
}
