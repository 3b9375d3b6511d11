// Installs the runtimes that the tests run the packed package under, each into .runtimes/<name>.
// They stay out of node_modules, where their commands would take the place of the developer's own.
import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { isInstalled, OLDEST_NODES, RUNTIMES, WINDOWS_NODE } from './runtimes.js'

for (const runtime of new Set([...RUNTIMES, ...OLDEST_NODES])) {
  if (!isInstalled(runtime)) install(runtime)
  console.log(`${runtime.name}: ${runtime.command} ${runtime.version}`)
}
if (!existsSync(WINDOWS_NODE.path)) unpack(WINDOWS_NODE)
console.log(`windows: ${WINDOWS_NODE.spec}`)

function install(runtime) {
  const { folder, command, version } = runtime
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  // Each package's install script puts the binary for this platform in place.
  const manifest = { private: true, dependencies: { [command]: version }, allowScripts: { [command]: true } }
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest))
  execFileSync('npm', ['install', '--ignore-scripts=false', '--no-audit', '--no-fund'], {
    cwd: folder,
    stdio: 'inherit',
  })
  if (!isInstalled(runtime)) throw new Error(`${command} ${version} was installed in ${folder}, but does not run`)
}

/** npm refuses to install a package for another system. */
function unpack({ spec, folder }) {
  mkdirSync(folder, { recursive: true })
  const tarball = execFileSync('npm', ['pack', '--silent', spec], { cwd: folder, encoding: 'utf8' }).trim()
  execFileSync('tar', ['-xzf', tarball], { cwd: folder })
  rmSync(join(folder, tarball))
}
