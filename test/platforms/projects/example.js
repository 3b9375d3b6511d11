// Installs an example as its own package.json says, and runs its commands as a user would.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, delimiter, dirname, join } from 'node:path'
import { afterAll, beforeAll, expect, inject, onTestFinished, vi } from 'vitest'
import { isInstalled, RUNTIMES } from '../../../scripts/runtimes.js'
import { npm } from '../../package/support.js'
import { required } from '../../support/needs.js'
import { root } from '../../support/sandbox.js'
import { freePorts, isListening, scratch } from '../../support/servers/process.js'

const LONG = 900_000
vi.setConfig({ testTimeout: LONG })

const node24 = RUNTIMES.find(({ name }) => name === 'node24')
const QUIET = {
  NO_COLOR: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  WRANGLER_SEND_METRICS: 'false',
  WRANGLER_HIDE_BANNER: 'true',
  NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, 'offline.cjs'))}`,
}

/** For tools that no longer run on Node 20. */
export const hasNode24 = (tests) => required(isInstalled(node24), tests, 'run node scripts/install-runtimes.js')

/** The example in a temporary folder, for all the tests of a file. */
export function useExample(name, { needsNode24, install = (dir) => npm(['install'], dir) } = {}) {
  const example = { path: (file) => join(example.dir, file) }
  let place
  beforeAll(async () => {
    place = scratch(name)
    example.dir = join(place.dir, 'examples', name)
    example.outside = place.dir
    cpSync(inject('tarball'), join(place.dir, basename(inject('tarball'))))
    cpSync(join(root, 'examples', name), example.dir, { recursive: true, filter: (path) => !isInstalledPart(path) })
    await install(example.dir, place.dir)
  }, LONG)
  afterAll(() => place?.remove(), LONG)

  const launch = ([program, ...args], { env, cwd = example.dir } = {}) => {
    const node = dirname(needsNode24 ? node24.path : process.execPath)
    const PATH = [example.path('node_modules/.bin'), node, process.env.PATH].join(delimiter)
    const options = { cwd, env: { PATH, HOME: place.dir, ...QUIET, ...env }, stdio: ['ignore', 'pipe', 'pipe'] }
    // In a group of its own, so that the workers of a framework end with it.
    const child = spawn(program, args, { ...options, detached: true })
    const output = { stdout: '', stderr: '' }
    for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (output[stream] += text))
    const closed = once(child, 'close')
    let isOver = false
    child.on('close', () => (isOver = true))
    const stop = () => {
      if (!isOver) process.kill(-child.pid, 'SIGKILL')
      return closed
    }
    onTestFinished(stop)
    return { child, output, closed, stop }
  }

  return Object.assign(example, {
    read: (file) => readFileSync(example.path(file), 'utf8'),
    /** Changes a file for the rest of one test. */
    edit(file, change) {
      const before = example.read(file)
      expect(change(before)).not.toBe(before)
      writeFileSync(example.path(file), change(before))
      onTestFinished(() => writeFileSync(example.path(file), before))
    },
    write(file, text) {
      mkdirSync(dirname(example.path(file)), { recursive: true })
      writeFileSync(example.path(file), text)
    },
    /** The text of every file in a folder. */
    readAll: (folder) =>
      readdirSync(example.path(folder), { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'utf8'))
        .join('\n'),
    async attempt(command, options) {
      const { output, closed } = launch(command, options)
      const [status] = await closed
      return { status, ...output }
    },
    /** Runs a command that must succeed. */
    async run(command, options) {
      const result = await example.attempt(command, options)
      expect(result.status, `${command.join(' ')}\n${result.stdout}${result.stderr}`).toBe(0)
      return result
    },
    /** Starts a server for the rest of one test. `describe` gives its command and options for a port. */
    async serve(describe) {
      const [port] = await freePorts(1)
      const { command, ...options } = describe(String(port))
      const { child, output, stop } = launch(command, options)
      await vi.waitUntil(async () => child.exitCode !== null || (await isListening(port)), { timeout: LONG })
      expect(child.exitCode, output.stdout + output.stderr).toBe(null)
      return { url: `http://127.0.0.1:${port}`, output, stop }
    },
  })
}

export const getText = async (url) => (await fetch(url)).text()
export const getJson = async (url) => JSON.parse(await getText(url))

function isInstalledPart(path) {
  return ['node_modules', 'dist', '.next'].includes(basename(path))
}
