import { builtin } from '../../platform/builtin.js'
import { type ConfigError, failure } from '../../report/error.js'
import { displayPath } from './paths.js'

const CAUSES: Record<string, [cause: string, hint: string]> = {
  EISDIR: [
    'is a folder, where a file should be',
    'name a file in it; Docker makes a folder when it mounts a file that is missing',
  ],
  EACCES: [
    'cannot be read: permission denied',
    'let the user that runs this process read it, and enter the folders above it',
  ],
  ELOOP: ['cannot be read: its symbolic links form a loop', 'point the link at a real file'],
}

export function unreadable(path: string, code: string, cwd: string): ConfigError {
  const [cause, hint] = CAUSES[code] ?? [`cannot be read: ${code}`]
  return failure({ code: 'source', message: `${displayPath(path, cwd)} ${cause}`, ...(hint && { hint }) })
}

export function notThere(path: string, cwd: string, hint = 'create it, or correct the path'): ConfigError {
  const file = displayPath(path, cwd)
  const target = readLink(path)
  if (target) return failure({ code: 'source', message: `${file} ${describeLink(target)}`, hint: MEND_LINK })
  return failure({ code: 'source', message: `${file} does not exist${file === path ? '' : ` in ${cwd}`}`, hint })
}

export function sameStem(paths: readonly string[], cwd: string): ConfigError {
  const files = paths.map((file) => displayPath(file, cwd))
  const message = `${files.join(' and ')} have the same stem, so it is unclear which is meant`
  return failure({ code: 'ambiguous', message, hint: 'keep one of them' })
}

export function noFileToRead(dir: string, stems: readonly string[], cwd: string): ConfigError {
  return failure({
    code: 'source',
    message: `${dir} has no file to read in ${cwd}: none of ${stems.map((stem) => `${stem}.*`).join(', ')}`,
    hint: `copy ${dir} into the image or package, or start in the folder that holds it`,
  })
}

export function noFileSystem(path: string): ConfigError {
  const hint = 'give the values as variables, or import them and use fromObject'
  return failure({ code: 'source', message: `${path} cannot be read, since this runtime has no file system`, hint })
}

export const MEND_LINK = 'mount or create its target, or remove the link'

export function describeLink(target: string): string {
  return `is a link to ${target}, which does not exist`
}

export function readLink(path: string): string | undefined {
  try {
    return builtin('node:fs').readlinkSync(path)
  } catch {
    return undefined
  }
}
