// Builds dist/. `--no-types` leaves out the declarations.
//
// There is one CommonJS copy of the code, behind both `import` and `require`, so that an application which uses both
// has one ConfigError class and one nconf. Each `import * as x` in src/ becomes a file that is read on first use.
// Bundlers get plain ES modules instead, from which they can drop what a program does not use.
import { chmodSync, rmSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'
import { writeDeclarations } from './build/declarations.js'
import { DROP_IN_GROUPS, ownCopies } from './build/drop-ins.js'
import { compileEagerly } from './build/eager.js'
import { ALIASES, ENTRIES } from './build/entries.js'
import { lateImports } from './build/late-imports.js'
import { writeModuleFaces } from './build/module-faces.js'
import { writeNotices } from './build/notices.js'
import { settingsPage } from './build/page.js'
import { quickStart, START_UP_GROUPS } from './build/start-up.js'

const COMMAND = 'src/cli/main.ts'
// yargs-parser starts faster from inside the build, toml-patch has no CommonJS form, and cross-spawn would add six
// packages to every install for the sake of one verb.
const CROSS_SPAWN = ['cross-spawn', 'path-key', 'shebang-command', 'shebang-regex', 'which', 'isexe']
const BUNDLED = ['yargs-parser', '@decimalturn/toml-patch', ...CROSS_SPAWN]
const isBundled = (id) => BUNDLED.some((name) => id === name || id.startsWith(`${name}/`))

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
rmSync('dist', { recursive: true, force: true })

const common = {
  preserveEntrySignatures: 'strict',
  external: (id) => /^[@a-z]/.test(id) && !id.startsWith('src/') && !isBundled(id),
  resolve: { alias: ALIASES },
  transform: { target: 'node20.19' },
  checks: { pluginTimings: false },
}

const { output } = await build({
  ...common,
  input: { ...ENTRIES, varve: COMMAND },
  platform: 'node',
  plugins: [lateImports(), ownCopies(), settingsPage(), quickStart()],
  output: {
    dir: 'dist',
    format: 'cjs',
    strict: true,
    entryFileNames: '[name].cjs',
    chunkFileNames: 'shared-[name].cjs',
    // The names of functions stay, since stack traces show them. Shortening the others gains 3% at start-up.
    minify: {
      mangle: { keepNames: { function: true, class: true } },
      compress: { keepNames: { function: true, class: true } },
      codegen: { removeWhitespace: false },
    },
    comments: false,
    codeSplitting: { groups: [...START_UP_GROUPS, ...DROP_IN_GROUPS] },
  },
})

const { nconf: _nconf, convict: _convict, ...forBundlers } = ENTRIES
await build({
  ...common,
  input: forBundlers,
  platform: 'neutral',
  resolve: { ...common.resolve, mainFields: ['module', 'main'] },
  plugins: [settingsPage()],
  output: { dir: 'dist/esm', format: 'esm', chunkFileNames: 'shared-[name].js' },
})

compileEagerly('dist/shared-start.cjs')
chmodSync('dist/varve.cjs', 0o755)
const exportsOf = (name) => output.find((chunk) => chunk.fileName === `${name}.cjs`).exports
const modules = Object.entries(ENTRIES).map(([name, source]) => ({ name, source, exports: exportsOf(name) }))
for (const module of modules) writeModuleFaces(module)
// `varve/nconf/types` and its like let the compiler name what a program exports. They have nothing to run.
writeFileSync('dist/no-values.cjs', '')
writeNotices([...BUNDLED, 'preact'])
if (!process.argv.includes('--no-types')) writeDeclarations(modules)
