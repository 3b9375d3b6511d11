import { mkdirSync } from 'node:fs'
import { expect, test } from 'vitest'
import { sandbox } from '../support/sandbox.js'

const DEFINITION = "export default { schema: { port: 1, host: 'localhost' } }"
const APP = { 'package.json': { type: 'module' }, 'config/default.yaml': 'port: 2\n', 'src/routes/index.js': '' }

function print(box, folder, ...args) {
  const { stdout, stderr } = box.varve(['print', '--format', 'json', ...args], { cwd: box.path(folder) })
  return stderr || JSON.parse(stdout)
}

test.each(['varve.config.js', 'src/varve.config.ts'])('%s is found from every folder of the package', (file) => {
  const box = sandbox({ ...APP, [file]: DEFINITION })
  for (const folder of ['.', 'src', 'src/routes']) expect(print(box, folder)).toEqual({ port: 2, host: 'localhost' })
})

test("from a folder below, a save goes to the project's config/, with or without a definition", () => {
  const box = sandbox(APP)
  expect(box.varve(['set', 'port', '3'], { cwd: box.path('src/routes') }).status).toBe(0)
  expect(print(box, '.')).toEqual({ port: 3 })
})

test('the search stops at package.json, at settings and at -f, and never starts outside a package', () => {
  const files = { 'lib/package.json': {}, 'site/.env': '', 'data/a.json': { a: 1 } }
  const box = sandbox({ ...APP, ...files, 'varve.config.js': DEFINITION })
  expect([print(box, 'lib'), print(box, 'site'), print(box, 'data', '-f', 'a.json')]).toEqual([{}, {}, { a: 1 }])
  const loose = sandbox({ 'varve.config.mjs': DEFINITION })
  mkdirSync(loose.path('below'))
  expect(print(loose, 'below')).toEqual({})
})

test('beside a definition in src/ that names its own files, those start from there', () => {
  const definition = "import { fromFile } from 'varve'\nexport default { sources: fromFile('own.json') }"
  const box = sandbox({ ...APP, 'src/varve.config.js': definition, 'src/own.json': { port: 4 } })
  expect(print(box, 'src')).toEqual({ port: 4 })
})

test.each(['ts', 'js'])('a definition in %s may use tsconfig paths and server-only', (extension) => {
  const box = sandbox({
    ...APP,
    'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } }, // a comment\n }',
    'node_modules/server-only/index.js': "throw new Error('This is for the server')",
    'src/fields.ts': "export const fields: object = { port: 1, host: 'localhost' }",
    [`src/varve.config.${extension}`]: `import 'server-only'\nimport { fields } from '@/fields'\nexport default { schema: fields }`,
  }).link()
  expect(print(box, '.')).toEqual({ port: 2, host: 'localhost' })
})

test('a tsconfig.json that cannot be read stops nothing', () => {
  const box = sandbox({ ...APP, 'tsconfig.json': { extends: '@shop/absent' }, 'varve.config.ts': DEFINITION })
  expect(print(box, '.')).toEqual({ port: 2, host: 'localhost' })
})

test('--def takes a package, and reads the settings of the working folder', () => {
  const box = sandbox({
    ...APP,
    'node_modules/@shop/settings/package.json': { type: 'module', exports: { './app': { import: './app.js' } } },
    'node_modules/@shop/settings/app.js': DEFINITION,
  })
  expect(print(box, '.', '--def', '@shop/settings/app')).toEqual({ port: 2, host: 'localhost' })
  for (const name of ['@shop/absent', 'fs', 'src']) expect(print(box, '.', '--def', name)).toContain('and no package')
})

test("varve/register reads the project's .env from a folder below", () => {
  const box = sandbox({ ...APP, '.env': 'HOST=shop.test', 'src/varve.config.js': DEFINITION }).link()
  const { stdout } = box.node(['-r', 'varve/register', '-p', 'process.env.HOST'], { cwd: box.path('src/routes') })
  expect(stdout).toBe('shop.test\n')
})

test("--to takes a file's path from the working folder as well as from the project's", () => {
  const box = sandbox(APP)
  const varve = (...args) => box.varve(args, { cwd: box.path('src'), env: { VARVE_KEY: 'A'.repeat(43) } }).stderr
  for (const to of ['../config/default.yaml', 'config/default.yaml']) {
    expect(varve('set', 'host', 'a', '--to', to)).toBe('saved host to config/default.yaml\n')
    expect(varve('encrypt', 'host', '--to', to)).toBe('encrypted host in config/default.yaml\n')
    expect(varve('unset', 'host', '--to', to)).toBe('removed host from config/default.yaml\n')
  }
})
