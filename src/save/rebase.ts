import { builtin } from '../platform/builtin.js'
import { isEncrypted } from '../secrets/envelope.js'

/** The path that leads from one folder to where the given one leads from another. */
export function rebased(path: string, from: string, to: string): string {
  const { isAbsolute, relative, resolve } = builtin('node:path')
  if (from === to || path === '' || path[0] === '~' || isAbsolute(path) || isEncrypted(path)) return path
  return relative(to, resolve(from, path)) || '.'
}
