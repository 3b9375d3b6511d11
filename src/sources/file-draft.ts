// A file is replaced by writing a draft on the same disk and renaming it, so a reader finds the old or the new.
import type { Stats } from 'node:fs'
import { builtin } from '../platform/builtin.js'
import { findLoss } from './file-loss.js'

const fs = builtin('node:fs')
const { basename, dirname, isAbsolute, join, sep } = builtin('node:path')

/** An open file that is to take the place of `target`. */
export interface Draft {
  readonly path: string
  readonly target: string
  readonly fd: number
  /** The target is to be overwritten, and the draft is only the proof that the lock is still held. */
  isInPlace?: boolean
}

export interface WriteOptions {
  /** The mode of a new file. One that exists keeps its own. */
  mode?: number
  /** Overwrites a file that exists. */
  inPlace?: boolean
  /** Hears what replacing the file has cost it. Where nobody listens, such a file is overwritten instead. */
  onLoss?(loss: string): void
}

/** The real file that a path means, whether or not it exists yet. Throws if it exists and cannot be written. */
export function resolveTarget(path: string): string {
  const stats = fs.statSync(path, { throwIfNoEntry: false })
  if (!stats) return resolveMissing(path)
  if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file')
  // A rename would replace a read-only file without asking.
  fs.accessSync(path, fs.constants.W_OK)
  return fs.realpathSync.native(path)
}

function resolveMissing(path: string): string {
  if (fs.existsSync(path) || dirname(path) === path) return fs.realpathSync.native(path)
  const folder = resolveMissing(dirname(path))
  const place = join(folder, basename(path))
  if (!fs.lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink()) return place
  const link = fs.readlinkSync(place)
  // Not `join`, which would cancel a `..` against a folder that is itself a link.
  return resolveMissing(isAbsolute(link) ? link : folder + sep + link)
}

export function openDraft(path: string, target: string, mode = 0o666): Draft {
  return { path, target, fd: fs.openSync(path, 'wx', fs.existsSync(target) ? 0o600 : mode) }
}

/** Gives the draft the target's owner and mode, and then the content. Returns what the target would lose by a rename. */
export function fill(draft: Draft, bytes: Uint8Array | string, { inPlace, onLoss }: WriteOptions): string | undefined {
  const stats = fs.statSync(draft.target, { throwIfNoEntry: false })
  let loss: string | undefined
  if (stats) {
    draft.isInPlace = inPlace || !copyOwnerAndMode(draft, stats)
    loss = draft.isInPlace ? undefined : findLoss(draft.target, draft.path, stats)
    if (loss && !onLoss) draft.isInPlace = true
  }
  if (!draft.isInPlace) fs.writeFileSync(draft.fd, bytes)
  return loss
}

/** False if this user may write to the target, but cannot give a file to its owner. */
function copyOwnerAndMode({ fd }: Draft, { uid, gid, mode }: Stats): boolean {
  const own = fs.fstatSync(fd)
  if ((own.uid !== uid || own.gid !== gid) && !succeeds(() => fs.fchownSync(fd, uid, gid))) return false
  // Some file systems have no modes, and refuse.
  succeeds(() => fs.fchmodSync(fd, mode & 0o7777))
  return true
}

/** Puts the draft in the target's place. Throws `ENOENT` if someone has removed the draft. */
export function commit(draft: Draft, bytes: Uint8Array | string): void {
  try {
    if (!draft.isInPlace) {
      fs.renameSync(draft.path, draft.target)
      return
    }
  } catch (error) {
    // A file that is mounted by itself, as `docker run -v` does it, cannot be renamed over.
    if (!['EBUSY', 'EXDEV'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error
  }
  fs.statSync(draft.path)
  overwrite(draft.target, Buffer.from(bytes))
  draft.isInPlace = true
}

/** Makes the draft the target, unless that exists by now. */
export function commitNew(draft: Draft, bytes: Uint8Array | string): void {
  // A link, unlike a rename, never replaces. FAT and some network disks have none.
  if (succeeds(() => fs.linkSync(draft.path, draft.target)) || fs.existsSync(draft.target)) return
  const { mode } = fs.fstatSync(draft.fd)
  try {
    fs.writeFileSync(draft.target, bytes, { flag: 'wx', mode })
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException
    if (syscall !== 'open') succeeds(() => fs.unlinkSync(draft.target))
    if (code !== 'EEXIST') throw error
  }
}

/** This is not atomic. The file grows first, so that a full disk leaves the old content whole. */
function overwrite(target: string, bytes: Buffer): void {
  const fd = fs.openSync(target, 'r+')
  const writeFrom = (start: number): void => {
    for (let at = start; at < bytes.length; ) at += fs.writeSync(fd, bytes, at, bytes.length - at, at)
  }
  try {
    const { size } = fs.fstatSync(fd)
    try {
      writeFrom(size)
    } catch (error) {
      fs.ftruncateSync(fd, size)
      throw error
    }
    writeFrom(0)
    fs.ftruncateSync(fd, bytes.length)
    fs.fsyncSync(fd)
  } finally {
    fs.closeSync(fd)
  }
}

/** Closes a draft, and removes it unless it has become the target. */
export function discard(draft: Draft): void {
  succeeds(() => fs.closeSync(draft.fd))
  succeeds(() => fs.unlinkSync(draft.path))
}

/** Waits until the disk has an open file, or a folder's list of names. Not every system can do the second. */
export async function flush(what: number | string): Promise<void> {
  if (typeof what === 'number') return builtin('node:util').promisify(fs.fsync)(what)
  const folder = await fs.promises.open(what).catch(() => undefined)
  await folder?.sync().catch(() => {})
  await folder?.close()
}

export function flushSync(what: number | string): void {
  if (typeof what === 'number') fs.fsyncSync(what)
  else withFolder(what, fs.fsyncSync)
}

/** Does something to an open folder, where the system allows it. */
export function withFolder(path: string, action: (fd: number) => void): void {
  succeeds(() => {
    const fd = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_DIRECTORY | fs.constants.O_NOFOLLOW)
    succeeds(() => action(fd))
    fs.closeSync(fd)
  })
}

export function succeeds(action: () => unknown): boolean {
  try {
    action()
    return true
  } catch {
    return false
  }
}
