import { builtin } from '../../platform/builtin.js'

const { statSync } = builtin('node:fs')

/** The most milliseconds by which a file system's clock moves in one step. */
export const CLOCK_STEP = 12

/** Text that changes whenever a file or folder does, or a link on the way to it. */
export function stampOf(path: string): string {
  return look(path).stamp
}

/**
 * The stamp to remember a read by. A file that was written just now may be written again within the same step of the
 * clock and keep its stamp, so it gets one that matches no other, and is read once more.
 */
export function stampBeforeReading(path: string): string {
  const { stamp, changedAt = 0 } = look(path)
  return Math.abs(Date.now() - changedAt) <= CLOCK_STEP ? `${stamp} unsure` : stamp
}

/** Whether a stamp is that of an empty or missing file. */
export function isBlank(stamp: string): boolean {
  return stamp.startsWith('blank')
}

export function isFolder(stamp: string): boolean {
  return stamp.startsWith('folder')
}

function look(path: string): { stamp: string; changedAt?: number } {
  try {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false })
    if (!stats) return { stamp: 'blank missing' }
    const kind = stats.isDirectory() ? 'folder' : stats.size === 0n ? 'blank' : 'file'
    const stamp = `${kind} ${stats.dev} ${stats.ino} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}`
    // Whatever fills an empty file changes its size.
    return kind === 'blank' ? { stamp } : { stamp, changedAt: Number(stats.ctimeMs) }
  } catch (error) {
    return { stamp: `blank ${(error as NodeJS.ErrnoException).code}` }
  }
}
