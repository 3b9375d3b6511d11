import type { Runtime } from '../../internal.js'
import { at, chooseReporting, chooseTarget, createResolution, namesOf } from '../../internal.js'
import { formatOrigin } from '../../report/text.js'
import { formatPath, type Segment } from '../../tree/path.js'
import { valueAt } from '../../tree/tree.js'
import { Refusal } from '../failure.js'
import { missingKey, pathOf } from '../keys.js'
import { open } from '../load.js'
import { type SaveOptions, saveKey, saveOptions } from '../save.js'
import { nameTarget } from '../target.js'
import type { Verb } from '../verb.js'

export const unset: Verb<SaveOptions> = {
  usage: 'unset <key>',
  summary: 'remove one value from a file',
  details: 'The layers beneath then decide it. The result is validated first.',
  options: saveOptions(),
  examples: [
    ['varve unset db.poolSize', 'undo `varve set`'],
    ['varve unset legacy --to config/default.yaml', 'remove a whole group'],
  ],
  async run([key = ''], options) {
    const runtime = await open(options)
    const path = pathOf(key, runtime.setup)
    refuseIfAbsent(runtime, path, options)
    return saveKey(runtime, path, undefined, options)
  },
}

/** Otherwise the person would take the value for gone while another file still sets it. */
function refuseIfAbsent(runtime: Runtime, path: readonly Segment[], options: SaveOptions): void {
  const to = nameTarget(runtime, options.to)
  const state = options.confirm ? chooseReporting(runtime, { to, key: path }) : chooseTarget(runtime, to, [{ path }])
  if (state.latest?.issues) return
  const resolution = runtime.resolve()
  const layers = resolution.layers.filter(({ loaded }) => state.latest?.layers.includes(loaded))
  // An unknown key and a `$unset` are in the file, but give no value.
  const isWritten = layers.some(({ tree, loaded: { layer } }) =>
    [valueAt(tree, path), valueAt(layer.values, path.slice(layer.at?.length))].some((value) => value !== undefined),
  )
  if (isWritten || at(createResolution(resolution.setup, layers), path).entries.length > 0) return
  const origin = at(resolution, path).origin
  const message = `${formatPath(path)} is not set in ${namesOf(state)[0]}`
  if (!origin) throw new Refusal(message, missingKey(path, resolution).hint)
  const advice = origin.file ? `; add --to ${origin.source} to remove it there` : ''
  throw new Refusal(message, `its value comes from ${formatOrigin(origin)}${advice}`)
}
