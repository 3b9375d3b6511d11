import { availableParallelism } from 'node:os'
import { resolve } from 'node:path'
import { defineConfig } from 'vitest/config'
import { ALIASES, ENTRIES } from './scripts/build/entries.js'
import { settingsPage } from './scripts/build/page.js'

// By default the tests import the build, as a user does. `--mode source` has them import src/, for watching and for
// coverage; those that start a process still use the build. `--mode platforms` runs the slow suites.
export default defineConfig(({ mode }) => ({
  ...(mode === 'source' && { resolve: { alias: sourceAliases() }, plugins: [{ ...settingsPage(), enforce: 'pre' }] }),
  test: {
    include: [mode === 'platforms' ? 'test/platforms/**/*.test.js' : 'test/**/*.test.js'],
    exclude: ['**/node_modules/**', ...(mode === 'platforms' ? [] : ['test/platforms/**'])],
    globalSetup: mode === 'platforms' ? ['test/platforms/pack.js'] : [],
    // Most tests wait for a process or a server, so none of the cores is kept for the runner.
    maxWorkers: availableParallelism(),
    testTimeout: 60_000,
    hookTimeout: 180_000,
    server: { deps: { external: [/\/dist\//] } },
    coverage: { include: ['src/**/*.ts'] },
  },
}))

function sourceAliases() {
  const entries = Object.entries(ENTRIES).map(([name, source]) => ({
    find: new RegExp(name === 'index' ? '^varve$' : `^varve/${name}$`),
    replacement: resolve(source),
  }))
  return [...entries, ...Object.entries(ALIASES).map(([find, replacement]) => ({ find, replacement }))]
}
