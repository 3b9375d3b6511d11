// A file is replaced by writing a draft on the same disk and renaming it, so a reader finds the old or the new.
import { builtin } from '../platform/builtin.js'

const fs = builtin('node:fs')
const { basename, dirname, isAbsolute, join, sep } = builtin('node:path')

/** An open file that is to take the place of `target`. */
export interface Draft {
  readonly path: string
  readonly target: string
  readonly fd: number
  /** This user may write to the target, but cannot give a file to its owner. */
  hasOtherOwner?: boolean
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

/** Gives the draft the target's owner and mode, and then the content. */
export function fill(draft: Draft, bytes: Uint8Array | string): void {
  const stats = fs.statSync(draft.target, { throwIfNoEntry: false })
  if (stats) {
    const own = fs.fstatSync(draft.fd)
    const isSameOwner = own.uid === stats.uid && own.gid === stats.gid
    draft.hasOtherOwner = !isSameOwner && !succeeds(() => fs.fchownSync(draft.fd, stats.uid, stats.gid))
    // Some file systems have no modes, and refuse.
    if (!draft.hasOtherOwner) succeeds(() => fs.fchmodSync(draft.fd, stats.mode & 0o7777))
  }
  fs.writeFileSync(draft.fd, bytes)
}

/** Puts the draft in the target's place. Throws `ENOENT` if someone has removed the draft. */
export function commit(draft: Draft, bytes: Uint8Array | string): void {
  try {
    if (!draft.hasOtherOwner) {
      fs.renameSync(draft.path, draft.target)
      return
    }
  } catch (error) {
    // A file that is mounted by itself, as `docker run -v` does it, cannot be renamed over.
    if (!['EBUSY', 'EXDEV'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error
  }
  fs.statSync(draft.path)
  overwrite(draft.target, Buffer.from(bytes))
}

/** The last resort, which is not atomic. The file grows first, so that a full disk leaves the old content whole. */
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
