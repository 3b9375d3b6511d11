// What `encrypt` and `decrypt` share: they change how values are stored, and never the values.

import { Option } from 'commander'
import type { NormalizedLayer, Resolution, Setup } from '../../internal.js'
import {
  assignmentAt,
  at,
  chooseTarget,
  convertLeniently,
  findPublicKey,
  originIn,
  readKeys,
  resolveLayers,
  showPath,
} from '../../internal.js'
import { formatOrigin, printable } from '../../report/text.js'
import * as cipher from '../../secrets/cipher.js'
import { isEqual } from '../../tree/diff.js'
import { applyEdits, type Edit } from '../../tree/edit.js'
import { formatPath, type Segment } from '../../tree/path.js'
import { valueAt } from '../../tree/tree.js'
import { Refusal } from '../failure.js'
import { missingKey, pathOf } from '../keys.js'
import { open } from '../load.js'
import type { SaveOptions } from '../save.js'
import { nameTarget } from '../target.js'
import { say, warn } from '../terminal.js'
import { atPlace, findHeld, findWriter, type Held, requireReadable, writeHeld } from './held.js'
import { findLeftOvers } from './left-over.js'

interface Rewriting {
  done: 'encrypted' | 'decrypted'
  /** Whether a stored value has yet to be changed. */
  applies(value: unknown, setup: Setup): boolean
  /** What to store in its place. */
  rewrite(held: Held, layer: NormalizedLayer, setup: Setup): unknown
}

export function onlyOption(): Option {
  return new Option('--to <source>', 'change only this file or source')
}

/** Rewrites a key, or each value below it, in every source that holds it. All is worked out before any is written. */
export async function rewriteKey(key: string, options: SaveOptions, rewriting: Rewriting) {
  const { done, applies } = rewriting
  const runtime = await open(options)
  const { setup } = runtime
  requireReadable(runtime)
  const path = pathOf(key, setup)
  const resolution = runtime.resolve()
  const only = options.to === undefined ? undefined : chooseTarget(runtime, nameTarget(runtime, options.to))
  const holders = resolution.layers
    .map((layer) => ({
      layer,
      state: findWriter(runtime, layer.loaded),
      // A `_FILE` variable holds a file's name, not the value.
      values: findHeld(layer, path).filter((held) => !assignmentAt(layer, held.path)?.literal),
    }))
    .filter(({ state, values }) => values.length > 0 && (!only || state === only))
  if (!holders.some(({ state }) => state)) throw explainNotHeld(path, resolution, options.to)

  const plans = holders.flatMap(({ layer, state, values }) => {
    const pending = values.filter(({ value }) => applies(value, setup))
    for (const held of state ? [] : pending) {
      const place = formatOrigin(originIn(layer, held.path))
      warn(printable(`${formatPath(held.path)} is also in ${place}, which cannot be changed`))
    }
    if (!state) return []
    const edits = createEdits(pending, layer, setup, rewriting)
    if (edits.length > 0) refuseIfAltered(resolution, layer, pending, rewriting)
    return [{ layer, state, pending, edits }]
  })
  for (const { layer, state, pending, edits } of plans) {
    if (edits.length > 0) await writeHeld(state, layer.loaded, edits, `${done} ${showPath(path)}`)
    for (const held of pending) say(printable(`${done} ${formatPath(held.path)} in ${layer.loaded.name}`))
    if (done === 'encrypted') for (const text of findLeftOvers(path, layer, pending, setup)) warn(printable(text))
  }
  if (plans.some(({ edits }) => edits.length > 0)) return
  const isReference = plans.some(({ layer }) =>
    layer.deferred.some((each) => each.kind === 'reference' && isEqual(each.path, path)),
  )
  const state = isReference
    ? 'a secret reference, which stays as it is'
    : `${done === 'encrypted' ? 'already' : 'not'} encrypted`
  say(printable(`${formatPath(path)} is ${state}`))
}

function createEdits(values: Held[], layer: NormalizedLayer, setup: Setup, { rewrite }: Rewriting): Edit[] {
  return values.map((held) => ({
    path: held.own,
    value: atPlace(
      formatPath(held.path),
      () => originIn(layer, held.path),
      () => rewrite(held, layer, setup),
    ),
  }))
}

function refuseIfAltered(resolution: Resolution, layer: NormalizedLayer, changed: Held[], rewriting: Rewriting): void {
  const setup = withTrialPair(resolution.setup)
  const { name, layer: own } = layer.loaded
  const values = applyEdits(own.values, createEdits(changed, layer, setup, rewriting))
  const edited = { name, layer: { ...own, values, written: undefined } }
  const beneath = resolution.layers.slice(0, resolution.layers.indexOf(layer)).map(({ loaded }) => loaded)
  const [before, after] = [layer.loaded, edited].map((top) => convertLeniently(resolveLayers(setup, [...beneath, top])))
  const altered = changed.find(({ path }) => !isEqual(valueAt(before, path), valueAt(after, path)))
  if (!altered) return
  const message = `${formatPath(altered.path)} in ${name} would not read back as the same value`
  throw new Refusal(message, 'nothing was changed')
}

/** Whoever has only the public key cannot read a value back, so the trial is made with a new pair in its place. */
function withTrialPair(setup: Setup): Setup {
  if (!findPublicKey(setup)) return setup
  const pair = cipher.generateKeyPair()
  const keys = [...readKeys(setup), ...cipher.parseKeys(pair.private)]
  return { ...setup, encryptTo: pair.public, keys }
}

function explainNotHeld(path: readonly Segment[], resolution: Resolution, to: string | undefined): Refusal {
  const { origin } = at(resolution, path)
  if (!origin) return missingKey(path, resolution)
  const message = `${formatPath(path)} is ${to ? `not set in ${to}` : 'in no file that can be changed'}`
  return new Refusal(message, `its value comes from ${formatOrigin(origin)}; \`varve set\` saves a value to a file`)
}
