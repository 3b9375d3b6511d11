import { writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'

// Unlike `require`, this face can wait. It does so only for a promise, so that it runs before the imports after it.
const PRELOADING = `const load = process.getBuiltinModule('node:module').createRequire(import.meta.url)
const loading = load('./cli-preload.cjs').preload({ canWait: true })
if (loading) await loading
void (() => import('./cli-preload.cjs'))
`

/**
 * Writes the ES module by which Node imports an entry point. It uses `createRequire`, which spares Node the scan for
 * export names that importing CommonJS costs. A bundler that comes this way follows the `require`, and a file tracer
 * the `import()`. The drop-ins have no build for bundlers, since `require` must give their one object.
 */
export function writeModuleFaces({ name, exports }) {
  if (name === 'register') return writeFileSync('dist/register.node.js', PRELOADING)
  const isOneObject = exports.includes('default')
  const exporting = isOneObject ? asOneObject(name) : `export const { ${exports.join(', ')} } = api\n`
  const file = name === 'index' ? './shared-start.cjs' : `./${name}.cjs`
  const loading = `const api = import.meta.url?.endsWith('/${name}.node.js')
  ? process.getBuiltinModule('node:module').createRequire(import.meta.url)('${file}')
  : require('${file}')
void (() => import('${file}'))
`
  writeFileSync(`dist/${name}.node.js`, loading + (name === 'index' ? fromCore(exports) : exporting))
  if (isOneObject) writeFileSync(`dist/${name}.bundler.js`, `import api from './${name}.cjs'\n${exporting}`)
}

// index.cjs only renames what the core exports, and each file that is read costs start-up time.
function fromCore(names) {
  const [index, core] = ['index', 'shared-start'].map(built)
  const renamings = names.map((name) => `${Object.keys(core).find((key) => core[key] === index[name])}: ${name}`)
  return `export const { ${renamings.join(', ')} } = api\n`
}

function built(name) {
  return createRequire(import.meta.url)(resolve(`dist/${name}.cjs`))
}

/** The members of an entry point whose `module.exports` is one object: its own, and the methods of its class. */
export function membersOf(name) {
  const api = built(name)
  const members = { own: [], inherited: [] }
  for (const key in api) members[Object.hasOwn(api, key) ? 'own' : 'inherited'].push(key)
  return members
}

// Bundlers and compilers let programs import the originals' members by name, or with `import * as`.
function asOneObject(name) {
  const { own, inherited } = membersOf(name)
  const methods = inherited.map((method) => `export const ${method} = (...args) => api.${method}(...args)\n`)
  return `export default api\nexport const { ${own.join(', ')} } = api\n${methods.join('')}`
}
