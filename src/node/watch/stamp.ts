import type { BigIntStats } from 'node:fs'
import { builtin } from '../../platform/builtin.js'

const { readdirSync, readFileSync, statSync } = builtin('node:fs')

/** The most milliseconds by which a file system's clock moves in one step, unless it is coarse. */
export const CLOCK_STEP = 12
const LARGEST_DIGESTED = 64 * 2 ** 20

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
    if (kind === 'blank') return { stamp }
    return isCoarse(stats)
      ? { stamp: `${stamp} ${digestContent(path, stats)}` }
      : { stamp, changedAt: Number(stats.ctimeMs) }
  } catch (error) {
    return { stamp: `blank ${(error as NodeJS.ErrnoException).code}` }
  }
}

/** FAT, HFS+, ext3 and many network disks count whole seconds, so two writes may leave the same times. */
function isCoarse({ mtimeNs, ctimeNs }: BigIntStats): boolean {
  return mtimeNs % 1_000_000_000n === 0n && ctimeNs % 10_000_000n === 0n
}

function digestContent(path: string, stats: BigIntStats): string {
  // Reading a pipe would take its content from the source, and a huge file would stall each look.
  const isReadable = stats.isFile() && stats.size <= LARGEST_DIGESTED
  const content = stats.isDirectory() ? readdirSync(path).join('/') : isReadable ? readFileSync(path) : ''
  return builtin('node:crypto').createHash('sha256').update(content).digest('base64')
}
