// Guards start-up by what does not jitter: the files that a program reads, their size, and the functions that it runs.
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import { PROGRAMS, prepare } from '../../bench/programs.js'
import { run } from './support.js'

const START = ['index.node.js', 'shared-start.cjs']

test.each([
  ["the README's program", START, 95_000, 200],
  ['examples/shop', [...START, 'formats-env-read.cjs', 'formats-yaml-read.cjs'], 103_000, 250],
])('%s loads only %j', async (name, files, mostBytes, mostFunctions) => {
  const { scripts, cwd, env, args } = prepare(PROGRAMS[name], { varve: join(import.meta.dirname, '../..') })
  const coverage = join(cwd, 'coverage')
  await run(process.execPath, [scripts['varve import'], ...args], cwd, { ...env, NODE_V8_COVERAGE: coverage })
  const { result } = JSON.parse(readFileSync(join(coverage, readdirSync(coverage)[0]), 'utf8'))
  const loaded = result.filter(({ url }) => url.startsWith('file:') && !url.endsWith('/varve.mjs'))
  const called = loaded.flatMap(({ functions }) => functions.filter(({ ranges }) => ranges[0].count > 0))

  expect(loaded.map(({ url }) => basename(url)).sort()).toEqual(files.toSorted())
  expect(loaded.reduce((sum, { url }) => sum + statSync(fileURLToPath(url)).size, 0)).toBeLessThan(mostBytes)
  expect(called.length).toBeLessThan(mostFunctions)
})
