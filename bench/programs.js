// The manual's own programs, each timed in a fresh process from its first import to its first value.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { project, root } from './support.js'

const FIELDS = `{
  port: t.port({ default: 3000, env: 'PORT', flag: '-p', doc: 'Port to listen on' }),
  db: { url: t.url({ secret: true }), poolSize: t.int({ default: 10, min: 1 }), timeout: t.duration({ default: '5s' }) },
}`
const ZOD = `z.object({
  port: z.int().min(0).max(65535).default(3000).meta({ 'x-env': 'PORT', 'x-flag': '-p' }),
  db: z.object({ url: z.url().meta({ 'x-secret': true }), poolSize: z.int().min(1).default(10), timeout: z.number().default(5000) }),
})`
const readme = (
  schema,
) => `const config = loadConfigSync(defineConfig({ name: 'shop', schema: ${schema} }), { argv: process.argv.slice(2) })
if (config.get('db.timeout') !== 5000 || config.get('port') !== 8080 || config.get('db.url') !== 'postgres://db/shop') process.exit(3)`
const shop = (file) => readFileSync(join(root, 'examples/shop', file), 'utf8')
const shopDefinition = shop('varve.config.js')
  .replace(/^import.*/, '')
  .replace('export default', '')
  .replace('import.meta.dirname', 'process.cwd()')

/** `before` is not timed: zod takes several times as long to import as all of Varve. */
export const PROGRAMS = {
  "the README's program": { body: readme(FIELDS) },
  'examples/shop': {
    body: `const config = await loadConfig(${shopDefinition.trim()}, { argv: process.argv.slice(2) })
if (config.get('catalog.pageSize') !== 3 || config.get('port') !== 8080) process.exit(3)`,
    files: { '.env': shop('.env'), 'config/default.yaml': shop('config/default.yaml') },
    env: {},
  },
  "the README's program with zod": {
    before: (load) => `const { z } = ${load('zod')}; const schema = ${ZOD}`,
    body: readme('schema'),
  },
  "the README's program with a reference": {
    body: readme(FIELDS),
    files: { '.env': 'SHOP_DB_URL=postgres://${DB_HOST}/shop\n' },
    env: { DB_HOST: 'db' },
  },
}

const LOADERS = { import: (name) => `await import('${name}')`, require: (name) => `require('${name}')` }

/** A folder in which one program can be run with each of some packages, by `import` and by `require`. */
export function prepare({ before, body, files, env = { SHOP_DB_URL: 'postgres://db/shop' } }, packages) {
  const scripts = {}
  const written = {}
  for (const name of Object.keys(packages)) {
    for (const [way, load] of Object.entries(LOADERS)) {
      const file = `${name}.${way === 'import' ? 'mjs' : 'cjs'}`
      scripts[`${name} ${way}`] = file
      written[file] = `(async () => {
${before?.(load) ?? ''}
const start = performance.now()
const { conventions, defineConfig, loadConfig, loadConfigSync, t } = ${load(name)}
${body}
const total = performance.now() - start
console.log(JSON.stringify({ total }))
})()`
    }
  }
  return { scripts, cwd: project({ ...files, ...written }, ['zod'], packages), env, args: ['-p', '8080'] }
}
