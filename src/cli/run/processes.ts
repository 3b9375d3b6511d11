import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'

export interface ProcessInfo {
  pid: number
  parent: number
  group: number
  /** Tells it from a later process that gets the same id. */
  startedAt: string
}

/** The processes that are running, by id. Slim images have no `ps`, and macOS has no /proc. */
export function listProcesses(): Map<number, ProcessInfo> {
  const rows = existsSync('/proc/self/stat') ? readProc() : askPs()
  // A zombie has ended, and may never be collected where this is process 1.
  const running = rows.filter(([, state = 'Z']) => !state.startsWith('Z'))
  return new Map(
    running.map(([pid, , parent, group, ...start]) => [
      Number(pid),
      { pid: Number(pid), parent: Number(parent), group: Number(group), startedAt: start.join(' ') },
    ]),
  )
}

function readProc(): string[][] {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((pid) => {
      try {
        const stat = readFileSync(`/proc/${pid}/stat`, 'latin1')
        // The program's name comes first, and may hold spaces and brackets.
        const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ')
        return [pid, ...fields.slice(0, 3), ...fields.slice(19, 20)]
      } catch {
        return []
      }
    })
}

function askPs(): string[][] {
  const columns = ['pid', 'stat', 'ppid', 'pgid', 'lstart'].flatMap((column) => ['-o', `${column}=`])
  const { stdout } = spawnSync('/bin/ps', ['-A', ...columns], { encoding: 'utf8' })
  return (stdout ?? '').split('\n').map((line) => line.trim().split(/\s+/))
}

/** False if the process has just ended, or is not this user's. */
export function send(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal)
  } catch {
    return false
  }
}
