import { execFileSync } from 'node:child_process'
import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const root = fileURLToPath(new URL('..', import.meta.url))

export const FIRST_RELEASE = '620ffbb'

/** A shallow clone or a tarball lacks it. */
export function hasFirstRelease() {
  try {
    execFileSync('git', ['cat-file', '-e', FIRST_RELEASE], { cwd: root, stdio: 'ignore' })
    return true
  } catch {
    return false
  }
}

/** Builds the first release from git's history into a new folder, for comparisons with it. */
export function buildFirstRelease(folder) {
  mkdirSync(folder, { recursive: true })
  const archive = execFileSync('git', ['archive', FIRST_RELEASE], { cwd: root, maxBuffer: 2 ** 28 })
  execFileSync('tar', ['-x'], { cwd: folder, input: archive })
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'))
  execFileSync(process.execPath, ['scripts/build.js', '--no-types'], { cwd: folder, stdio: 'pipe' })
  return folder
}
