import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

/**
 * The runtimes that Varve is tested under. Node comes from conda-forge, and Bun and Deno from their makers' npm
 * packages. Node 20.19.0, where `engines` starts, could not be had from conda-forge, so it is a third party's package.
 */
export const RUNTIMES = [
  fromNpm('node20', 'node', '20.19.0'),
  fromCondaForge('node22', '22.22.3'),
  fromCondaForge('node24', '24.16.0'),
  fromNpm('bun', 'bun', '1.5.0'),
  fromNpm('deno', 'deno', '2.9.6'),
]

/** The oldest version in each part of `engines`. Those between lack `require` of ES modules. */
export const OLDEST_NODES = [RUNTIMES[0], fromCondaForge('node22-oldest', '22.12.0')]

/** Node for Windows, which test/platforms runs under Wine. */
export const WINDOWS_NODE = {
  ...fromCondaForge('windows', '20.20.0'),
  platform: 'win-64',
  path: join(folderFor('windows'), 'node.exe'),
}

/** `command` is also the name of the package. */
function fromNpm(name, command, version) {
  const folder = folderFor(name)
  return { name, from: 'npm', command, version, folder, path: join(folder, 'node_modules/.bin', command) }
}

function fromCondaForge(name, version) {
  const folder = folderFor(name)
  return { name, from: 'conda-forge', command: 'node', version, folder, path: join(folder, 'bin/node') }
}

function folderFor(name) {
  return fileURLToPath(new URL(`../.runtimes/${name}`, import.meta.url))
}

export function isInstalled({ path, version }) {
  const { stdout } = spawnSync(path, ['--version'], { encoding: 'utf8' })
  return stdout?.match(/\d+\.\d+\.\d+/)?.[0] === version
}
