import { type ChildProcess, spawn, spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { send } from './processes.js'

const systemTool = (name: string) => join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', name)

/** Kills a running command and all that it started. Windows has no signal that asks a console program to end. */
export async function killWindowsTree(root: ChildProcess): Promise<void> {
  const { status } = spawnSync(systemTool('taskkill.exe'), ['/pid', String(root.pid), '/t', '/f'], { stdio: 'ignore' })
  // It is missing, or does not know /t, as under Wine.
  const left = status === null || status === 1 ? await listDescendants(root.pid as number) : []
  root.kill()
  for (const pid of left) send(pid, 'SIGKILL')
  for (let turn = 0; turn < 100 && left.some((pid) => send(pid, 0)); turn++) await sleep(50)
}

async function listDescendants(root: number): Promise<number[]> {
  const family = new Set<number>()
  // An orphan keeps its parent's id, which may have gone to the command since. A true child is listed after its parent.
  for (const [, parent, pid] of (await askWmic()).matchAll(/^(\d+) +(\d+)/gm)) {
    if (Number(pid) === root || family.has(Number(parent))) family.add(Number(pid))
  }
  return [...family]
}

function askWmic(): Promise<string> {
  const wmic = spawn(systemTool('wbem\\wmic.exe'), ['process', 'get', 'ParentProcessId,ProcessId'])
  let table = ''
  wmic.stdout.on('data', (chunk) => {
    // It may write UTF-16.
    table += String(chunk).replaceAll('\0', '')
  })
  // A service that it starts may inherit its output, which then never closes.
  return new Promise((resolve) =>
    wmic.on('error', () => resolve('')).on('exit', () => setTimeout(() => resolve(table), 200)),
  )
}
