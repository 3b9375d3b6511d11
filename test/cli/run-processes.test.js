import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { required } from '../support/needs.js'
import { command } from '../support/sandbox.js'
import { shop } from './support.js'

const hasTerminal = required(
  spawnSync('script', ['-qec', 'true', '/dev/null']).status === 0,
  'the tests of run on a terminal',
  'they need `script` from util-linux',
)
const until = (check) => vi.waitFor(check, { timeout: 30_000 })

// It lingers after a signal, so that a second one would show.
const SERVER = `
for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) {
  process.on(signal, () => (console.log(signal), setTimeout(() => (console.log('down'), process.exit()), 400)))
}
require('fs').writeFileSync('pids', process.ppid + ' ' + process.pid)
console.log('up', process.env.PORT)
setTimeout(() => {}, 50_000)`

function project(start = 'node server.cjs') {
  return shop({ 'server.cjs': SERVER, 'package.json': { scripts: { start } }, 'config/default.yaml': 'port: 81\n' })
}

/** Starts a program in a process group of its own, as a shell or a service manager does. */
function launch(box, program, args) {
  const env = { PATH: process.env.PATH, HOME: box.cwd, npm_config_update_notifier: 'false' }
  const child = spawn(program, args, { cwd: box.cwd, env, detached: true })
  // The output closes only when every process that holds it has ended.
  const running = { child, output: '', closed: once(child, 'close') }
  child.stdout.on('data', (text) => {
    running.output += String(text).replaceAll('\r', '')
  })
  onTestFinished(() => child.stdout.closed || process.kill(-child.pid, 'SIGKILL'))
  return running
}

async function run(box, ...args) {
  const running = launch(box, process.execPath, [command, 'run', ...args])
  await until(() => expect(running.output).toBe('up 81\n'))
  return running
}

describe.each([
  ['npm, through a shell that stays', ['npm', 'start', '--silent'], 'node server.cjs; true'],
  ['npm, which passes signals on', ['npm', 'start', '--silent'], 'exec node server.cjs'],
  ['a shell', ['sh', '-c', 'node server.cjs & wait']],
  ['a shell, in a session of its own', ['sh', '-c', 'setsid node server.cjs; true']],
])('a server started by %s', (_name, line, script) => {
  test('is asked to end once, and has ended before a restart and before run ends', async () => {
    const box = project(script)
    const running = await run(box, '--watch', '--', ...line)
    box.write('config/default.yaml', 'port: 82\n')
    await until(() => expect(running.output).toBe('up 81\nSIGTERM\ndown\nup 82\n'))
    running.child.kill()
    await running.closed
    expect(running.output).toBe('up 81\nSIGTERM\ndown\nup 82\nSIGTERM\ndown\n')
  })
})

test('a daemon stays when the command ends by itself', async () => {
  const box = project()
  const running = await run(box, '--', 'sh', '-c', 'node server.cjs & until [ -s pids ]; do sleep 0.05; done')
  await until(() => expect(running.child.exitCode).toBe(0))
  process.kill(Number(box.read('pids').split(' ')[1]), 'SIGHUP')
  await running.closed
  expect(running.output).toBe('up 81\nSIGHUP\ndown\n')
})

describe('a signal to the process group', () => {
  test.each([
    ['SIGTERM', ['node', 'server.cjs']],
    ['SIGINT', ['node', 'server.cjs']],
    ['SIGHUP', ['node', 'server.cjs']],
    ['SIGTERM', ['sh', '-c', 'node server.cjs; true']],
    ['SIGTERM', ['setsid', 'node', 'server.cjs']],
  ])('%s reaches %j once', async (signal, line) => {
    const running = await run(project(), '--', ...line)
    process.kill(-running.child.pid, signal)
    await running.closed
    expect(running.output).toBe(`up 81\n${signal}\ndown\n`)
  })

  test('SIGKILL leaves nothing behind', async () => {
    const running = await run(project(), '--', 'node', 'server.cjs')
    process.kill(-running.child.pid, 'SIGKILL')
    expect(await running.closed).toEqual([null, 'SIGKILL'])
  })
})

describe.skipIf(!hasTerminal)('on a terminal', () => {
  const onTerminal = (box, line) =>
    launch(box, 'script', ['-qec', `exec "${process.execPath}" "${command}" run -- ${line}`, '/dev/null'])

  test('the command reads its input, and can open the terminal as a password prompt does', async () => {
    const running = onTerminal(project(), `sh -c 'read a; read b < /dev/tty; echo "got $a $b"'`)
    running.child.stdin.write('one\ntwo\n')
    await running.closed
    expect(running.output).toContain('got one two')
  })

  test.each([
    ['SIGTERM', 'the group', -1],
    ['SIGINT', 'run alone', 1],
  ])('%s to %s reaches the command once', async (signal, _whom, sign) => {
    const box = project()
    const running = onTerminal(box, 'node server.cjs')
    await until(() => expect(running.output).toBe('up 81\n'))
    process.kill(sign * Number.parseInt(box.read('pids'), 10), signal)
    await running.closed
    expect(running.output).toBe(`up 81\n${signal}\ndown\n`)
  })
})
