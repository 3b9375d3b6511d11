// The package as npm would publish it, installed in an empty folder.

import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { isInstalled, RUNTIMES } from '../../scripts/runtimes.js'
import { required } from '../support/needs.js'
import { root, sandbox } from '../support/sandbox.js'
import { serve, startHttp } from '../support/servers/http.js'
import { scratch } from '../support/servers/process.js'
import { copyProject, ENTRIES, installApp, npm, run, SHOP_ENV, SHOP_VALUES, tool } from './support.js'

const TOUR = 'formats files flags errors schemas secrets watch remote generate ui compat'.split(' ')
const PROGRAMS = ['import.mjs', 'require.cjs']
let place, app, tarball, site

beforeAll(async () => {
  place = scratch('package')
  const project = join(place.dir, 'project')
  copyProject(project)
  symlinkSync(join(root, 'node_modules'), join(project, 'node_modules'))
  await npm(['pack', '--ignore-scripts=false'], project)
  tarball = join(
    project,
    readdirSync(project).find((file) => file.endsWith('.tgz')),
  )
  app = join(place.dir, 'app')
  await installApp(app, tarball)
  const range = { header: { revision: '2' }, kvs: [{ key: btoa('/shop/size'), value: btoa('8'), mod_revision: '2' }] }
  site = await startHttp((request, response) =>
    serve(JSON.stringify(request.url.startsWith('/v3/') ? range : { size: 7 }))(request, response),
  )
}, 400_000)

afterAll(async () => {
  await site?.stop()
  place?.remove()
})

