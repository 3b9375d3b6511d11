import { join } from 'node:path'
import { expect, test } from 'vitest'
import { root, sandbox } from './support/sandbox.js'

const tsc = (box, ...args) => {
  const { stdout, status } = box.node([join(root, 'node_modules/typescript/bin/tsc'), '--pretty', 'false', ...args])
  return { stdout, status }
}

test.each([[[]], [['--noUncheckedIndexedAccess', '--exactOptionalPropertyTypes']]])(
  'the files in types/ compile against the build %j',
  (flags) => {
    expect(tsc(sandbox(), '-p', join(root, 'test/types'), ...flags)).toEqual({ stdout: '', status: 0 })
  },
)

const compile = (files, ...flags) => {
  const box = sandbox({ 'package.json': { type: 'module' }, ...files }).link('@types/node')
  return tsc(box, '--strict', '--module', 'nodenext', '--types', 'node', ...flags, 'app.ts')
}

test('a misspelt path is answered with the keys that were possible', () => {
  const { stdout } = compile(
    {
      'app.ts':
        "import { loadConfigSync } from 'varve'\nloadConfigSync({ schema: { db: { poolSize: 1 } } }).get('db.poolsize')",
    },
    '--noEmit',
    '--skipLibCheck',
  )
  expect(stdout).toMatch(/^app\.ts\(2,.*parameter of type '"db\.poolSize"'/)
})

test('a package can export its definition and its configuration, with declarations', () => {
  const app = `import { defineConfig, extendConfig, type Field, jsonSchema, loadConfigSync, t } from 'varve'
    import convict from 'varve/convict'
    import nconf from 'varve/nconf'
    export const fields = { port: t.port(), db: t.group({ url: t.url() }, { optional: true }) }
    export const definition = defineConfig({ schema: fields, derive: () => ({ cores: 2 }) })
    export const config = loadConfigSync(definition)
    export const extended = extendConfig(definition, { schema: { db: { size: 1 } }, derive: () => ({ a: 1 }), public: ['port'] })
    export const extendedConfig = loadConfigSync(extended)
    export const { publicValues } = extendedConfig
    export const other = defineConfig({ schema: jsonSchema<{ port: number }>('schema.json') })
    export const { layers } = config
    export const get = config.get.bind(config)
    export const more = { ...t, hex: () => t.string() }
    export const load = <Spec extends Record<string, Field>>(schema: Spec) => loadConfigSync({ schema })
    export const convicted = convict({ port: { default: 1, format: 'port' } })
    export const providers = [nconf.argv().env(), new nconf.Provider(), new nconf.File({ file: 'a' })] as const
    export const explained = [convicted.explain(), nconf.explain()]`
  expect(compile({ 'app.ts': app }, '--declaration', '--emitDeclarationOnly')).toEqual({ stdout: '', status: 0 })
})

test('the declarations compile without those of Node.js', () => {
  const app = "import { loadConfigSync, t } from 'varve'\nloadConfigSync({ schema: { port: t.port() } }).get('port')"
  const box = sandbox({ 'package.json': { type: 'module' }, 'app.ts': app }).link()
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022', '--noEmit', '--skipLibCheck', 'false']
  expect(tsc(box, ...flags, 'app.ts')).toEqual({ stdout: '', status: 0 })
})

test('paths are checked where the global URL is undeclared', () => {
  const app = `import { loadConfigSync } from 'varve'
    const config = loadConfigSync({ schema: { db: { poolSize: 1, host: '' }, port: 1 } })
    export const size: number = config.get('db.poolSize')
    config.get('db.poolsize')`
  const box = sandbox({ 'package.json': { type: 'module' }, 'app.ts': app }).link()
  const { stdout } = tsc(
    box,
    '--strict',
    '--module',
    'nodenext',
    '--lib',
    'es2022',
    '--noEmit',
    '--skipLibCheck',
    'app.ts',
  )
  expect(stdout).toMatch(/^app\.ts\(4,.*parameter of type '"db\.host" \| "db\.poolSize"'\.\n$/)
})
