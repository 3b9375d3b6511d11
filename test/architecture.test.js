import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join, normalize, sep } from 'node:path'
import * as varve from 'varve'
import { expect, test } from 'vitest'
import { root } from './support/sandbox.js'

const base = ['platform', 'tree', 'report']
const core = [...base, 'schema', 'formats', 'secrets', 'sources']
const frontEnd = [...core, 'engine', 'remote', 'generate']

// The table in docs/contributing.md.
const MAY_IMPORT = {
  platform: [],
  tree: ['platform'],
  report: ['platform', 'tree'],
  schema: base,
  formats: base,
  secrets: base,
  sources: core,
  engine: core,
  remote: [...base, 'formats', 'sources'],
  generate: [...core, 'engine'],
  ui: frontEnd,
  compat: frontEnd,
  cli: [...frontEnd, 'ui', 'index.js'],
}

test('imports run one way', () => {
  const files = readdirSync(join(root, 'src'), { recursive: true }).filter(
    (file) => /\.tsx?$/.test(file) && file.includes(sep),
  )
  const wrong = files.flatMap((file) => {
    const [folder] = file.split(sep)
    const imports = readFileSync(join(root, 'src', file), 'utf8').matchAll(/(?:from |require\(|import\()'(\.[^']+)'/g)
    return [...imports]
      .map(([, specifier]) => normalize(join(dirname(file), specifier)))
      .filter((target) => ![folder, '..', ...MAY_IMPORT[folder]].includes(target.split(sep)[0]))
      .map((target) => `${file} imports ${target}`)
  })
  expect(files.length).toBeGreaterThan(100)
  expect(wrong).toEqual([])
})

test('the API reference names every export', async () => {
  const reference = readFileSync(join(root, 'docs/api.md'), 'utf8')
  const others = await Promise.all(
    ['http', 's3', 'redis', 'etcd', 'generate', 'ui'].map((name) => import(/* @vite-ignore */ `varve/${name}`)),
  )
  const missing = [varve, ...others].flatMap(Object.keys).filter((name) => !new RegExp(`\`${name}\\b`).test(reference))
  expect(missing).toEqual([])
})