/** What a program prints as JSON. It must print nothing else, not even a warning. */
async function resultOf(program, args, cwd = app) {
  // Bun and Deno would otherwise look for updates and send crash reports.
  const env = { ...SHOP_ENV, SITE: site.url, HOME: place.dir, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' }
  const { stdout, stderr } = await run(program, args, cwd, env)
  expect(stderr).toBe('')
  return JSON.parse(stdout)
}

const script = (text, flags = []) => resultOf(process.execPath, [...flags, '--input-type=module', '-e', text])

describe('the package', () => {
  test('brings at most 12 packages, none with an install script', () => {
    const { packages } = JSON.parse(readFileSync(join(app, 'package-lock.json'), 'utf8'))
    const installed = Object.entries(packages).filter(([path]) => path !== '')
    expect(installed.map(([path]) => path)).toContain('node_modules/varve')
    expect(installed.length).toBeLessThanOrEqual(12)
    expect(installed.filter(([, { hasInstallScript }]) => hasInstallScript)).toEqual([])
  })

  test('holds the build, the manual and the licences', () => {
    const files = readdirSync(join(app, 'node_modules/varve')).filter((file) => file !== 'README.md')
    expect(files.sort()).toEqual(['LICENSE', 'dist', 'docs', 'package.json'])
    expect(readFileSync(join(app, 'node_modules/varve/dist/THIRD-PARTY-NOTICES.txt'), 'utf8')).toContain('yargs-parser')
  })

  test('passes publint', async () => {
    expect((await run(tool('publint'), ['run', tarball, '--strict', '--level', 'warning'], app)).stdout).toContain(
      'All good',
    )
  })

  test('passes attw', { timeout: 240_000 }, async () => {
    expect((await run(tool('attw'), [tarball, '--no-definitely-typed'], app)).stdout).toContain('No problems found')
  })

  test('has types that compile in both module systems, with no package but its own and the types of Node', async () => {
    const imports = Object.entries(ENTRIES).map(
      ([name, from]) =>
        `export type { ${name} }\nimport type ${/nconf|convict/.test(name) ? '' : '* as '}${name} from '${from}'`,
    )
    const use = `import { loadConfigSync, t } from 'varve'
      const config = loadConfigSync({ schema: { port: t.port() } })
      export const port: number = config.get('port')
      // @ts-expect-error
      config.get('prot')`
    for (const file of ['typed.mts', 'typed.cts']) writeFileSync(join(app, file), [...imports, use].join('\n'))
    const types = ['--types', 'node', '--typeRoots', join(root, 'node_modules/@types')]
    const flags = ['--noEmit', '--strict', '--module', 'node20', '--target', 'es2023', ...types]
    expect((await run(tool('tsc'), [...flags, 'typed.mts', 'typed.cts'], app)).stdout).toBe('')
  })

  test('gives import and require the same objects', async () => {
    const differing = await script(`import { createRequire } from 'node:module'
      const differing = []
      for (const name of ${JSON.stringify(Object.values(ENTRIES))}) {
        const [imported, required] = [await import(name), createRequire(import.meta.url)(name)]
        const isSame = imported.default ? imported.default === required : Object.keys(required).every((key) => imported[key] === required[key])
        if (!isSame) differing.push(name)
      }
      console.log(JSON.stringify(differing))`)
    expect(differing).toEqual([])
  })

  test('has the command, which reads a definition in TypeScript', async () => {
    writeFileSync(
      join(app, 'defined.ts'),
      "const port: number = 1\nexport default { name: 'shop', schema: { port }, unknown: 'allow' }",
    )
    expect(await resultOf(join(app, 'node_modules/.bin/varve'), ['get', 'port', '--def', 'defined.ts'])).toBe(8080)
  })
})

describe('what is loaded', () => {
  test('importing reads no variable or file of the application, and leaves nothing behind', async () => {
    // Under the permission model, any read outside the package fails.
    const permission = process.allowedNodeEnvironmentFlags.has('--permission')
      ? '--permission'
      : '--experimental-permission'
    const flags = [permission, '--no-warnings', `--allow-fs-read=${join(app, 'node_modules')}/*`]
    const { before, after, asked } = await script(
      `const state = () => [Object.getOwnPropertyNames(globalThis), Object.getOwnPropertyNames(Object.prototype),
        process.eventNames().map(String), process.getActiveResourcesInfo().filter((kind) => !/Req|FileHandle/.test(kind))]
      const [before, asked] = [state(), []]
      const note = (action) => (target, name) => {
        if (new Error().stack.split('\\n')[2].includes('node_modules')) asked.push(String(name))
        return Reflect[action](target, name)
      }
      process.env = new Proxy(process.env, { get: note('get'), ownKeys: note('ownKeys') })
      for (const name of ${JSON.stringify(Object.values(ENTRIES))}) await import(name)
      const after = state()
      console.log(JSON.stringify({ before, after, asked }))`,
      flags,
    )
    expect([after, asked]).toEqual([before, []])
  })

  test.each([
    ['a.json', '{ "port": 1 }', '{ port: t.port() }', []],
    ['a.yaml', 'port: 1', '{ port: t.port() }', []],
    ['b.yaml', 'port: &first 1', '{ port: t.port() }', ['YAML']],
    ['a.toml', 'port = 1', '{ port: t.port() }', ['TOML']],
    [
      'b.json',
      '{ "port": 1 }',
      'jsonSchema({ properties: { port: { oneOf: [{ multipleOf: 1 }] } } })',
      ['JSON Schema'],
    ],
  ])('an application with %s (%s) and %s loads code for %j', async (file, text, schema, expected) => {
    writeFileSync(join(app, file), text)
    const files = await script(`import { createRequire } from 'node:module'
      import { fromEnv, fromFile, fromFlags, jsonSchema, loadConfigSync, t } from 'varve'
      loadConfigSync({ name: 'shop', schema: ${schema}, sources: [fromFile('${file}'), fromEnv(), fromFlags()], argv: ['--port=2'] })
      console.log(JSON.stringify(Object.keys(createRequire(import.meta.url).cache)))`)
    const code = files.map((path) => readFileSync(path, 'utf8')).join('\n')
    // A word that only that part's code has.
    const marks = {
      YAML: 'js-yaml',
      TOML: 'smol-toml',
      'JSON Schema': 'patternProperties',
      flags: 'nargs-eats-options',
    }
    expect(Object.keys(marks).filter((part) => code.includes(marks[part]))).toEqual(expected)
  })
})

describe.each([{ name: 'this Node', path: process.execPath }, ...RUNTIMES])('under $name', (runtime) => {
  const isThere = runtime.version === undefined || isInstalled(runtime)
  const isMissing = !required(isThere, `the tests under ${runtime.name}`, 'run node scripts/install-runtimes.js')
  const flags = { deno: ['run', '--allow-all'], bun: ['--no-install'] }[runtime.command] ?? []

  test.skipIf(isMissing).each(PROGRAMS)('%s loads YAML with variables and a schema', async (form) => {
    expect(await resultOf(runtime.path, [...flags, `shop-${form}`])).toEqual(SHOP_VALUES)
  })

  test.skipIf(isMissing)('every entry point and format works', async () => {
    expect(await resultOf(runtime.path, [...flags, 'tour-import.mjs'])).toEqual(TOUR)
  })
})

describe('in a test runner', () => {
  const body = `test('loads', () => expect(shop({ varve })).toStrictEqual(${JSON.stringify(SHOP_VALUES)}))`

  test('Jest, as CommonJS', { timeout: 240_000 }, async () => {
    const imports = Object.entries(ENTRIES).map(([name, from]) => `const ${name} = require('${from}')`)
    const tour = `test('tours', async () => expect(await require('./tour.cjs')({ ${Object.keys(ENTRIES)} })).toEqual(${JSON.stringify(TOUR)}), 100_000)`
    writeFileSync(join(app, 'jest.test.js'), [...imports, "const shop = require('./shop.cjs')", body, tour].join('\n'))
    const args = ['jest.test.js', '--json', '--no-watchman', '--cacheDirectory', join(place.dir, 'jest')]
    const { stdout } = await run(tool('jest'), args, app, { ...SHOP_ENV, SITE: site.url })
    expect(JSON.parse(stdout)).toMatchObject({ numPassedTests: 2, numTotalTests: 2 })
  })

  test('Vitest', { timeout: 240_000 }, async () => {
    writeFileSync(
      join(app, 'vitest.test.mjs'),
      `import * as varve from 'varve'\nimport shop from './shop.cjs'\n${body}`,
    )
    const { stdout } = await run(tool('vitest'), ['run', 'vitest.test', '--globals', '--reporter=json'], app, SHOP_ENV)
    expect(JSON.parse(stdout)).toMatchObject({ numPassedTests: 1, numTotalTests: 1 })
  })
})

describe.each(['esm', 'cjs'])('bundled by esbuild as %s, and run with no node_modules', (format) => {
  async function bundled(program, options) {
    const { cwd, path } = sandbox()
    cpSync(join(app, 'config'), path('config'), { recursive: true })
    const outfile = path(format === 'esm' ? 'bundle.mjs' : 'bundle.cjs')
    const common = { absWorkingDir: app, bundle: true, platform: 'node', logLevel: 'silent' }
    const { warnings } = await build({ ...common, entryPoints: [program], format, outfile, ...options })
    expect(warnings).toEqual([])
    return await resultOf(process.execPath, [outfile], cwd)
  }

  test.each(PROGRAMS)('%s loads YAML with variables and a schema', async (form) => {
    expect(await bundled(`shop-${form}`)).toEqual(SHOP_VALUES)
  })

  test.each([
    ['import.mjs', false],
    ['require.cjs', true],
  ])('%s reaches every entry point and format (minified: %s)', async (form, minify) => {
    expect(await bundled(`tour-${form}`, { minify, external: ['@aws-sdk/client-s3'] })).toEqual(TOUR)
  })

  test('S3 is read with the SDK in the bundle', async () => {
    const program = `import { S3Client } from '@aws-sdk/client-s3'
      import { loadConfig } from 'varve'
      import { fromS3 } from 'varve/s3'
      process.removeAllListeners('warning')
      const credentials = { accessKeyId: 'test', secretAccessKey: 'test' }
      const client = new S3Client({ endpoint: process.env.SITE, region: 'us-east-1', forcePathStyle: true, credentials })
      loadConfig({ sources: fromS3(client, { bucket: 'shop', key: 'a.json' }) }).then((config) => console.log(config.stringify()))`
    writeFileSync(join(app, 'bucket.mjs'), program)
    // The SDK's CommonJS form cannot run inside an ES module.
    const options = { nodePaths: [join(root, 'node_modules')], mainFields: ['module', 'main'] }
    expect(await bundled('bucket.mjs', options)).toEqual({ size: 7 })
  })
})
