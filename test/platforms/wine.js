import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, cpSync, existsSync, mkdirSync, openSync, readFileSync, realpathSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { WINDOWS_NODE } from '../../scripts/runtimes.js'
import { required } from '../support/needs.js'
import { installed, scratch } from '../support/servers/process.js'

export const hasWindows = () =>
  installed('wine', 'wineserver') &&
  required(existsSync(WINDOWS_NODE.path), 'the tests on Windows', 'run node scripts/install-runtimes.js')

/** A new Windows under Wine, with Node and npm in C:\Program Files\nodejs, where their installer puts them. */
export async function startWindows() {
  const { dir, remove } = scratch('wine')
  const prefix = join(dir, 'prefix')
  const base = {
    PATH: process.env.PATH,
    HOME: dir,
    LANG: 'C.UTF-8',
    WINEPREFIX: prefix,
    WINEDEBUG: '-all',
    // Wine would offer to download .NET and a browser engine.
    WINEDLLOVERRIDES: 'mscoree,mshtml=',
    WINEPATH: 'C:\\Program Files\\nodejs',
    npm_config_update_notifier: 'false',
  }
  let count = 0

  /** Output goes to a file, since Node for Windows cannot write to a pipe of the host. */
  function start(args, { cwd = dir, env } = {}) {
    const log = join(dir, `output-${++count}`)
    const fd = openSync(log, 'a')
    const child = spawn('wine', args, { cwd, env: { ...base, ...env }, stdio: ['ignore', fd, fd] })
    closeSync(fd)
    const output = () => readFileSync(log, 'utf8').replaceAll('\r\n', '\n')
    const exited = once(child, 'exit')
    return { output, wait: async () => ({ status: (await exited)[0], output: output() }) }
  }
  const run = (args, options) => start(args, options).wait()

  // The server would otherwise stop between two commands, and take seconds to start again.
  mkdirSync(prefix)
  execFileSync('wineserver', ['--persistent=60'], { env: base, stdio: 'ignore' })
  await run(['wineboot', '--init'])
  await run(['winecfg', '-v', 'win10'])
  const drive = join(prefix, 'drive_c')
  installNode(join(drive, 'Program Files/nodejs'))

  function stop() {
    // This ends the processes of this prefix alone.
    execFileSync('wineserver', ['--kill'], { env: base, stdio: 'ignore' })
    execFileSync('wineserver', ['--wait'], { env: base, stdio: 'ignore' })
    remove()
  }
  return { drive, start, run, stop }
}

/** npm is the same JavaScript everywhere, and each copy has the batch files for Windows. */
function installNode(folder) {
  const npm = dirname(dirname(realpathSync(execFileSync('sh', ['-c', 'command -v npm'], { encoding: 'utf8' }).trim())))
  mkdirSync(join(folder, 'node_modules'), { recursive: true })
  cpSync(WINDOWS_NODE.path, join(folder, 'node.exe'))
  cpSync(join(npm, 'bin/npm.cmd'), join(folder, 'npm.cmd'))
  symlinkSync(npm, join(folder, 'node_modules/npm'))
}
