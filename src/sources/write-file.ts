import { builtin } from '../platform/builtin.js'
import { failure, messageOf } from '../report/error.js'
import { commit, type Draft, discard, fill, flush, flushSync, openDraft, resolveTarget } from './file-draft.js'
import { lock, unlock } from './file-lock.js'

const fs = builtin('node:fs')
const { basename, dirname, join } = builtin('node:path')

interface WriteOptions {
  /** The mode of a new file. One that exists keeps its own. */
  mode?: number
}

type Change = (content: Uint8Array | undefined) => Uint8Array

/** Gives a file new content in one step, and waits until the disk has it. Mode, owner and symlinks stay. */
export async function replaceFile(path: string, bytes: Uint8Array | string, options: WriteOptions = {}): Promise<void> {
  let draft: Draft | undefined
  try {
    draft = draftBeside(resolveTarget(path), options)
    fill(draft, bytes)
    await flush(draft.fd)
    commit(draft, bytes)
    await flush(dirname(draft.target))
  } catch (error) {
    throw writeFailure(path, error)
  } finally {
    if (draft) discard(draft)
  }
}

export function replaceFileSync(path: string, bytes: Uint8Array | string, options: WriteOptions = {}): void {
  let draft: Draft | undefined
  try {
    draft = draftBeside(resolveTarget(path), options)
    fill(draft, bytes)
    flushSync(draft.fd)
    commit(draft, bytes)
    flushSync(dirname(draft.target))
  } catch (error) {
    throw writeFailure(path, error)
  } finally {
    if (draft) discard(draft)
  }
}

/**
 * Reads, changes and replaces a file while no other `updateFile` can, in any process. `change` is called again if
 * the file turns out to have changed meanwhile, and what it throws is passed on.
 */
export async function updateFile(path: string, change: Change, { mode }: WriteOptions = {}): Promise<void> {
  let isChanging = false
  const guarded: Change = (content) => {
    isChanging = true
    const bytes = change(content)
    isChanging = false
    return bytes
  }
  try {
    const target = resolveTarget(path)
    // A change that is refused should not leave new folders behind.
    if (!fs.existsSync(dirname(target))) guarded(undefined)
    fs.mkdirSync(dirname(target), { recursive: true })
    for (let attempt = 0; attempt < 10; attempt++) {
      const draft = await lock(target, mode, attempt)
      const isDone = await tryUpdate(draft, guarded).finally(() => unlock(draft))
      if (isDone) return await flush(dirname(target))
    }
    throw new Error('another program keeps changing it')
  } catch (error) {
    throw isChanging ? error : writeFailure(path, error)
  }
}

async function tryUpdate(draft: Draft, change: Change): Promise<boolean> {
  const content = readIfThere(draft.target)
  const bytes = change(content)
  if (content?.equals(bytes)) return true
  fill(draft, bytes)
  await flush(draft.fd)
  // An editor takes no lock, so look once more.
  const latest = readIfThere(draft.target)
  if (latest && content ? !latest.equals(content) : latest !== content) return false
  try {
    commit(draft, bytes)
    return true
  } catch (error) {
    // The draft is gone if this process stalled for so long that another took the lock.
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return false
    throw error
  }
}

function readIfThere(path: string): Buffer | undefined {
  return fs.existsSync(path) ? fs.readFileSync(path) : undefined
}

function draftBeside(target: string, { mode }: WriteOptions): Draft {
  fs.mkdirSync(dirname(target), { recursive: true })
  const name = `.${basename(target)}.${Math.random().toString(36).slice(2)}.tmp`
  return openDraft(join(dirname(target), name), target, mode)
}

const CAUSES: Record<string, [cause: string, hint: string]> = {
  ENOSPC: ['the disk is full', 'free some space and try again'],
  EDQUOT: ['the disk quota is used up', 'free some space and try again'],
  EFBIG: ['it would be larger than this process may write', 'raise the limit (ulimit -f)'],
  EROFS: ['the file system is read-only', 'mount it writable, or save to another place'],
  EACCES: ['its folder is read-only for this user', 'allow writing to the folder, or save to another place'],
  EPERM: ['the system does not permit it', 'check the owner and attributes of the file and its folder'],
  ENOTDIR: ['a part of its path is a file, not a folder', 'check the path'],
  EEXIST: ['a part of its path is a file, not a folder', 'check the path'],
  ELOOP: ['its symbolic links form a loop', 'repair the links'],
}

function writeFailure(path: string, error: unknown): Error {
  const { code = '', syscall } = error as NodeJS.ErrnoException
  const [cause, hint] =
    syscall === 'access' && code === 'EACCES'
      ? ['the file is read-only for this user', 'allow writing to it, or save to another place']
      : (CAUSES[code] ?? [messageOf(error), 'check the path and the disk'])
  return failure({ code: 'source', message: `cannot write ${path}: ${cause}`, hint })
}
