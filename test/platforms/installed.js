import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { npm } from '../package/support.js'
import { root } from '../support/sandbox.js'
import { scratch } from '../support/servers/process.js'

export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))

/** A new project in `dir`, with the packed build and these packages installed. */
export async function installPacked(...packages) {
  const place = scratch('installed')
  const [source, dir] = ['varve', 'app'].map((name) => join(place.dir, name))
  for (const folder of manifest.files) cpSync(join(root, folder), join(source, folder), { recursive: true })
  // With its scripts, packing would build again.
  writeFileSync(join(source, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }))
  await npm(['pack'], source)
  const tarball = readdirSync(source).find((file) => file.endsWith('.tgz'))
  mkdirSync(dir)
  writeFileSync(join(dir, 'package.json'), '{ "private": true }\n')
  await npm(['install', '--save-exact', join(source, tarball), ...packages], dir)
  return { dir, remove: place.remove }
}
