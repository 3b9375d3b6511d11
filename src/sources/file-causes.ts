import { messageOf } from '../report/error.js'

const CAUSES: Record<string, [cause: string, hint: string]> = {
  ENOSPC: ['the disk is full', 'free some space and try again'],
  EDQUOT: ['the disk quota is used up', 'free some space and try again'],
  EFBIG: ['it would be larger than this process may write', 'raise the limit (ulimit -f)'],
  EROFS: ['the file system is read-only', 'mount it writable, or save to another place'],
  EACCES: ['its folder is read-only for this user', 'allow writing to the folder, or save to another place'],
  EPERM: [
    'the system does not permit it',
    'close any program that holds the file open, and check its owner and attributes',
  ],
  EBUSY: ['another program holds it open', 'close that program and try again'],
  ENOTDIR: ['a part of its path is a file, not a folder', 'check the path'],
  EEXIST: ['a part of its path is a file, not a folder', 'check the path'],
  ELOOP: ['its symbolic links form a loop', 'repair the links'],
}

/** Why a write failed, and what to do about it. */
export function describeCause(error: unknown): [cause: string, hint: string] {
  const { code = '', syscall } = error as NodeJS.ErrnoException
  // Windows says EPERM for a file that is marked read-only.
  if (syscall === 'access' && (code === 'EACCES' || code === 'EPERM'))
    return ['the file is read-only for this user', 'allow writing to it, or save to another place']
  return CAUSES[code] ?? [messageOf(error), 'check the path and the disk']
}
