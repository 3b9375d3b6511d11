import { execFile } from 'node:child_process'
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { promisify } from 'node:util'
import { root } from '../support/sandbox.js'

const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))

/** Each entry point that exports something, by its short name: `{ varve: 'varve', http: 'varve/http' }`. */
export const ENTRIES = Object.fromEntries(
  Object.keys(manifest.exports)
    .filter((entry) => !entry.endsWith('/types'))
    .filter((key) => key !== './package.json' && key !== './register')
    .map((key) => [key.slice(2) || 'varve', `varve${key.slice(1)}`]),
)

export const tool = (name) => join(root, 'node_modules/.bin', name)

/** Runs a program with a bare environment. If it fails, the error holds all that it printed. */
export async function run(program, args, cwd, env) {
  try {
    return await promisify(execFile)(program, args, { cwd, env: { PATH: process.env.PATH, NO_COLOR: '1', ...env } })
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`)
  }
}

/** Runs npm with the machine's own settings, less those that `npm test` made for this project. */
export function npm(args, cwd) {
  const isOurs = ([name]) => /^npm_(config_local_prefix|lifecycle|package)/.test(name)
  const env = Object.fromEntries(Object.entries(process.env).filter((entry) => !isOurs(entry)))
  return run('npm', [...args, '--no-audit', '--no-fund', '--prefer-offline'], cwd, env)
}

/** Copies the project as a clone would have it. Packing rebuilds dist/, which other tests are using. */
export function copyProject(folder) {
  const left = ['.git', '.runtimes', 'node_modules', 'dist', 'test']
  cpSync(root, folder, { recursive: true, filter: (path) => !left.includes(relative(root, path)) })
}

/** Makes the application in ./app, with Varve installed from `spec`, and `import` and `require` forms of each program. */
export async function installApp(folder, spec) {
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), '{ "private": true }\n')
  await npm(['install', spec], folder)
  cpSync(join(import.meta.dirname, 'app'), folder, { recursive: true })
  writePrograms(folder, 'shop', { varve: 'varve' })
  writePrograms(folder, 'tour', ENTRIES)
}

function writePrograms(folder, name, entries) {
  const modules = Object.entries({ ...entries, main: `./${name}.cjs` })
  const isDefault = (key) => ['main', 'nconf', 'convict'].includes(key)
  const call = `Promise.resolve(main({ ${Object.keys(entries)} })).then((result) => console.log(JSON.stringify(result)))`
  const imports = modules.map(([key, from]) => `import ${isDefault(key) ? key : `* as ${key}`} from '${from}'`)
  const requires = modules.map(([key, from]) => `const ${key} = require('${from}')`)
  writeFileSync(join(folder, `${name}-import.mjs`), [...imports, call].join('\n'))
  writeFileSync(join(folder, `${name}-require.cjs`), [...requires, call].join('\n'))
}

export const SHOP_ENV = { SHOP_PORT: '8080', DB_HOST: 'db.test' }
export const SHOP_VALUES = { port: 8080, db: { url: 'postgres://db.test/shop', poolSize: 4, timeout: 5000 } }
