import { realpathSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import type { LoadedLayer, Runtime } from '../../internal.js'
import { findIssues, layersOf, readKeys } from '../../internal.js'
import { ConfigError } from '../../report/error.js'
import { printable } from '../../report/text.js'
import type { Key } from '../../secrets/cipher.js'
import * as cipher from '../../secrets/cipher.js'
import { isEncrypted } from '../../secrets/envelope.js'
import { formatOfFile } from '../../sources/files/find.js'
import { displayPath } from '../../sources/files/paths.js'
import { type FileContext, listFolder, readBytes, statOf } from '../../sources/files/read.js'
import { updateFile } from '../../sources/write-file.js'
import type { Edit } from '../../tree/edit.js'
import { formatPath } from '../../tree/path.js'
import { forEachLeaf } from '../../tree/tree.js'
import { Refusal } from '../failure.js'
import { open } from '../load.js'
import { atPlace, requireReadable, writeHeld, writerOf } from '../secrets/held.js'
import { rotateContent } from '../secrets/rotate-file.js'
import { count, say, warn } from '../terminal.js'
import type { SharedOptions, Verb } from '../verb.js'

export const rotate: Verb = {
  usage: 'rotate',
  summary: 'encrypt all encrypted values with a new key',
  details:
    "Give the new key first and the old one after it. Every profile's files are changed, unless you name a profile. If any value does not open, nothing is changed.",
  examples: [
    ['VARVE_KEY="$NEW_KEY,$OLD_KEY" varve rotate', 'every file'],
    ['VARVE_KEY="$NEW_KEY,$OLD_KEY" varve rotate --profile production', 'where each profile has its own key'],
  ],
  async run(_args, options) {
    // Sources note the files that they read only under `watch`.
    const runtime = await open(options, { watch: true })
    const keys = keysFor(runtime)
    const files = filesToRotate(runtime, keys, options)
    // Throws now, before any file is changed, if a value elsewhere does not open.
    for (const loaded of layersOf(runtime.current())) editsFor(loaded, keys)

    let total = 0
    const note = (number: number, place: string) => {
      total += number
      if (number > 0) say(printable(`rotated ${count(number, 'value')} in ${place}`))
    }
    for (const { path, name } of files) {
      let rotated = 0
      await updateFile(path, (content = new Uint8Array()) => {
        const rotation = rotateContent(content, name, keys)
        rotated = rotation.rotated
        return rotation.bytes
      })
      note(rotated, name)
    }
    const left = await rotateOtherSources(await open(options), keys, note)
    if (left > 0) throw new Refusal(`the old key is still needed for ${count(left, 'value')}`)
    if (total > 0) return
    say(`nothing to rotate${keys.length === 1 ? ': give the new key first and the old one after a comma' : ''}`)
  },
}

function keysFor(runtime: Runtime): readonly Key[] {
  requireReadable(runtime)
  const issues = findIssues(runtime).issues.filter(({ code }) => code === 'decrypt')
  if (issues.length > 0) throw new ConfigError(issues, runtime.setup)
  const keys = readKeys(runtime.setup)
  if (keys.length > 0) return keys
  throw new Refusal('no key was given', 'set VARVE_KEY to the new key, a comma, and the old key')
}

/** The files with a value under an old key. Throws if any value in any file does not open. */
function filesToRotate({ sources, setup }: Runtime, keys: readonly Key[], { profile, local }: SharedOptions) {
  const asked = sources.flatMap((state) => [...state.files.keys()])
  const others = (profile ? [] : asked)
    .flatMap((path) => otherProfiles(path, setup))
    .filter(
      (path) => formatOfFile(path, { parsers: setup.parsers }) && (local || !/(^|\.)local\b/.test(basename(path))),
    )
  const present = [...asked, ...others].filter((path) => statOf(path, setup)?.isFile())
  return [...new Map(present.map((path) => [realpathSync(path), path])).values()]
    .map((path) => ({ path, name: displayPath(path, setup.cwd) }))
    .filter(({ path, name }) => rotateContent(readBytes(path, setup) ?? new Uint8Array(), name, keys).rotated > 0)
}

/** What lies beside a conventional file, which need not exist itself. */
function otherProfiles(path: string, context: FileContext): string[] {
  const [folder, name] = [dirname(path), basename(path)]
  if ((name !== 'default.json' && name !== '.env') || !statOf(folder, context)?.isDirectory()) return []
  return (listFolder(folder, context) ?? [])
    .filter((other) => name !== '.env' || other.name.startsWith('.env.'))
    .map((other) => join(folder, other.name))
}

/** Rotates what is not in files, as in a remote runtime, and counts the values that cannot be. */
async function rotateOtherSources(
  runtime: Runtime,
  keys: readonly Key[],
  note: (number: number, place: string) => void,
) {
  requireReadable(runtime)
  let left = 0
  for (const loaded of layersOf(runtime.current())) {
    const edits = editsFor(loaded, keys)
    const state = writerOf(runtime, loaded)
    if (state && edits.length > 0) {
      await writeHeld(state, loaded, edits)
      note(edits.length, loaded.name)
    } else {
      left += edits.length
      for (const { path } of edits) warn(printable(`${formatPath(path)} is in ${loaded.name}, which cannot be changed`))
    }
  }
  return left
}

function editsFor({ layer, name }: LoadedLayer, keys: readonly Key[]): Edit[] {
  const edits: Edit[] = []
  forEachLeaf(layer.values, (value, path) => {
    if (typeof value !== 'string' || !isEncrypted(value)) return
    const origin = () => layer.locate?.(path) ?? { source: name }
    const fresh = atPlace(formatPath(path), origin, () => cipher.reencrypt(value, keys))
    if (fresh !== value) edits.push({ path, value: fresh })
  })
  return edits
}
