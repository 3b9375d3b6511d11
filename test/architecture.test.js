import { readdirSync, readFileSync } from 'node:fs'
import { join, posix, sep } from 'node:path'
import * as varve from 'varve'
import { expect, test } from 'vitest'
import { root } from './support/sandbox.js'

const base = ['platform', 'tree', 'report']
const below = [...base, 'schema', 'formats', 'secrets', 'sources']
// Each of these may import those before it.
const ENGINE = ['merge', 'definition', 'layers', 'inspect', 'resolve', 'runtime', 'save', 'fleet', 'node']
// Public signatures name the public types, so that a user's compiler reads none of the engine's declarations.
const engine = ['index.js', 'internal.js']
const frontEnd = [...below, ...engine, 'remote', 'generate']

// The table in docs/contributing.md.
const MAY_IMPORT = {
  platform: [],
  tree: ['platform'],
  report: ['platform', 'tree'],
  schema: base,
  formats: [...base, 'merge'],
  secrets: base,
  sources: below,
  ...Object.fromEntries(ENGINE.map((folder, index) => [folder, [...below, ...ENGINE.slice(0, index)]])),
  remote: [...base, 'schema', 'formats', 'secrets', 'sources'],
  generate: [...below, ...engine],
  ui: frontEnd,
  // The drop-ins must start without the engine, so they take the two files that they need by themselves.
  compat: [...frontEnd, 'inspect/mask.js', 'inspect/types.js'],
  cli: [...frontEnd, 'ui'],
}

const files = readdirSync(join(root, 'src'), { recursive: true })
  .map((file) => file.replaceAll(sep, '/'))
  .filter((file) => /\.tsx?$/.test(file))
const textOf = (file) => readFileSync(join(root, 'src', file), 'utf8')
const importsOf = (file) =>
  [...textOf(file).matchAll(/(?:from |import\()'(\.[^']+)'/g)].map(([, path]) => posix.join(posix.dirname(file), path))

test('imports run one way, and front ends import one engine module', () => {
  const wrong = files
    .filter((file) => file.includes('/'))
    .flatMap((file) => {
      const [folder] = file.split('/')
      const allowed = [folder, '..', ...MAY_IMPORT[folder]]
      return importsOf(file)
        .filter((target) => !allowed.includes(target) && !allowed.includes(target.split('/')[0]))
        .map((target) => `${file} imports ${target}`)
    })
  expect(files.length).toBeGreaterThan(100)
  expect(wrong).toEqual([])
})

test('the engine has no cycle of imports, not even of types', () => {
  const cycles = []
  const done = new Set()
  const visit = (file, trail) => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(' -> '))
    if (trail.includes(file) || done.has(file) || !ENGINE.includes(file.split('/')[0])) return
    for (const target of importsOf(file)) visit(target.replace(/\.js$/, '.ts'), [...trail, file])
    done.add(file)
  }
  for (const file of files) visit(file, [])
  expect(done.size).toBeGreaterThan(50)
  expect(cycles).toEqual([])
})

test('one function writes to a source, and the source is plain ES modules', () => {
  const outsideSources = files.filter((file) => !file.startsWith('sources/'))
  expect(outsideSources.filter((file) => /\bsource\.write(\?\.)?\(/.test(textOf(file)))).toEqual(['save/write.ts'])
  expect(files.filter((file) => /(?<![\w.])require\('\./.test(textOf(file)))).toEqual([])
})

test('the API reference names every export', async () => {
  const reference = readFileSync(join(root, 'docs/api.md'), 'utf8')
  const others = await Promise.all(
    ['core', 'client', 'http', 's3', 'redis', 'etcd', 'aws', 'vault', 'generate', 'ui'].map(
      (name) => import(/* @vite-ignore */ `varve/${name}`),
    ),
  )
  const missing = [varve, ...others].flatMap(Object.keys).filter((name) => !new RegExp(`\`${name}\\b`).test(reference))
  expect(missing).toEqual([])
})
