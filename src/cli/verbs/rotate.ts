import type { LoadedLayer, Runtime } from '../../internal.js'
import { at, deferredIn, findIssues, layersOf } from '../../internal.js'
import { ConfigError } from '../../report/error.js'
import type { Issue } from '../../report/issue.js'
import { printable } from '../../report/text.js'
import { isEncrypted } from '../../secrets/envelope.js'
import { readBytes } from '../../sources/files/read.js'
import { updateFile } from '../../sources/write-file.js'
import type { Edit } from '../../tree/edit.js'
import { formatPath, toSegments } from '../../tree/path.js'
import { forEachLeaf } from '../../tree/tree.js'
import { Refusal } from '../failure.js'
import { open } from '../load.js'
import { atPlace, findWriter, requireReadable, writeHeld } from '../secrets/held.js'
import { rotateContent } from '../secrets/rotate-file.js'
import { listFiles, type RotatedFile, readOnTop } from '../secrets/rotated-files.js'
import { isOutOfReach, Rotation } from '../secrets/rotation.js'
import { count, say, warn } from '../terminal.js'
import type { Verb } from '../verb.js'

export const rotate: Verb = {
  usage: 'rotate',
  summary: 'encrypt all encrypted values with a new key',
  details:
    "Give the new key first and the old one after it; or put a new public key in encryptTo, and give only the old one. Every profile's files are changed, unless you name a profile. If any value does not open, nothing is changed.",
  examples: [
    ['VARVE_KEY="$NEW_KEY,$OLD_KEY" varve rotate', 'every file'],
    ['VARVE_KEY="$NEW_KEY,$OLD_KEY" varve rotate --profile production', 'where each profile has its own key'],
  ],
  async run(_args, options) {
    // Sources note the files that they read only under `watch`.
    const runtime = await open(options, { watch: true })
    requireReadable(runtime)
    const rotation = startRotation(runtime)
    const files = await findFilesToChange(runtime, listFiles(runtime, options), rotation)
    // Throws now, before any file is changed, if a value elsewhere does not open.
    for (const loaded of layersOf(runtime.current())) createEdits(loaded, rotation)

    let total = 0
    const note = (number: number, place: string) => {
      total += number
      if (number > 0) say(printable(`rotated ${count(number, 'value')} in ${place}`))
    }
    for (const file of files) note(await rotateFile(file, rotation), file.name)
    const unchangeable = await rotateOtherSources(await open(options), rotation, note)

    const advice = 'is not declared secret, so it cannot move to a public key'
    for (const place of rotation.stranded) warn(printable(`${place} ${advice}`))
    if (rotation.isEncryptToOld) warn('encryptTo still names the old key: change or remove it')
    const left = unchangeable + rotation.stranded.size
    if (left > 0) throw new Refusal(`the old key is still needed for ${count(left, 'value')}`)
    const hasOneKey = rotation.keys.length === 1 && !runtime.setup.encryptTo
    if (total === 0)
      say(`nothing to rotate${hasOneKey ? ': give the new key first and the old one after a comma' : ''}`)
  },
}

/** Throws if a value in use does not open. */
function startRotation(runtime: Runtime): Rotation {
  const resolution = runtime.resolve()
  const isDone = ({ path }: Issue) => {
    const text = deferredIn(at(resolution, toSegments(path)).winner)?.text
    return text !== undefined && isOutOfReach(text, runtime.setup)
  }
  const issues = findIssues(runtime).issues.filter((issue) => issue.code === 'decrypt' && !isDone(issue))
  if (issues.length > 0) throw new ConfigError(issues, runtime.setup)
  const rotation = new Rotation(runtime.setup)
  rotation.survey(resolution.layers)
  return rotation
}

/** Throws if any value in any file does not open. */
async function findFilesToChange(runtime: Runtime, files: RotatedFile[], rotation: Rotation): Promise<RotatedFile[]> {
  for (const file of files) {
    if (!file.isLoaded && rotation.chooseTarget(file).material.type !== 'secret')
      rotation.survey(await readOnTop(runtime, file))
  }
  return files.filter((file) => rotateBytes(readBytes(file.path, runtime.setup), file, rotation).rotated > 0)
}

async function rotateFile(file: RotatedFile, rotation: Rotation): Promise<number> {
  let rotated = 0
  await updateFile(file.path, (content) => {
    const result = rotateBytes(content, file, rotation)
    rotated = result.rotated
    return result.bytes
  })
  return rotated
}

function rotateBytes(content: Uint8Array | undefined, file: RotatedFile, rotation: Rotation) {
  const target = rotation.chooseTarget(file)
  return rotateContent(content ?? new Uint8Array(), file.name, (text) => rotation.rotate(text, target, file.name))
}

/** Rotates what is not in files, as in a remote store, and counts the values that cannot be. */
async function rotateOtherSources(runtime: Runtime, rotation: Rotation, note: (number: number, place: string) => void) {
  requireReadable(runtime)
  let left = 0
  for (const loaded of layersOf(runtime.current())) {
    const edits = createEdits(loaded, rotation)
    const state = findWriter(runtime, loaded)
    if (state && edits.length > 0) {
      await writeHeld(state, loaded, edits, 'rotated the key')
      note(edits.length, loaded.name)
    } else {
      left += edits.length
      for (const { path } of edits) warn(printable(`${formatPath(path)} is in ${loaded.name}, which cannot be changed`))
    }
  }
  return left
}

function createEdits({ layer, name }: LoadedLayer, rotation: Rotation): Edit[] {
  const edits: Edit[] = []
  const target = rotation.chooseTarget()
  forEachLeaf(layer.values, (value, path) => {
    if (typeof value !== 'string' || !isEncrypted(value) || rotation.isSettled(value)) return
    const origin = () => layer.locate?.(path) ?? { source: name }
    const fresh = atPlace(formatPath(path), origin, () => rotation.rotate(value, target, name))
    if (fresh !== value) edits.push({ path, value: fresh })
  })
  return edits
}
