import type { NormalizedLayer, Setup } from '../../internal.js'
import { originIn } from '../../internal.js'
import { resolvePath } from '../../sources/files/paths.js'
import { readBytes } from '../../sources/files/read.js'
import { formatPath } from '../../tree/path.js'
import type { Held } from './held.js'

// A shorter value is found in too much else.
const SHORTEST = 4

/** A warning for each value that was just encrypted, and that its file still shows: in an anchor, or written twice. */
export function leftInPlainText(normalized: NormalizedLayer, encrypted: readonly Held[], setup: Setup): string[] {
  const repeated = new Set(normalized.loaded.layer.audit?.().map(({ path }) => path))
  const file = encrypted[0] && originIn(normalized, encrypted[0].path).file
  const bytes = file && readBytes(resolvePath(setup.cwd, file), setup)
  if (!bytes) return []
  const lines = Buffer.from(bytes)
    .toString()
    .split(/\r\n?|\n/)
  return encrypted.flatMap(({ path, own, value }) => {
    const key = formatPath(path)
    if (repeated.has(formatPath(own)))
      return `${key} is written more than once in ${file}, and only the last was encrypted`
    if (typeof value !== 'string' || value.length < SHORTEST) return []
    const asValue = new RegExp(`[:=-]\\s*(&\\S+\\s+)?["']?${value.replace(/\W/g, '\\$&')}(?![\\w.-])`)
    const line = lines.findIndex((each) => asValue.test(each)) + 1
    return line > 0 ? `the value of ${key} is still in plain text at ${file}:${line}` : []
  })
}
