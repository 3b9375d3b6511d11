// The global set-up of the slow suites: packs the build once. They get the tarball's path with `inject('tarball')`.

import { execFileSync } from 'node:child_process'
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const root = join(import.meta.dirname, '../..')

export default function pack(project) {
  const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  const dir = mkdtempSync(join(tmpdir(), 'varve-packed-'))
  for (const folder of manifest.files) cpSync(join(root, folder), join(dir, folder), { recursive: true })
  // With its scripts, packing would build again.
  writeFileSync(join(dir, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }))
  execFileSync('npm', ['pack', '--silent', dir], { cwd: dir })
  project.provide(
    'tarball',
    join(
      dir,
      readdirSync(dir).find((file) => file.endsWith('.tgz')),
    ),
  )
  return () => rmSync(dir, { recursive: true, force: true })
}
