// The lock on `a.yaml` is the folder `.a.yaml.lock`. Each writer puts its draft there, under a name that nobody uses
// again, and holds the lock if that draft is then the only one. A stale lock is broken by removing that one name, so
// two who break it at once cannot remove a newer lock; and a holder that was only slow has no draft left to commit.
import { builtin, nodeProcess } from '../platform/builtin.js'
import { type Draft, discard, openDraft, succeeds, withFolder } from './file-draft.js'

const fs = builtin('node:fs')
const { basename, dirname, join } = builtin('node:path')

/** How long to wait for one holder that is not known to be dead, in milliseconds. */
const PATIENCE = 5000

/**
 * Waits for the lock, and gives the empty draft that stands for it. A writer grows more patient with each `attempt`,
 * or two slow ones would take the lock from each other for ever.
 */
export async function lock(target: string, mode: number | undefined, attempt: number): Promise<Draft> {
  const folder = join(dirname(target), `.${basename(target)}.lock`)
  const patience = PATIENCE * (attempt + 1)
  const machine = machineId()
  let firstSeen = new Map<string, number>()
  for (let refusals = 0; ; ) {
    try {
      const holders = namesIn(folder)
      const draft = holders.length === 0 && claim(folder, `${machine}-${nodeProcess.pid}-${randomId()}`, target, mode)
      if (draft) return draft
      // Timed by this process's own clock, since those of two machines may differ.
      const now = performance.now()
      firstSeen = new Map(holders.map((name) => [name, firstSeen.get(name) ?? now]))
      for (const [name, since] of firstSeen) {
        if (now - since > patience || isDead(name, machine)) fs.rmSync(join(folder, name), { force: true })
      }
    } catch (error) {
      // The last holder has just removed the folder, or another user has made it and not yet shared it.
      // Windows refuses a name for as long as its removal is pending.
      const { code, syscall } = error as NodeJS.ErrnoException
      const isRefused = (syscall !== 'mkdir' && code === 'EACCES') || code === 'EPERM' || code === 'EBUSY'
      const isPassing = isRefused ? refusals++ < 100 : syscall !== 'mkdir' && code === 'ENOENT'
      if (!isPassing) throw error
      succeeds(() => fs.rmdirSync(folder))
    }
    await new Promise((resolve) => setTimeout(resolve, 1 + Math.random() * 20))
  }
}

export function unlock(draft: Draft): void {
  discard(draft)
  // Fails, as it should, if the next writer's draft is there already.
  succeeds(() => fs.rmdirSync(dirname(draft.path)))
}

function claim(folder: string, name: string, target: string, mode: number | undefined): Draft | undefined {
  makeShared(folder)
  let draft: Draft | undefined
  let isHeld = false
  try {
    draft = openDraft(join(folder, name), target, mode)
    isHeld = namesIn(folder).join() === name
    return isHeld ? draft : undefined
  } finally {
    if (draft && !isHeld) discard(draft)
    if (!isHeld) succeeds(() => fs.rmdirSync(folder))
  }
}

/** Whoever may write beside the file must be able to break its lock, so the folder takes after its parent. */
function makeShared(folder: string): void {
  try {
    fs.mkdirSync(folder)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return
    throw error
  }
  const { uid, gid, mode } = fs.statSync(dirname(folder))
  withFolder(folder, (fd) => {
    if (!succeeds(() => fs.fchownSync(fd, uid, gid))) succeeds(() => fs.fchownSync(fd, -1, gid))
    fs.fchmodSync(fd, (mode & 0o7777) | 0o700)
  })
}

function namesIn(folder: string): string[] {
  const stats = fs.lstatSync(folder, { throwIfNoEntry: false })
  if (stats && !stats.isDirectory()) throw new Error(`${basename(folder)} is in the way of its lock`)
  return stats ? fs.readdirSync(folder).filter((name) => /^\w+-\d+-\w+$/.test(name)) : []
}

function isDead(name: string, machine: string): boolean {
  const [itsMachine, pid] = name.split('-')
  try {
    if (itsMachine === machine) nodeProcess.kill?.(Number(pid), 0)
    return false
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH'
  }
}

/** Equal for processes that see the same process ids. Containers may share a host name and still not do so. */
function machineId(): string {
  let place = builtin('node:os').hostname()
  succeeds(() => {
    place += fs.readlinkSync('/proc/self/ns/pid')
  })
  return builtin('node:crypto').createHash('sha256').update(place).digest('hex').slice(0, 12)
}

function randomId(): string {
  return builtin('node:crypto').randomBytes(8).toString('hex')
}
