// Installs the runtimes that the tests run the packed package under, each into .runtimes/<name>.
// They stay out of node_modules, where their commands would take the place of the developer's own.
import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { isInstalled, OLDEST_NODES, RUNTIMES, WINDOWS_NODE } from './runtimes.js'

for (const runtime of new Set([...RUNTIMES, ...OLDEST_NODES])) {
  const { name, command, version, folder } = runtime
  if (!isInstalled(runtime)) {
    install(runtime)
    if (!isInstalled(runtime)) throw new Error(`${command} ${version} was installed in ${folder}, but does not run`)
  }
  console.log(`${name}: ${command} ${version}`)
}
if (!existsSync(WINDOWS_NODE.path)) install(WINDOWS_NODE)
console.log(`windows: node ${WINDOWS_NODE.version}`)

function install(runtime) {
  rmSync(runtime.folder, { recursive: true, force: true })
  if (runtime.from === 'npm') installWithNpm(runtime)
  else installWithMicromamba(runtime)
}

function installWithNpm({ folder, command, version }) {
  mkdirSync(folder, { recursive: true })
  // Each package's install script puts the binary for this platform in place.
  const manifest = { private: true, dependencies: { [command]: version }, allowScripts: { [command]: true } }
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest))
  execFileSync('npm', ['install', '--ignore-scripts=false', '--no-audit', '--no-fund'], {
    cwd: folder,
    stdio: 'inherit',
  })
}

function installWithMicromamba({ folder, version, platform }) {
  if (spawnSync('micromamba', ['--version']).error) {
    console.error(
      `Node ${version} comes from conda-forge, which needs micromamba. Install it on PATH and run this again.`,
    )
    process.exit(1)
  }
  const options = ['--yes', '--quiet', '--prefix', folder, '--override-channels', '--channel', 'conda-forge']
  if (platform) options.push('--platform', platform)
  execFileSync('micromamba', ['create', ...options, `nodejs=${version}`], { stdio: 'inherit' })
}
