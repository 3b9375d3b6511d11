import { builtin } from '../platform/builtin.js'
import { failure } from '../report/error.js'
import { describeCause } from './file-causes.js'
import {
  commit,
  commitNew,
  type Draft,
  discard,
  fill,
  flush,
  flushSync,
  openDraft,
  resolveTarget,
  succeeds,
  type WriteOptions,
} from './file-draft.js'
import { lock, unlock } from './file-lock.js'
import { retryWhileHeld, retryWhileHeldSync } from './file-retry.js'

const fs = builtin('node:fs')
const { basename, dirname, join } = builtin('node:path')

type Change = (content: Uint8Array | undefined) => Uint8Array

type ReplaceOptions = Pick<WriteOptions, 'mode'>

/** Gives a file new content, in one step where it can, and waits until the disk has it. Mode, owner and links stay. */
export async function replaceFile(
  path: string,
  bytes: Uint8Array | string,
  options: ReplaceOptions = {},
): Promise<void> {
  try {
    const draft = draftBeside(resolveTarget(path), options)
    try {
      fill(draft, bytes, options)
      await flush(draft.fd)
      await retryWhileHeld(() => commit(draft, bytes))
    } finally {
      discard(draft)
    }
    await flush(dirname(draft.target))
  } catch (error) {
    throw writeFailure(path, error)
  }
}

export function replaceFileSync(path: string, bytes: Uint8Array | string, options: ReplaceOptions = {}): void {
  try {
    writeSync(resolveTarget(path), bytes, options, commit)
  } catch (error) {
    throw writeFailure(path, error)
  }
}

/** Makes a file whole or not at all, unless another process has just made it. `name` is what an error calls it. */
export function createFileSync(path: string, text: string, name: string, options: ReplaceOptions): void {
  let missing: string[] = []
  try {
    const target = resolveTarget(path)
    missing = listMissingFolders(dirname(target))
    writeSync(target, text, options, commitNew)
  } catch (error) {
    for (const folder of missing) succeeds(() => fs.rmdirSync(folder))
    const [cause, hint] = describeCause(error)
    throw failure({ code: 'source', message: `${name} cannot be created: ${cause}`, hint })
  }
}

function writeSync(target: string, bytes: Uint8Array | string, options: ReplaceOptions, finish: typeof commit): void {
  const draft = draftBeside(target, options)
  try {
    fill(draft, bytes, options)
    flushSync(draft.fd)
    retryWhileHeldSync(() => finish(draft, bytes))
  } finally {
    discard(draft)
  }
  flushSync(dirname(target))
}

function listMissingFolders(folder: string): string[] {
  return fs.existsSync(folder) || dirname(folder) === folder ? [] : [folder, ...listMissingFolders(dirname(folder))]
}

/**
 * Reads, changes and replaces a file while no other `updateFile` can, in any process. `change` is called again if
 * the file turns out to have changed meanwhile, and what it throws is passed on.
 */
export async function updateFile(path: string, change: Change, options: WriteOptions = {}): Promise<void> {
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
      const draft = await lock(target, options.mode, attempt)
      const isDone = await tryUpdate(draft, guarded, options).finally(() => unlock(draft))
      if (isDone) return await flush(dirname(target))
    }
    throw new Error('another program keeps changing it')
  } catch (error) {
    throw isChanging ? error : writeFailure(path, error)
  }
}

async function tryUpdate(draft: Draft, change: Change, options: WriteOptions): Promise<boolean> {
  const content = await retryWhileHeld(() => readIfThere(draft.target))
  const bytes = change(content)
  if (content?.equals(bytes)) return true
  const loss = fill(draft, bytes, options)
  await flush(draft.fd)
  const isDone = await retryWhileHeld(() => commitIfUnchanged(draft, content, bytes))
  if (isDone && loss && !draft.isInPlace) options.onLoss?.(loss)
  return isDone
}

function commitIfUnchanged(draft: Draft, content: Buffer | undefined, bytes: Uint8Array): boolean {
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

function writeFailure(path: string, error: unknown): Error {
  const [cause, hint] = describeCause(error)
  return failure({ code: 'source', message: `cannot write ${path}: ${cause}`, hint })
}
