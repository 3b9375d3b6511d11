import { execFileSync, spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { required } from './needs.js'

export function hasPass(tests) {
  return required(spawnSync('pass', ['version']).status === 0, tests, 'pass is not installed')
}

/** A real password store, with a key and a gpg-agent of its own. `env` selects it. */
export function createPassStore(secrets = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'varve-pass-'))
  const env = { GNUPGHOME: folder, PASSWORD_STORE_DIR: join(folder, 'store') }
  const run = (program, args, input) =>
    execFileSync(program, args, { env: { PATH: process.env.PATH, ...env }, input, stdio: 'pipe' })
  run('gpg', ['--batch', '--passphrase', '', '--quick-generate-key', 'shop@example.test', 'future-default', 'default'])
  run('pass', ['init', 'shop@example.test'])
  const insert = (name, text) => run('pass', ['insert', '--multiline', '--force', name], `${text}\n`)
  for (const [name, text] of Object.entries(secrets)) insert(name, text)
  return {
    env,
    insert,
    remove() {
      run('gpgconf', ['--kill', 'gpg-agent'])
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 })
    },
  }
}
