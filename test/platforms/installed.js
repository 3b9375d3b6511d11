import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { inject } from 'vitest'
import { npm } from '../package/support.js'
import { root } from '../support/sandbox.js'
import { scratch } from '../support/servers/process.js'

export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))

/** A new project in `dir`, with the packed build and these packages installed. */
export async function installPacked(...packages) {
  const place = scratch('installed')
  const dir = join(place.dir, 'app')
  mkdirSync(dir)
  writeFileSync(join(dir, 'package.json'), '{ "private": true }\n')
  await npm(['install', '--save-exact', inject('tarball'), ...packages], dir)
  return { dir, remove: place.remove }
}
